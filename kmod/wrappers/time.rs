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
