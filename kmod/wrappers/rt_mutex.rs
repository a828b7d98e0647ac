// SPDX-License-Identifier: GPL-2.0-only

//! A mutex whose holder runs at the priority of its most urgent waiter.

use super::ffi;
use kernel::{
    bindings,
    ffi::c_char,
    sync::lock::{Backend, Lock},
};

/// A lock of the kernel crate over a `struct rt_mutex`.
pub(crate) type RtMutex<T> = Lock<T, RtMutexBackend>;

/// See [`RtMutex`].
pub(crate) struct RtMutexBackend;

// SAFETY: An `rt_mutex` has one holder at a time, and `relock` is the default, which locks it.
unsafe impl Backend for RtMutexBackend {
    type State = ffi::rt_mutex;
    type GuardState = ();

    unsafe fn init(ptr: *mut Self::State, name: *const c_char, key: *mut bindings::lock_class_key) {
        // SAFETY: The caller promises that `ptr` is writable, and `name` and `key` valid for ever.
        unsafe { ffi::__rt_mutex_init(ptr, name, key.cast()) }
    }

    unsafe fn lock(ptr: *mut Self::State) {
        // SAFETY: The caller promises that the lock is initialised.
        unsafe { ffi::ccb_helper_rt_mutex_lock(ptr) }
    }

    unsafe fn try_lock(ptr: *mut Self::State) -> Option<()> {
        // SAFETY: The caller promises that the lock is initialised.
        let taken = unsafe { ffi::rt_mutex_trylock(ptr) };
        (taken != 0).then_some(())
    }

    unsafe fn unlock(ptr: *mut Self::State, (): &()) {
        // SAFETY: The caller promises that it holds the lock.
        unsafe { ffi::rt_mutex_unlock(ptr) }
    }

    unsafe fn assert_is_held(ptr: *mut Self::State) {
        // SAFETY: The caller promises that the lock is initialised.
        unsafe { ffi::ccb_helper_rt_mutex_assert_is_held(ptr) }
    }
}
