// SPDX-License-Identifier: GPL-2.0-only

//! The numbers in the devices' names.

use kernel::prelude::*;

// A bit for each number. The kernel's `IdPool` does not link on 32-bit ARM with early releases of 6.18.
kernel::sync::global_lock! {
    // SAFETY: `init` initialises it, and `Number::take` requires that to have run.
    unsafe(uninit) static TAKEN: Mutex<u64> = 0;
}

/// # Safety
///
/// This may be called only once.
pub(super) unsafe fn init() {
    // SAFETY: By the caller's promise this is the only call.
    unsafe { TAKEN.init() };
}

/// A device's number, which is free again on drop.
pub(super) struct Number(pub(super) usize);

impl Number {
    /// Takes the lowest that is free.
    ///
    /// # Safety
    ///
    /// [`init`] must have returned.
    pub(super) unsafe fn take() -> Result<Self> {
        let mut taken = TAKEN.lock();
        let number = taken.trailing_ones();
        *taken |= 1u64.checked_shl(number).ok_or(ENOSPC)?;
        Ok(Self(number as usize))
    }
}

impl Drop for Number {
    fn drop(&mut self) {
        *TAKEN.lock() &= !(1 << self.0);
    }
}
