// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! When to try a failing wire again. The kernel logs each failure of an SPI or I2C controller, so
//! tries must soon become rare.

use super::time::{Deadline, Instant};
use core::time::Duration;

const SHORTEST_PAUSE: Duration = Duration::from_millis(250);
const LONGEST_PAUSE: Duration = Duration::from_secs(16);
/// A wire that fails again sooner than this had not really recovered, and its pauses go on growing.
const PROBATION: Duration = Duration::from_secs(1);

/// The first failure is tried again at once. After that each pause is twice the last.
#[derive(Clone, Copy, Debug, Default)]
pub struct Backoff {
    /// `Never` while the wire works.
    next_try: Deadline,
    /// What followed the latest failure, unless that is forgotten.
    pause: Option<Duration>,
    probation_ends: Instant,
}

impl Backoff {
    /// Notes a failure.
    pub fn fail(&mut self, now: Instant) {
        let is_first = !self.is_failing() && now >= self.probation_ends;
        let pause = match self.pause {
            Some(last) if !is_first => (last + last).clamp(SHORTEST_PAUSE, LONGEST_PAUSE),
            _ => Duration::ZERO,
        };
        self.pause = Some(pause);
        self.next_try = Deadline::At(now + pause);
    }

    /// Notes a success.
    pub fn succeed(&mut self, now: Instant) {
        if self.is_failing() {
            self.next_try = Deadline::Never;
            self.probation_ends = now + PROBATION;
        }
    }

    /// Whether the latest try failed.
    pub fn is_failing(&self) -> bool {
        self.next_try != Deadline::Never
    }

    /// Whether it was not the first to fail.
    pub fn keeps_failing(&self) -> bool {
        self.is_failing() && self.pause != Some(Duration::ZERO)
    }

    /// The earliest time to use the wire.
    pub fn pause_ends(&self) -> Instant {
        self.next_try.instant().unwrap_or_default()
    }

    /// Allows a try now. If that fails, the pauses go on growing.
    pub fn end_pause(&mut self) {
        if self.is_failing() {
            self.next_try = Deadline::NOW;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const MS: u64 = 1_000_000;

    /// Fails at `ms`, and returns the pause.
    fn fail(backoff: &mut Backoff, ms: u64) -> u64 {
        backoff.fail(Instant::from_nanos(ms * MS));
        backoff.pause_ends().as_nanos() / MS - ms
    }

    #[test]
    fn pauses_double_up_to_16_seconds() {
        let mut backoff = Backoff::default();
        let pauses = [(); 10].map(|()| fail(&mut backoff, 5_000));
        assert_eq!(pauses[..5], [0, 250, 500, 1000, 2000]);
        assert_eq!(pauses[5..], [4000, 8000, 16_000, 16_000, 16_000]);
    }

    #[test]
    fn only_a_second_of_work_ends_the_growth() {
        let mut backoff = Backoff::default();
        for (ms, pause) in [(0, 0), (10, 250), (1009, 500), (2509, 0)] {
            assert_eq!(fail(&mut backoff, ms), pause, "at {ms} ms");
            assert_eq!(backoff.keeps_failing(), pause > 0);
            backoff.succeed(Instant::from_nanos((ms + pause) * MS));
            assert!(!backoff.is_failing());
        }
    }
}
