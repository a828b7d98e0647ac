// SPDX-License-Identifier: GPL-2.0-only

//! What sysfs and the driver core call, passed on to a device's handler.
//!
//! # Safety
//!
//! "A callback's device" below is one that was added with a `T` as its data, and that the core has
//! passed to the running callback. "One of our attributes" is the start of a static [`Slot`].

use super::handler::{Handler, Page};
use crate::wrappers::ffi;
use kernel::{bindings, error::from_result, page::PAGE_SIZE, prelude::*};

/// An attribute, and its place in the handler's list of files.
#[repr(C)]
pub(super) struct Slot {
    /// First, so that a pointer to it is a pointer to the whole.
    pub(super) raw: bindings::device_attribute,
    pub(super) index: usize,
}

/// # Safety
///
/// `dev` must be a callback's device, and `'a` must end with that callback.
unsafe fn handler<'a, T>(dev: *mut bindings::device) -> Option<&'a T> {
    // SAFETY: The core keeps the device valid during a callback.
    let data = unsafe { ffi::ccb_helper_dev_get_drvdata(dev.cast()) };
    // SAFETY: The data is a `T` until `ClassDevice::drop` makes it null. That waits for sysfs
    // callbacks, and for the device's lock, under which those of suspend, resume and shutdown run.
    unsafe { data.cast::<T>().as_ref() }
}

/// # Safety
///
/// `attr` must be one of our attributes.
unsafe fn file<T: Handler>(attr: *mut bindings::device_attribute) -> Result<T::File> {
    // SAFETY: The attribute starts a `Slot`, whose index is no longer written.
    let index = unsafe { (*attr.cast::<Slot>()).index };
    T::FILES.get(index).copied().ok_or(EIO)
}

/// # Safety
///
/// Only sysfs may call this, with the kobject of a callback's device and one of our attributes.
pub(super) unsafe extern "C" fn is_visible<T: Handler>(
    kobj: *mut bindings::kobject,
    attr: *mut bindings::attribute,
    _: c_int,
) -> bindings::umode_t {
    let dev = kobj.wrapping_byte_sub(core::mem::offset_of!(bindings::device, kobj));
    // SAFETY: This is the start of the callback's device, which holds the kobject.
    let handler = unsafe { handler::<T>(dev.cast()) };
    // SAFETY: This is one of our attributes, whose `attribute` comes first.
    match unsafe { file::<T>(attr.cast()) } {
        Ok(file) if handler.is_some_and(|it| it.has(file)) => T::mode(file),
        _ => 0,
    }
}

/// # Safety
///
/// Only sysfs may call this, with a callback's device and one of our attributes.
pub(super) unsafe extern "C" fn show<T: Handler>(
    dev: *mut bindings::device,
    attr: *mut bindings::device_attribute,
    buf: *mut c_char,
) -> isize {
    // SAFETY: This is a callback's device.
    let handler = unsafe { handler::<T>(dev) };
    // SAFETY: This is one of our attributes.
    let file = unsafe { file::<T>(attr) };
    // SAFETY: sysfs passes a zeroed page for us alone. Its last byte is not for use.
    let mut page = Page::new(unsafe { core::slice::from_raw_parts_mut(buf, PAGE_SIZE - 1) });
    from_result(|| {
        handler.ok_or(ENODEV)?.show(file?, &mut page)?;
        Ok(page.bytes_written() as isize)
    })
}

/// # Safety
///
/// Only sysfs may call this, with a callback's device and one of our attributes.
pub(super) unsafe extern "C" fn store<T: Handler>(
    dev: *mut bindings::device,
    attr: *mut bindings::device_attribute,
    buf: *const c_char,
    len: usize,
) -> isize {
    // SAFETY: This is a callback's device.
    let handler = unsafe { handler::<T>(dev) };
    // SAFETY: This is one of our attributes.
    let file = unsafe { file::<T>(attr) };
    // SAFETY: sysfs passes its own copy of the `len` bytes, which nothing changes meanwhile.
    let bytes = unsafe { core::slice::from_raw_parts(buf, len) };
    from_result(|| {
        handler.ok_or(ENODEV)?.store(file?, bytes)?;
        Ok(len as isize)
    })
}

/// # Safety
///
/// Only the driver core may call this, with a callback's device.
pub(super) unsafe extern "C" fn suspend<T: Handler>(dev: *mut bindings::device) -> c_int {
    // SAFETY: This is a callback's device.
    unsafe { handler::<T>(dev) }.inspect(|it| it.suspend());
    0
}

/// # Safety
///
/// Only the driver core may call this, with a callback's device.
pub(super) unsafe extern "C" fn resume<T: Handler>(dev: *mut bindings::device) -> c_int {
    // SAFETY: This is a callback's device.
    unsafe { handler::<T>(dev) }.inspect(|it| it.resume());
    0
}

/// # Safety
///
/// Only the driver core may call this, with a callback's device.
pub(super) unsafe extern "C" fn shutdown<T: Handler>(dev: *mut bindings::device) -> c_int {
    // SAFETY: This is a callback's device.
    unsafe { handler::<T>(dev) }.inspect(|it| it.shutdown());
    0
}
