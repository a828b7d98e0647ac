// SPDX-License-Identifier: GPL-2.0-only

//! The `unsafe` that only the simulator needs.

use crate::wrappers::ffi;
use core::ptr::{self, NonNull};
use kernel::{
    bindings,
    debugfs::Dir,
    error::{from_err_ptr, to_result},
    prelude::*,
    sync::atomic::{Atomic, Full},
};

kernel::sync::global_lock! {
    // SAFETY: `Root::create` initialises it, and runs before any probe or file can use it.
    unsafe(uninit) static ROOT: Mutex<Option<Dir>> = None;
}

/// Keeps the module's debugfs directory where a probe can find it.
pub(crate) struct Root(());

impl Root {
    pub(crate) fn create(name: &CStr) -> Result<Self> {
        static CREATED: Atomic<bool> = Atomic::new(false);
        if CREATED.xchg(true, Full) {
            return Err(EBUSY);
        }
        // SAFETY: This runs once.
        unsafe { ROOT.init() };
        *ROOT.lock() = Some(Dir::new(name));
        Ok(Self(()))
    }

    pub(crate) fn dir() -> Result<Dir> {
        ROOT.lock().clone().ok_or(ENODEV)
    }
}

impl Drop for Root {
    fn drop(&mut self) {
        *ROOT.lock() = None;
    }
}

/// An interrupt that software raises.
///
/// # Invariants
///
/// `domain` is a simulated domain, and `irq` is mapped in it or is 0.
pub(crate) struct SoftIrq {
    domain: NonNull<ffi::irq_domain>,
    irq: u32,
}

// SAFETY: Any thread may remove a domain.
unsafe impl Send for SoftIrq {}
// SAFETY: Raising takes the interrupt's own lock.
unsafe impl Sync for SoftIrq {}

impl SoftIrq {
    pub(crate) fn new() -> Result<Self> {
        // SAFETY: A domain needs no firmware node.
        let domain = from_err_ptr(unsafe { ffi::irq_domain_create_sim(ptr::null_mut(), 1) })?;
        let domain = NonNull::new(domain).ok_or(ENOMEM)?;
        // SAFETY: The domain is valid and has this one interrupt.
        let irq = unsafe { ffi::ccb_helper_irq_create_mapping(domain.as_ptr(), 0) };
        // INVARIANT: Just created and mapped.
        Some(Self { domain, irq })
            .filter(|this| this.irq != 0)
            .ok_or(ENOMEM)
    }

    pub(crate) fn number(&self) -> u32 {
        self.irq
    }

    /// Does nothing while the interrupt is masked. Does not sleep.
    pub(crate) fn raise(&self) {
        let pending = bindings::irqchip_irq_state_IRQCHIP_STATE_PENDING;
        // SAFETY: The interrupt is mapped by the invariant.
        unsafe { bindings::irq_set_irqchip_state(self.irq, pending, true) };
    }
}

impl Drop for SoftIrq {
    fn drop(&mut self) {
        // SAFETY: Both are ours by the invariant, and disposing of 0 does nothing. The driver core
        // unbinds the consumers of our lines before us, so nobody has the interrupt requested.
        unsafe {
            ffi::irq_dispose_mapping(self.irq);
            ffi::irq_domain_remove_sim(self.domain.as_ptr());
        }
    }
}

/// A device-tree overlay, which is applied until it is dropped.
pub(crate) struct Overlay(c_int);

impl Overlay {
    pub(crate) fn apply(blob: &[u8]) -> Result<Self> {
        // A failed overlay may be partly applied, and must be removed too.
        let mut this = Self(0);
        let len = blob.len().try_into()?;
        // SAFETY: The blob has `len` bytes, which the call checks and copies.
        to_result(unsafe {
            ffi::of_overlay_fdt_apply(blob.as_ptr().cast(), len, &mut this.0, ptr::null())
        })?;
        Ok(this)
    }
}

impl Drop for Overlay {
    fn drop(&mut self) {
        // SAFETY: The pointer is valid, and the call checks the number.
        unsafe { ffi::of_overlay_remove(&mut self.0) };
    }
}
