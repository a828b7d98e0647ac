// SPDX-License-Identifier: GPL-2.0-only

//! One device of a class.

use super::{handler::Handler, number::Number};
use crate::compat::kernel_str;
use crate::wrappers::{device::raw_device, ffi};
use core::{ffi::CStr, ptr};
use kernel::{
    bindings,
    device::Device,
    prelude::*,
    sync::{aref::ARef, new_mutex, Arc, Mutex},
};

/// A device of a class. Dropping it waits for its handler's methods, so hold no lock they take.
///
/// # Invariants
///
/// `dev` was made by `device_create` with `_handler` as its data, and is still registered.
pub(crate) struct ClassDevice<T> {
    pub(super) dev: ARef<Device>,
    pub(super) notifier: Notifier,
    pub(super) _handler: Arc<T>,
    pub(super) _number: Number,
}

impl<T: Handler> ClassDevice<T> {
    pub(crate) fn device(&self) -> &Device {
        &self.dev
    }

    pub(crate) fn notifier(&self) -> Notifier {
        self.notifier.clone()
    }
}

impl<T> Drop for ClassDevice<T> {
    fn drop(&mut self) {
        self.notifier.set_device(None);
        let dev = raw_device(&self.dev);
        // SAFETY: The device is registered by the invariant.
        unsafe { bindings::device_unregister(dev) };

        // A shutdown or a suspend may have picked the device already. Their hooks run under its
        // lock, so taking that waits for one that runs, and a later one finds no handler.
        // SAFETY: Our reference keeps the device valid.
        unsafe { ffi::ccb_helper_device_lock(dev.cast()) };
        // SAFETY: The device is valid, and its driver data is ours.
        unsafe { ffi::ccb_helper_dev_set_drvdata(dev.cast(), ptr::null_mut()) };
        // SAFETY: We hold the lock.
        unsafe { ffi::ccb_helper_device_unlock(dev.cast()) };
    }
}

/// Tells userspace of a device's changes, and may sleep. It does nothing once the device has gone.
///
/// # Invariants
///
/// A device in the mutex is registered.
#[derive(Clone)]
pub(crate) struct Notifier(Arc<Mutex<Option<ARef<Device>>>>);

impl Notifier {
    pub(super) fn new() -> Result<Self> {
        Ok(Self(Arc::pin_init(
            new_mutex!(None, "ccb_notifier"),
            GFP_KERNEL,
        )?))
    }

    /// The caller keeps the invariant.
    pub(super) fn set_device(&self, dev: Option<&Device>) {
        *self.0.lock() = dev.map(ARef::from);
    }

    /// Wakes those who poll or watch an attribute.
    pub(crate) fn notify(&self, attribute: &CStr) {
        if let Some(dev) = &*self.0.lock() {
            let name = kernel_str(attribute).as_char_ptr();
            // SAFETY: The device is registered by the invariant, and the name is a C string.
            unsafe { bindings::sysfs_notify(kobject_of(dev), ptr::null(), name) };
        }
    }

    /// Sends a `change` uevent with this `NAME=VALUE`.
    pub(crate) fn uevent(&self, variable: &CStr) {
        if let Some(dev) = &*self.0.lock() {
            let mut list = [
                kernel_str(variable).as_char_ptr().cast_mut(),
                ptr::null_mut(),
            ];
            // SAFETY: The device is registered by the invariant. The list ends with null, and its
            // string is only read.
            unsafe {
                bindings::kobject_uevent_env(
                    kobject_of(dev),
                    ffi::CCB_KOBJ_CHANGE,
                    list.as_mut_ptr(),
                )
            };
        }
    }
}

fn kobject_of(dev: &Device) -> *mut bindings::kobject {
    let offset = core::mem::offset_of!(bindings::device, kobj);
    raw_device(dev).wrapping_byte_add(offset).cast()
}
