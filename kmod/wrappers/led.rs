// SPDX-License-Identifier: GPL-2.0-only

//! LED class devices that are on or off.

use super::{
    device::{raw_device, raw_node},
    ffi,
};
use kernel::{
    device::{property::FwNode, Device},
    error::{from_result, to_result},
    prelude::*,
    sync::aref::ARef,
    types::Opaque,
};

/// What an LED switches.
pub(crate) trait Light: Send + Sync + 'static {
    /// May sleep: the LED core hands a trigger's calls from atomic context to a work item.
    fn set(&self, on: bool) -> Result;
}

#[repr(C)]
struct Inner<T> {
    /// First, so that a pointer to it is a pointer to the whole.
    led: Opaque<ffi::led_classdev>,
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
    /// Registers an LED that is now `on` or off. `node` gives its name and default trigger, and
    /// the name starts with the parent's.
    pub(crate) fn new(parent: &Device, node: &FwNode, light: T, on: bool) -> Result<Self> {
        let inner = KBox::pin(
            Inner {
                led: Opaque::zeroed(),
                light,
                node: node.into(),
            },
            GFP_KERNEL,
        )?;
        // SAFETY: All zeros is a valid `led_classdev`, and nothing else refers to it yet.
        let led = unsafe { &mut *inner.led.get() };
        led.brightness = on.into();
        led.max_brightness = 1;
        led.brightness_set_blocking = Some(Self::set);
        let mut init = ffi::led_init_data {
            fwnode: raw_node(&inner.node).cast(),
            default_label: core::ptr::null(),
            devicename: parent.name().as_char_ptr(),
            devname_mandatory: true,
        };
        // SAFETY: The parent is valid, and `init` is only read during the call. The LED and its
        // node stay in place until `drop` has unregistered it.
        to_result(unsafe {
            ffi::led_classdev_register_ext(raw_device(parent).cast(), inner.led.get(), &mut init)
        })?;
        // INVARIANT: Just registered.
        Ok(Self(inner))
    }

    unsafe extern "C" fn set(
        led: *mut ffi::led_classdev,
        brightness: ffi::led_brightness,
    ) -> c_int {
        // SAFETY: The LED starts an `Inner<T>`, which is freed only after unregistering has stopped
        // the trigger, flushed the work item and removed the sysfs files.
        let light = unsafe { &(*led.cast::<Inner<T>>()).light };
        from_result(|| light.set(brightness != 0).map(|()| 0))
    }
}

impl<T: Light> Drop for Registration<T> {
    fn drop(&mut self) {
        let led = self.0.led.get();
        // SAFETY: The LED is registered by the invariant. Unregistering flushes the work item before
        // it removes the sysfs files, so a late write can have queued it again, or started the blink
        // timer; nothing can do either once the files are gone.
        unsafe {
            ffi::led_classdev_unregister(led);
            kernel::bindings::timer_shutdown_sync((&raw mut (*led).blink_timer).cast());
            kernel::bindings::cancel_work_sync((&raw mut (*led).set_brightness_work).cast());
        }
    }
}
