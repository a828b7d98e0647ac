// SPDX-License-Identifier: GPL-2.0-only

//! A boolean that threads and interrupts share. Linux 6.18 has no `Atomic<bool>`.

use kernel::sync::atomic::{Acquire, Atomic, Full, Release};

pub(crate) struct Flag(Atomic<u32>);

impl Flag {
    pub(crate) const fn new(value: bool) -> Self {
        Self(Atomic::new(value as u32))
    }

    /// Has acquire ordering.
    pub(crate) fn load(&self) -> bool {
        self.0.load(Acquire) != 0
    }

    /// Has release ordering.
    pub(crate) fn store(&self, value: bool) {
        self.0.store(value.into(), Release);
    }

    /// Is fully ordered.
    pub(crate) fn xchg(&self, value: bool) -> bool {
        self.0.xchg(value.into(), Full) != 0
    }
}
