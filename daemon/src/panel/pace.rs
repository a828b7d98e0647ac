// SPDX-License-Identifier: MIT

//! How fast things move, and the arithmetic of their times.

use std::{
    ops::RangeInclusive,
    time::{Duration, Instant},
};

/// What any one time of a pace may be.
pub const PACE_MS: RangeInclusive<u64> = 10..=60_000;

#[derive(Clone, Copy, Debug)]
pub struct Pace {
    /// Between scroll steps.
    pub step: Duration,
    /// At the start of a text that scrolls.
    pub rest: Duration,
    /// On, and then off.
    pub blink: Duration,
}

/// A time, divided by a period.
pub struct Periods {
    pub whole: u128,
    pub remainder: Duration,
}

impl Periods {
    pub fn of(period: Duration, time: Duration) -> Self {
        Self {
            whole: time.as_nanos() / period.as_nanos(),
            remainder: Duration::from_nanos((time.as_nanos() % period.as_nanos()) as u64),
        }
    }
}

/// Adds up the time for which something is in view. It starts stopped.
#[derive(Clone, Copy, Default)]
pub struct Stopwatch {
    pub elapsed: Duration,
    running_since: Option<Instant>,
}

impl Stopwatch {
    /// Counts the time up to `now`, and runs on only if `is_in_view`.
    pub fn advance(&mut self, now: Instant, is_in_view: bool) {
        if let Some(since) = self.running_since {
            self.elapsed += now - since;
        }
        self.running_since = is_in_view.then_some(now);
    }

    /// Stops without counting the time since the last advance.
    pub fn abandon_lap(&mut self) {
        self.running_since = None;
    }
}
