// SPDX-License-Identifier: GPL-2.0-only

//! One device of a class.

use super::handler::Handler;
use crate::compat::kernel_str;
use crate::wrappers::ffi;
use core::{
    ffi::CStr,
    ptr::{self, NonNull},
};
use kernel::{
    bindings,
    device::Device,
    prelude::*,
    sync::{
        aref::ARef,
        atomic::{Atomic, Full, Relaxed},
        Arc,
    },
};

/// A device's number, which is free again on drop.
pub(super) struct Number {
    pub(super) n: u32,
    /// Bit `n` is set while number `n` is in use.
    taken: &'static Atomic<u64>,
}

impl Number {
    /// Takes the lowest free number of 64.
    pub(super) fn take(taken: &'static Atomic<u64>) -> Result<Self> {
        loop {
            let old = taken.load(Relaxed);
            let n = old.trailing_ones();
            let bit = 1u64.checked_shl(n).ok_or(ENOSPC)?;
            if taken.cmpxchg(old, old | bit, Full).is_ok() {
                return Ok(Self { n, taken });
            }
        }
    }
}

impl Drop for Number {
    fn drop(&mut self) {
        // Linux 7.0 and before have no `fetch_sub`.
        self.taken.fetch_add((1u64 << self.n).wrapping_neg(), Full);
    }
}

/// A device of a class. Dropping it waits for its handler's methods, so hold no lock they take.
/// Drop it in the parent's probe or unbind, which hold the parent's device lock.
///
/// # Invariants
///
/// `dev` was made by `device_create` with `_handler` as its data, and is still registered.
pub(crate) struct Member<T> {
    pub(super) dev: NonNull<bindings::device>,
    pub(super) _handler: Arc<T>,
    pub(super) _number: Number,
}

// SAFETY: Any thread may use and unregister a device, and the handler is `Send` and `Sync`.
unsafe impl<T: Handler> Send for Member<T> {}
// SAFETY: As above; the methods that take `&self` are safe to call at the same time.
unsafe impl<T: Handler> Sync for Member<T> {}

impl<T> Member<T> {
    pub(crate) fn device(&self) -> &Device {
        // SAFETY: By the invariant the device is valid for as long as `self`.
        unsafe { Device::from_raw(self.dev.as_ptr()) }
    }

    pub(crate) fn notifier(&self) -> Notifier {
        // SAFETY: The device is valid, and this field does not change while it is registered.
        let folder = unsafe { (*self.dev.as_ptr()).kobj.sd };
        // SAFETY: A registered device holds a reference to its folder.
        unsafe { bindings::kernfs_get(folder) };
        // INVARIANT: We have just taken a reference.
        Notifier(folder)
    }
}

impl<T> Drop for Member<T> {
    fn drop(&mut self) {
        let _alive = ARef::<Device>::from(self.device());
        let dev = self.dev.as_ptr();
        // SAFETY: The device is registered by the invariant.
        unsafe { bindings::device_unregister(dev) };

        // A shutdown or a suspend may have picked the device already. Each looks up its hook in the
        // class under the device's lock, so taking that waits for one that runs, and with no class
        // a later one calls nothing. By then the class may have gone with the module.
        // SAFETY: Our reference keeps the device valid.
        unsafe { ffi::ccb_helper_device_lock(dev.cast()) };
        // SAFETY: As above, and the core needs no class to release a device of `device_create`.
        unsafe { (*dev).class = ptr::null() };
        // SAFETY: We hold the lock.
        unsafe { ffi::ccb_helper_device_unlock(dev.cast()) };
    }
}

/// Wakes those who poll or watch a device's files. It does nothing once the device has gone.
///
/// # Invariants
///
/// We hold a reference to the node, which is a folder of sysfs.
pub(crate) struct Notifier(*mut bindings::kernfs_node);

// SAFETY: Any thread may look in a folder and put a reference to it.
unsafe impl Send for Notifier {}

impl Notifier {
    /// May sleep.
    pub(crate) fn notify(&self, name: &CStr) {
        // SAFETY: The folder is valid by the invariant and has no namespaces, and `name` is a C
        // string. A folder that has been removed is empty.
        let file = unsafe {
            bindings::kernfs_find_and_get_ns(self.0, kernel_str(name).as_char_ptr(), ptr::null())
        };
        if !file.is_null() {
            // SAFETY: We hold a reference to the file.
            unsafe { bindings::kernfs_notify(file) };
            // SAFETY: This gives up that reference.
            unsafe { bindings::kernfs_put(file) };
        }
    }
}

impl Drop for Notifier {
    fn drop(&mut self) {
        // SAFETY: By the invariant we hold a reference.
        unsafe { bindings::kernfs_put(self.0) };
    }
}
