// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! Whether a detachable faceplate is on, from its detect line.
//!
//! It is off as soon as the line says so, since its contacts are parting. It is on once the line
//! has been steady for a while.

use super::backoff::Backoff;
use super::time::{Deadline, Instant};
use core::time::Duration;

const DEBOUNCE: Duration = Duration::from_millis(40);
/// How often the line is looked at if it has no interrupt, and at most if it has one.
const LOOK: Duration = Duration::from_millis(20);

/// What has happened to a faceplate.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Event {
    /// It has come off.
    Removed,
    /// It is on, and may have lost its power: it was put back, or its contact broke for a moment.
    Attached,
}

/// The state of one detect line.
#[derive(Clone, Debug)]
pub struct Presence {
    is_present: bool,
    is_polled: bool,
    /// When the line will have been active for long enough.
    steady_at: Deadline,
    next_look: Deadline,
    /// For a line that cannot be read.
    backoff: Backoff,
}

impl Presence {
    /// For a line that `is_active` at the start, which needs no debouncing.
    pub fn new(is_active: bool, is_polled: bool) -> Self {
        Self {
            is_present: is_active,
            is_polled,
            steady_at: Deadline::Never,
            next_look: Deadline::NOW,
            backoff: Backoff::default(),
        }
    }

    /// Whether the faceplate is on.
    pub fn is_present(&self) -> bool {
        self.is_present
    }

    /// When [`Self::look`] is due, given whether the line has had an edge since the last.
    pub fn deadline(&self, has_moved: bool) -> Deadline {
        match self.next_look {
            Deadline::Never if has_moved => Deadline::NOW,
            planned => planned,
        }
    }

    /// Takes the line's level, or `None` if it could not be read.
    pub fn look(&mut self, level: Option<bool>, has_moved: bool, now: Instant) -> Option<Event> {
        let Some(is_active) = level else {
            self.backoff.fail(now);
            self.next_look = Deadline::At(now + LOOK).not_before(self.backoff.pause_ends());
            return None;
        };
        // Edges may have been lost with the level.
        let has_moved = has_moved || self.backoff.is_failing();
        self.backoff.succeed(now);
        let has_just_closed = !self.is_present && self.steady_at == Deadline::Never;
        let mut event = None;
        if !is_active {
            event = self.is_present.then_some(Event::Removed);
            (self.is_present, self.steady_at) = (false, Deadline::Never);
        } else if has_moved || has_just_closed {
            self.steady_at = Deadline::At(now + DEBOUNCE);
        } else if self.steady_at.is_due(now) {
            event = Some(Event::Attached);
            (self.is_present, self.steady_at) = (true, Deadline::Never);
        }
        let is_at_rest = !self.is_polled && !has_moved && self.steady_at == Deadline::Never;
        self.next_look = match is_at_rest {
            true => Deadline::Never,
            false => Deadline::At(now + LOOK),
        };
        event
    }
}
