// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! Whether DO can be trusted.
//!
//! A stuck or floating DO breaks rules that a chip keeps. It is then looked at slowly, and ignored
//! until it keeps them again.

use super::super::time::Instant;
use core::time::Duration;

/// Impossible answers in a row that make the line faulty, and possible ones that clear it.
const ANSWERS_TO_CHANGE: u8 = 3;
/// More interrupts than this in the window, with no good read among them, make the line faulty.
const STORM_INTERRUPTS: u32 = 32;
const STORM_WINDOW: Duration = Duration::from_millis(100);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Health {
    Healthy,
    /// The last answers were impossible: this many.
    Suspect(u8),
    Faulty,
    /// Still faulty, but the last answers were possible: this many.
    Recovering(u8),
}

impl Health {
    pub(super) fn is_faulty(self) -> bool {
        matches!(self, Self::Faulty | Self::Recovering(_))
    }

    pub(super) fn after_possible_answer(self) -> Self {
        match self {
            Self::Faulty => Self::Recovering(1),
            Self::Recovering(count) if count + 1 < ANSWERS_TO_CHANGE => Self::Recovering(count + 1),
            Self::Recovering(_) | Self::Suspect(_) | Self::Healthy => Self::Healthy,
        }
    }

    pub(super) fn after_impossible_answer(self) -> Self {
        match self {
            Self::Healthy => Self::Suspect(1),
            Self::Suspect(count) if count + 1 < ANSWERS_TO_CHANGE => Self::Suspect(count + 1),
            Self::Suspect(_) | Self::Recovering(_) | Self::Faulty => Self::Faulty,
        }
    }
}

/// The interrupts that have led to no good read.
#[derive(Clone, Debug, Default)]
pub(super) struct Interrupts {
    count: u32,
    window_end: Instant,
}

impl Interrupts {
    pub(super) fn note(&mut self, now: Instant) {
        if now >= self.window_end {
            self.window_end = now + STORM_WINDOW;
            self.count = 0;
        }
        self.count = self.count.saturating_add(1);
    }

    pub(super) fn are_a_storm(&self) -> bool {
        self.count > STORM_INTERRUPTS
    }

    pub(super) fn forget(&mut self) {
        self.count = 0;
    }
}
