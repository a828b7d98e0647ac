// SPDX-License-Identifier: GPL-2.0-only

//! Time in nanoseconds. The kernel crate's delays round up to a microsecond.

use super::ffi;
use kernel::{
    bindings,
    time::{delay::fsleep, Delta},
};

/// Monotonic time.
pub(crate) fn now_ns() -> u64 {
    // SAFETY: `ktime_get` has no requirements outside NMI context.
    unsafe { bindings::ktime_get() as u64 }
}

/// Waits at least `ns`. May sleep.
#[inline]
pub(crate) fn delay_ns(ns: u32) {
    /// Longer than this, sleeping is cheaper than spinning.
    const SPIN_LIMIT_NS: u32 = 10_000;

    if ns > SPIN_LIMIT_NS {
        return fsleep(Delta::from_nanos(ns.into()));
    }
    // SAFETY: `ndelay` takes any value this small.
    unsafe { ffi::ccb_helper_ndelay(ns as usize) }
}

/// What to add to a delay so that it is never short.
///
/// `ndelay` rounds down to whole ticks of its counter and starts anywhere within one, so it can
/// lose two. That is 104 ns of 160 with a Raspberry Pi 3's 19.2 MHz timer.
pub(crate) fn delay_margin_ns() -> u32 {
    // SAFETY: The variable is an aligned word that is always initialised. Only frequency scaling
    // writes it after boot, and the kernel's own delay loops read it in the same way.
    let loops = unsafe { (&raw const bindings::loops_per_jiffy).read_volatile() };
    let jiffy_ns = 1_000_000_000 / bindings::CONFIG_HZ as usize;
    (2 * jiffy_ns).div_ceil(loops.max(1)) as u32
}

/// The monotonic time `ms` from now, or never for 0.
pub(crate) fn after_ms(ms: u32) -> Option<u64> {
    (ms != 0).then(|| now_ns() + u64::from(ms) * 1_000_000)
}

/// Whether a monotonic time has come.
pub(crate) fn is_due(at_ns: Option<u64>) -> bool {
    at_ns.is_some_and(|at_ns| now_ns() >= at_ns)
}

/// The first of some times, where `None` is never.
pub(crate) fn earliest(times_ns: impl IntoIterator<Item = Option<u64>>) -> Option<u64> {
    times_ns.into_iter().flatten().min()
}
