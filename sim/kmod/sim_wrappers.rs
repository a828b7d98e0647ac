// SPDX-License-Identifier: GPL-2.0-only

//! The `unsafe` that only the simulator needs.

#![warn(clippy::multiple_unsafe_ops_per_block)]

use crate::wrappers::{ffi, flag::Flag};
use core::ptr;
use kernel::{bindings, debugfs::Dir, error::to_result, prelude::*};

kernel::sync::global_lock! {
    // SAFETY: `Root::create` initialises it, and nothing else uses it until `READY` is set.
    unsafe(uninit) static ROOT: Mutex<Option<Dir>> = None;
}

/// Whether [`ROOT`] is initialised.
static READY: Flag = Flag::new(false);

/// Keeps the module's debugfs directory where a probe can find it.
pub(crate) struct Root(());

impl Root {
    pub(crate) fn create(name: &CStr) -> Result<Self> {
        static CREATED: Flag = Flag::new(false);
        if CREATED.xchg(true) {
            return Err(EBUSY);
        }
        // SAFETY: This runs once.
        unsafe { ROOT.init() };
        *ROOT.lock() = Some(Dir::new(name));
        READY.store(true);
        Ok(Self(()))
    }

    pub(crate) fn dir() -> Result<Dir> {
        if !READY.load() {
            return Err(ENODEV);
        }
        ROOT.lock().clone().ok_or(ENODEV)
    }
}

impl Drop for Root {
    fn drop(&mut self) {
        *ROOT.lock() = None;
    }
}

/// An interrupt that software raises. Unlike the kernel's `irq_sim`, it can wake the system.
///
/// # Invariants
///
/// The number is that of a descriptor which we allocated.
pub(crate) struct SoftIrq(u32);

impl SoftIrq {
    pub(crate) fn new() -> Result<Self> {
        let node = bindings::NUMA_NO_NODE;
        // SAFETY: The owner and the affinity may be null.
        let irq =
            unsafe { bindings::__irq_alloc_descs(-1, 1, 1, node, ptr::null_mut(), ptr::null()) };
        to_result(irq)?;
        let irq = irq as u32;
        let unusable = bindings::IRQ_NOREQUEST | bindings::IRQ_NOAUTOEN;
        let (chip, handler) = (
            &raw const bindings::dummy_irq_chip,
            bindings::handle_simple_irq,
        );
        // SAFETY: The descriptor is ours, and the chip and the handler are the kernel's own statics.
        unsafe { bindings::irq_set_chip_and_handler_name(irq, chip, Some(handler), ptr::null()) };
        // SAFETY: The descriptor is ours.
        unsafe {
            bindings::irq_modify_status(irq, unusable as usize, bindings::IRQ_NOPROBE as usize)
        };
        // INVARIANT: Just allocated.
        Ok(Self(irq))
    }

    pub(crate) fn number(&self) -> u32 {
        self.0
    }

    /// Runs the handler, or marks the interrupt pending while it is disabled. Does not sleep.
    pub(crate) fn raise(&self) {
        // SAFETY: The descriptor exists by the invariant, and this call suits any context.
        unsafe { bindings::generic_handle_irq_safe(self.0) };
    }
}

impl Drop for SoftIrq {
    fn drop(&mut self) {
        // The driver core unbinds the consumers of our lines before us, unless it lacks the links.
        // SAFETY: The descriptor exists by the invariant.
        if unsafe { bindings::irq_has_action(self.0) } {
            return;
        }
        // SAFETY: The descriptor is ours by the invariant, and nobody has the interrupt requested.
        unsafe { bindings::irq_free_descs(self.0, 1) };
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
