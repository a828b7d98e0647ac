// SPDX-License-Identifier: GPL-2.0-only

//! The `unsafe` that only the simulator needs.

#![warn(clippy::multiple_unsafe_ops_per_block)]

use crate::wrappers::{ffi, flag::Flag};
use core::ptr;
use kernel::{
    bindings,
    debugfs::Dir,
    error::to_result,
    prelude::*,
    time::{delay::fsleep, Delta},
    types::Opaque,
};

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
/// The number is that of a descriptor which we allocated, and whose chip is the one in the box.
pub(crate) struct SoftIrq(u32, Option<KBox<Opaque<bindings::irq_chip>>>);

// SAFETY: Any thread may raise an interrupt and free it, and the chip is never written again.
unsafe impl Send for SoftIrq {}
// SAFETY: The interrupt core has its own lock for raising one.
unsafe impl Sync for SoftIrq {}

extern "C" fn sleep_in_bus_lock(_: *mut bindings::irq_data) {
    fsleep(Delta::from_micros(50));
}

impl SoftIrq {
    /// If its bus lock `sleeps`, it is like that of a controller on USB or virtio.
    pub(crate) fn new(sleeps: bool) -> Result<Self> {
        // SAFETY: Nothing writes the kernel's dummy chip.
        let mut chip = unsafe { bindings::dummy_irq_chip };
        if sleeps {
            chip.irq_bus_lock = Some(sleep_in_bus_lock);
        }
        let chip = KBox::new(Opaque::new(chip), GFP_KERNEL)?;
        let node = bindings::NUMA_NO_NODE;
        // SAFETY: The owner and the affinity may be null.
        let irq =
            unsafe { bindings::__irq_alloc_descs(-1, 1, 1, node, ptr::null_mut(), ptr::null()) };
        to_result(irq)?;
        let irq = irq as u32;
        let unusable = bindings::IRQ_NOREQUEST | bindings::IRQ_NOAUTOEN;
        let handler = bindings::handle_simple_irq;
        // SAFETY: The descriptor is ours, and the chip is freed only after it.
        unsafe {
            bindings::irq_set_chip_and_handler_name(irq, chip.get(), Some(handler), ptr::null())
        };
        // SAFETY: The descriptor is ours.
        unsafe {
            bindings::irq_modify_status(irq, unusable as usize, bindings::IRQ_NOPROBE as usize)
        };
        // INVARIANT: Just allocated.
        Ok(Self(irq, Some(chip)))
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
            return core::mem::forget(self.1.take());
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
