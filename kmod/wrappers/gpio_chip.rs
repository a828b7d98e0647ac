// SPDX-License-Identifier: GPL-2.0-only

//! GPIO controllers that we provide.

use super::{
    device::{raw_device, raw_node},
    ffi,
};
use kernel::{
    device::{property::FwNode, Device},
    error::{from_result, to_result},
    prelude::*,
    str::CString,
    sync::aref::ARef,
    types::Opaque,
};

/// A controller's lines, each with a fixed direction. `line` is below the registered count.
pub(crate) trait Lines: Send + Sync + 'static {
    fn is_input(&self, line: u32) -> bool;

    fn get(&self, line: u32) -> Result<bool>;

    fn set(&self, line: u32, level: bool) -> Result;

    /// A consumer has taken the line, or given it back.
    fn set_requested(&self, _line: u32, _requested: bool) {}

    /// The line's interrupt number.
    fn irq(&self, _line: u32) -> Result<u32> {
        Err(ENXIO)
    }
}

/// How a controller appears.
pub(crate) struct Description<'a> {
    pub(crate) parent: &'a Device,
    pub(crate) node: &'a FwNode,
    pub(crate) label: CString,
    pub(crate) count: u16,
    /// Whether [`Lines`] may sleep. If not, it may be called in any context.
    pub(crate) can_sleep: bool,
}

#[repr(C)]
struct Inner<T> {
    /// First, so that a pointer to it is a pointer to the whole.
    chip: Opaque<ffi::gpio_chip>,
    lines: T,
    label: CString,
    node: ARef<FwNode>,
}

impl<T> Inner<T> {
    /// A `gpio_chip` is large, and must be off the stack before a hog sends a frame.
    #[inline(never)]
    fn new(lines: T, label: CString, node: &FwNode) -> Result<Pin<KBox<Self>>> {
        let inner = Self {
            chip: Opaque::zeroed(),
            lines,
            label,
            node: node.into(),
        };
        Ok(KBox::pin(inner, GFP_KERNEL)?)
    }
}

/// A registered controller.
///
/// # Invariants
///
/// `chip` is registered, and is part of an `Inner<T>` that does not move.
pub(crate) struct Registration<T: Lines>(Pin<KBox<Inner<T>>>);

// SAFETY: A controller may be removed and a node put from any thread, and `T` is `Send`.
unsafe impl<T: Lines> Send for Registration<T> {}

impl<T: Lines> Registration<T> {
    pub(crate) fn new(description: Description<'_>, lines: T) -> Result<Self> {
        let Description {
            parent,
            node,
            label,
            count,
            can_sleep,
        } = description;
        let inner = Inner::new(lines, label, node)?;
        // SAFETY: All zeros is a valid `gpio_chip`, and nothing else refers to it yet.
        let chip = unsafe { &mut *inner.chip.get() };
        chip.label = inner.label.as_char_ptr();
        chip.parent = raw_device(parent).cast();
        chip.fwnode = raw_node(&inner.node).cast();
        chip.owner = crate::compat::this_module().as_ptr().cast();
        chip.base = -1;
        chip.ngpio = count;
        chip.can_sleep = can_sleep;
        chip.request = Some(Self::request);
        chip.free = Some(Self::free);
        chip.get_direction = Some(Self::get_direction);
        chip.direction_input = Some(Self::direction_input);
        chip.direction_output = Some(Self::set);
        chip.get = Some(Self::get);
        chip.set = Some(Self::set);
        chip.to_irq = Some(Self::to_irq);
        // SAFETY: The chip is filled in, and it, its label and its node stay in place until `drop`
        // has removed it. The new device holds a reference to the parent until then.
        to_result(unsafe {
            ffi::ccb_helper_gpiochip_add_data(inner.chip.get(), core::ptr::null_mut())
        })?;
        // INVARIANT: Just registered.
        Ok(Self(inner))
    }

    /// # Safety
    ///
    /// `chip` must be the argument of a callback set in [`Self::new`], and `'a` must end with it.
    unsafe fn lines<'a>(chip: *mut ffi::gpio_chip) -> &'a T {
        // SAFETY: The chip starts an `Inner<T>`. That is freed only after `gpiochip_remove`, which
        // waits for running callbacks and stops new ones.
        unsafe { &(*chip.cast::<Inner<T>>()).lines }
    }

    /// # Safety
    ///
    /// Only gpiolib may call this, for a chip of this type.
    unsafe extern "C" fn request(chip: *mut ffi::gpio_chip, line: c_uint) -> c_int {
        // SAFETY: This is a callback of `chip`.
        unsafe { Self::lines(chip) }.set_requested(line, true);
        0
    }

    /// # Safety
    ///
    /// Only gpiolib may call this, for a chip of this type.
    unsafe extern "C" fn free(chip: *mut ffi::gpio_chip, line: c_uint) {
        // SAFETY: This is a callback of `chip`.
        unsafe { Self::lines(chip) }.set_requested(line, false);
    }

    /// # Safety
    ///
    /// Only gpiolib may call this, for a chip of this type.
    unsafe extern "C" fn get_direction(chip: *mut ffi::gpio_chip, line: c_uint) -> c_int {
        // SAFETY: This is a callback of `chip`.
        match unsafe { Self::lines(chip) }.is_input(line) {
            true => ffi::GPIO_LINE_DIRECTION_IN as c_int,
            false => ffi::GPIO_LINE_DIRECTION_OUT as c_int,
        }
    }

    /// # Safety
    ///
    /// Only gpiolib may call this, for a chip of this type.
    unsafe extern "C" fn direction_input(chip: *mut ffi::gpio_chip, line: c_uint) -> c_int {
        // SAFETY: This is a callback of `chip`.
        match unsafe { Self::lines(chip) }.is_input(line) {
            true => 0,
            false => EINVAL.to_errno(),
        }
    }

    /// # Safety
    ///
    /// Only gpiolib may call this, for a chip of this type.
    unsafe extern "C" fn get(chip: *mut ffi::gpio_chip, line: c_uint) -> c_int {
        // SAFETY: This is a callback of `chip`.
        from_result(|| unsafe { Self::lines(chip) }.get(line).map(c_int::from))
    }

    /// # Safety
    ///
    /// Only gpiolib may call this, for a chip of this type.
    unsafe extern "C" fn set(chip: *mut ffi::gpio_chip, line: c_uint, level: c_int) -> c_int {
        // SAFETY: This is a callback of `chip`.
        let lines = unsafe { Self::lines(chip) };
        from_result(|| lines.set(line, level != 0).map(|()| 0))
    }

    /// # Safety
    ///
    /// Only gpiolib may call this, for a chip of this type.
    unsafe extern "C" fn to_irq(chip: *mut ffi::gpio_chip, line: c_uint) -> c_int {
        // SAFETY: This is a callback of `chip`.
        from_result(|| Ok(unsafe { Self::lines(chip) }.irq(line)?.try_into()?))
    }
}

impl<T: Lines> Drop for Registration<T> {
    fn drop(&mut self) {
        // SAFETY: The chip is registered by the invariant.
        unsafe { ffi::gpiochip_remove(self.0.chip.get()) }
    }
}
