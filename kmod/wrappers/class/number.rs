// SPDX-License-Identifier: GPL-2.0-only

//! The numbers in the devices' names.

use crate::compat::{acquire_id, new_id_pool};
use kernel::{id_pool::IdPool, prelude::*};

const MAX_DEVICES: usize = 64;

kernel::sync::global_lock! {
    // SAFETY: `Numbers::new` initialises it, and `Number::take` requires that to have run.
    unsafe(uninit) static POOL: Mutex<Option<IdPool>> = None;
}

/// Keeps the pool of numbers allocated.
pub(super) struct Numbers(());

impl Numbers {
    /// # Safety
    ///
    /// This may be called only once.
    pub(super) unsafe fn new() -> Result<Self> {
        // SAFETY: By the caller's promise this is the only call.
        unsafe { POOL.init() };
        *POOL.lock() = Some(new_id_pool(MAX_DEVICES)?);
        Ok(Self(()))
    }
}

impl Drop for Numbers {
    fn drop(&mut self) {
        *POOL.lock() = None;
    }
}

/// A device's number, which is free again on drop.
pub(super) struct Number(pub(super) usize);

impl Number {
    /// Takes the lowest that is free.
    ///
    /// # Safety
    ///
    /// [`Numbers::new`] must have returned.
    pub(super) unsafe fn take() -> Result<Self> {
        let number = POOL.lock().as_mut().and_then(acquire_id).map(Self);
        // The pool may have more room than it was asked for.
        number.filter(|it| it.0 < MAX_DEVICES).ok_or(ENOSPC)
    }
}

impl Drop for Number {
    fn drop(&mut self) {
        if let Some(pool) = &mut *POOL.lock() {
            pool.release_id(self.0);
        }
    }
}
