// SPDX-License-Identifier: GPL-2.0-only

//! LED class devices that are on or off.

use super::{
    device::{name_of, raw_device, raw_node},
    ffi,
};
use core::mem::offset_of;
use kernel::{
    bindings,
    device::{property::FwNode, Device},
    error::to_result,
    prelude::*,
    str::CString,
    sync::aref::ARef,
    types::Opaque,
};

/// What an LED switches.
pub(crate) trait Light: Send + Sync + 'static {
    /// May sleep: the LED core hands a trigger's calls from atomic context to a work item.
    fn set(&self, on: bool);
}

#[repr(C)]
struct Inner<T> {
    /// First, so that a pointer to it is a pointer to the whole.
    led: Opaque<ffi::ccb_led>,
    light: T,
    /// The LED core keeps pointers into the node, and no reference.
    node: ARef<FwNode>,
}

/// A registered LED.
///
/// # Invariants
///
/// `led` is registered, and is part of an `Inner<T>` that does not move.
pub(crate) struct Registration<T: Light>(Pin<KBox<Inner<T>>>);

// SAFETY: An LED may be unregistered and a node put from any thread, and `T` is `Send`.
unsafe impl<T: Light> Send for Registration<T> {}

impl<T: Light> Registration<T> {
    /// Registers an LED that is now `on` or off. `node` gives its default trigger and its name:
    /// the parent's, and then its label, its colour and function, or else the node's own name.
    pub(crate) fn new(parent: &Device, node: &FwNode, light: T, on: bool) -> Result<Self> {
        let node_name = CString::try_from_fmt(fmt!("{}", node.display_name()))?;
        let inner = KBox::pin(
            Inner {
                led: Opaque::zeroed(),
                light,
                node: node.into(),
            },
            GFP_KERNEL,
        )?;
        // SAFETY: All zeros is a valid `ccb_led`, and nothing else refers to it yet.
        let led = unsafe { &mut *inner.led.get() };
        led.cdev.brightness = on.into();
        led.cdev.max_brightness = 1;
        led.cdev.brightness_set_blocking = Some(ffi::ccb_helper_led_set);
        led.set = Some(Self::set);
        let mut init = ffi::led_init_data {
            fwnode: raw_node(&inner.node).cast(),
            default_label: node_name.as_char_ptr(),
            devicename: name_of(parent).as_char_ptr(),
            devname_mandatory: true,
        };
        // SAFETY: The parent is valid, and `init` and its strings are only read during the call.
        // The LED and its node stay in place until `drop` has unregistered it.
        to_result(unsafe {
            ffi::led_classdev_register_ext(
                raw_device(parent).cast(),
                inner.led.get().cast(),
                &mut init,
            )
        })?;
        // INVARIANT: Just registered.
        Ok(Self(inner))
    }

    /// # Safety
    ///
    /// Only the LED core may call this, for an LED of this type.
    unsafe extern "C" fn set(led: *mut ffi::ccb_led, brightness: c_uint) -> c_int {
        // SAFETY: The LED starts an `Inner<T>`, which is freed only after unregistering has stopped
        // the trigger, flushed the work item and removed the sysfs files.
        let light = unsafe { &(*led.cast::<Inner<T>>()).light };
        light.set(brightness != 0);
        0
    }
}

impl<T: Light> Drop for Registration<T> {
    fn drop(&mut self) {
        let led = self.0.led.get().cast::<ffi::led_classdev>();
        let access = led.wrapping_byte_add(offset_of!(ffi::led_classdev, led_access));
        let timer = led.wrapping_byte_add(offset_of!(ffi::led_classdev, blink_timer));
        let work = led.wrapping_byte_add(offset_of!(ffi::led_classdev, set_brightness_work));

        // Unregistering stops the trigger and the work item before it removes the sysfs files. So
        // writes of a trigger or a brightness are refused first, and what a trigger's own files
        // started meanwhile is stopped afterwards.
        // SAFETY: Registering initialised the mutex.
        unsafe { bindings::mutex_lock(access.cast()) };
        // SAFETY: The LED is registered, and we hold its `led_access`.
        unsafe { ffi::led_sysfs_disable(led) };
        // SAFETY: We hold the mutex.
        unsafe { bindings::mutex_unlock(access.cast()) };
        // SAFETY: The LED is registered by the invariant.
        unsafe { ffi::led_classdev_unregister(led) };
        // SAFETY: Registering initialised the timer, which is ours until `self` is freed.
        unsafe { bindings::timer_shutdown_sync(timer.cast()) };
        // SAFETY: Registering initialised the work item, which is ours until `self` is freed.
        unsafe { bindings::cancel_work_sync(work.cast()) };
    }
}
