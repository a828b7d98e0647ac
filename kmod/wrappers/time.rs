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
///
/// `ndelay` will not do. It rounds down to whole ticks of its counter and starts anywhere within
/// one, so it can lose 104 ns of 160 with a Raspberry Pi 3's timer; with a finer one it is 16% long.
#[inline]
pub(crate) fn delay_ns(ns: u32) {
    /// Longer than this, sleeping is cheaper than spinning.
    const SPIN_LIMIT_NS: u32 = 10_000;
    const SHIFT: u32 = 40;
    const JIFFIES_PER_NS: u64 = ((bindings::CONFIG_HZ as u64) << SHIFT) / 1_000_000_000;

    if ns > SPIN_LIMIT_NS {
        return fsleep(Delta::from_nanos(ns.into()));
    }
    // SAFETY: The variable is an aligned word that is always initialised. Only frequency scaling
    // writes it after boot, and the kernel's own delay loops read it in the same way.
    let per_jiffy = unsafe { (&raw const bindings::loops_per_jiffy).read_volatile() };
    // One tick is for the rounding, and one for the tick that has already begun.
    let loops = ((u64::from(ns) * JIFFIES_PER_NS).wrapping_mul(per_jiffy as u64) >> SHIFT) + 2;
    spin(loops as usize);
}

/// On arm64 a delay loop is a tick of the cycle counter. `__delay` is made for long waits there, and
/// adds a hundred instructions to each.
#[inline]
fn spin(loops: usize) {
    if cfg!(CONFIG_ARM64) {
        // SAFETY: `get_cycles` has no requirements.
        let cycles = || unsafe { ffi::ccb_helper_get_cycles() };
        let start = cycles();
        while cycles().wrapping_sub(start) < loops {}
    } else {
        // SAFETY: `__delay` takes any count.
        unsafe { ffi::ccb_helper_delay(loops) }
    }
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
