// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! Points in time, the same in the kernel and in userspace. Spans are [`Duration`]s.

use core::ops::Add;
use core::time::Duration;

const NANOS_PER_SECOND: u32 = 1_000_000_000;

/// [`Duration::from_nanos`] for the kernel, which on a 32-bit machine cannot divide 64 bits.
pub fn duration_from_nanos(ns: u64) -> Duration {
    if usize::BITS == u64::BITS {
        Duration::from_nanos(ns)
    } else {
        by_long_division(ns)
    }
}

fn by_long_division(ns: u64) -> Duration {
    let (mut seconds, mut rest) = (0, 0);
    for bit in (0..u64::BITS - ns.leading_zeros()).rev() {
        rest = (rest << 1) | ((ns >> bit) as u32 & 1);
        if rest >= NANOS_PER_SECOND {
            rest -= NANOS_PER_SECOND;
            seconds |= 1 << bit;
        }
    }
    Duration::new(seconds, rest)
}

/// [`Duration::as_nanos`] in 64 bits, saturating.
pub fn nanos_of(span: Duration) -> u64 {
    let whole = span.as_secs().saturating_mul(NANOS_PER_SECOND.into());
    whole.saturating_add(span.subsec_nanos().into())
}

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
        duration_from_nanos(self.0.saturating_sub(earlier.0))
    }
}

impl Add<Duration> for Instant {
    type Output = Self;

    fn add(self, span: Duration) -> Self {
        Self(self.0.saturating_add(nanos_of(span)))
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn long_division_agrees_with_the_standard_library() {
        let seconds = (0..35).map(|shift| 1_000_000_000 << shift);
        let edges = seconds.flat_map(|ns: u64| [ns - 1, ns, ns + 1]);
        let scattered = (0..10_000u64).map(|n| n.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (n % 64));
        for ns in edges.chain(scattered).chain([u64::MAX]) {
            assert_eq!(by_long_division(ns), Duration::from_nanos(ns));
            assert_eq!(nanos_of(Duration::from_nanos(ns)), ns);
        }
        assert_eq!(nanos_of(Duration::MAX), u64::MAX);
    }
}
