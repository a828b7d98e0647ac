// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! Points in time, the same in the kernel and in userspace. Spans are [`Duration`]s.

use core::ops::Add;
use core::time::Duration;

/// A reading of a monotonic clock.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Instant(u64);

impl Instant {
    /// The instant `ns` after the clock's start.
    pub const fn from_nanos(ns: u64) -> Self {
        Self(ns)
    }

    /// Nanoseconds since the clock's start.
    pub const fn as_nanos(self) -> u64 {
        self.0
    }

    /// The time since `earlier`, or none if that is later.
    pub fn since(self, earlier: Self) -> Duration {
        Duration::from_nanos(self.0.saturating_sub(earlier.0))
    }
}

impl Add<Duration> for Instant {
    type Output = Self;

    fn add(self, span: Duration) -> Self {
        let ns = span.as_nanos().try_into().unwrap_or(u64::MAX);
        Self(self.0.saturating_add(ns))
    }
}

/// When something is to be done. The sooner of two is the lesser.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Deadline {
    /// At this time, or as soon after it as may be.
    At(Instant),
    /// Not at all.
    #[default]
    Never,
}

impl Deadline {
    /// A deadline that is always due.
    pub const NOW: Self = Self::At(Instant(0));

    /// The end of a period that starts at `now`. As in sysfs, a period of 0 is off.
    pub fn after_period(now: Instant, period_ms: u32) -> Self {
        match period_ms {
            0 => Self::Never,
            ms => Self::At(now + Duration::from_millis(ms.into())),
        }
    }

    /// The soonest of some deadlines.
    pub fn soonest(deadlines: impl IntoIterator<Item = Self>) -> Self {
        deadlines.into_iter().min().unwrap_or(Self::Never)
    }

    /// Whether the time has come.
    pub fn is_due(self, now: Instant) -> bool {
        self <= Self::At(now)
    }

    /// Whether this comes before `other`.
    pub fn is_sooner_than(self, other: Self) -> bool {
        self < other
    }

    /// This deadline, put off until `earliest` if it is sooner.
    pub fn not_before(self, earliest: Instant) -> Self {
        self.max(Self::At(earliest))
    }

    /// The time, unless it is never.
    pub fn instant(self) -> Option<Instant> {
        match self {
            Self::At(instant) => Some(instant),
            Self::Never => None,
        }
    }
}
