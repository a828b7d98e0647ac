// SPDX-License-Identifier: GPL-2.0-only

//! The monotonic clock, and waits shorter than the kernel crate's, which round up to a microsecond.

use super::ffi;
use crate::protocol::time::{duration_from_nanos, Instant};
use core::time::Duration;
use kernel::{
    bindings,
    processor::cpu_relax,
    time::{delay::fsleep, Delta},
};

/// Longer than this, sleeping is cheaper than spinning.
const SPIN_LIMIT_NS: u32 = 10_000;

pub(crate) fn now() -> Instant {
    // SAFETY: `ktime_get` has no requirements outside NMI context.
    let ns = unsafe { bindings::ktime_get() };
    Instant::from_nanos(ns as u64)
}

pub(crate) fn sleep_until(end: Instant) {
    let left = end.since(now());
    let seconds = i64::from(left.as_secs() as u32);
    fsleep(Delta::from_micros(
        seconds * 1_000_000 + i64::from(left.subsec_micros()),
    ));
}

/// Measures how long the current task runs, for work that may mostly sleep.
pub(crate) struct CpuTimer {
    pub(crate) start: Instant,
    runtime_ns: u64,
}

fn current_runtime_ns() -> u64 {
    // SAFETY: There is always a current task.
    unsafe { ffi::ccb_helper_current_runtime() }
}

impl CpuTimer {
    pub(crate) fn start() -> Self {
        Self {
            start: now(),
            runtime_ns: current_runtime_ns(),
        }
    }

    /// An upper bound. The scheduler's count of a running task can be a tick old.
    pub(crate) fn elapsed(&self) -> Duration {
        const TICK_NS: u32 = 1_000_000_000 / bindings::CONFIG_HZ;
        let counted_ns = current_runtime_ns().saturating_sub(self.runtime_ns);
        let passed_ns = now().as_nanos().saturating_sub(self.start.as_nanos());
        duration_from_nanos(passed_ns.min(counted_ns.saturating_add(TICK_NS.into())))
    }
}

/// Waits at least `ns` from the end of every read before it. May sleep.
///
/// `ndelay` will not do. It rounds down to whole ticks of its counter and starts anywhere within
/// one, so it can lose 104 ns of 160 with a Raspberry Pi 3's timer; with a finer one it is 16% long.
/// It also adds a hundred instructions, being made for long waits.
#[inline]
pub(crate) fn delay_ns(ns: u32) {
    // A GPIO driver's `readl_relaxed` is not ordered with a look at the counter.
    read_barrier();
    if ns > SPIN_LIMIT_NS {
        return fsleep(Delta::from_micros(ns.div_ceil(1000).into()));
    }
    let start = next_step_of_counter();
    let ticks = counter::ticks_to_span(ns);
    while counter::read().wrapping_sub(start) < ticks {
        cpu_relax();
    }
}

#[inline]
fn read_barrier() {
    #[cfg(not(BEFORE_7_3))]
    kernel::sync::barrier::mb(kernel::sync::barrier::Read);
    // SAFETY: A barrier has no requirements.
    #[cfg(BEFORE_7_3)]
    unsafe {
        ffi::ccb_helper_rmb()
    };
}

/// Waits for the counter to move, and returns a value that it had not reached at the call. Its
/// present one may be almost a step old, and a step can be many ticks.
#[inline]
fn next_step_of_counter() -> u64 {
    let at_the_call = counter::read();
    loop {
        let now = counter::read();
        if now != at_the_call {
            return now;
        }
    }
}

/// The architected timer's counter. It is one for all CPUs, and its rate does not follow theirs.
#[cfg(CONFIG_ARM64)]
mod counter {
    use super::{bindings, ffi};

    #[inline]
    pub(super) fn read() -> u64 {
        // SAFETY: `get_cycles` has no requirements.
        unsafe { ffi::ccb_helper_get_cycles() as u64 }
    }

    /// How far the counter must advance for `ns` to have passed for certain.
    #[inline]
    pub(super) fn ticks_to_span(ns: u32) -> u64 {
        // On arm64 this is the counter's ticks in a jiffy, rounded down by less than its crystal's
        // tolerance. A wrong `lpj=` spoils it, as it does `udelay`.
        // SAFETY: On arm64 nothing writes it after boot.
        let ticks_per_jiffy = unsafe { bindings::loops_per_jiffy } as u64;
        let ticks_per_second = ticks_per_jiffy.saturating_mul(bindings::CONFIG_HZ.into());
        ticks_per_second
            .saturating_mul(ns.into())
            .div_ceil(1_000_000_000)
    }
}

/// The clock source in nanoseconds, which neither cpufreq nor NTP bends. On ARMv7 `get_cycles` may
/// stay at 0, and `loops_per_jiffy` follows the CPU's clock.
#[cfg(not(CONFIG_ARM64))]
mod counter {
    use super::bindings;

    #[inline]
    pub(super) fn read() -> u64 {
        // SAFETY: `ktime_get_raw` has no requirements outside NMI context.
        unsafe { bindings::ktime_get_raw() as u64 }
    }

    /// One more, since each reading is rounded down.
    #[inline]
    pub(super) fn ticks_to_span(ns: u32) -> u64 {
        u64::from(ns) + 1
    }
}
