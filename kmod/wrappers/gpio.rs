// SPDX-License-Identifier: GPL-2.0-only

//! GPIO lines that we use.

use super::{
    device::{raw_device, raw_node},
    ffi,
};
use core::ptr::NonNull;
use kernel::{
    bindings,
    device::{property::FwNode, Device},
    error::{from_err_ptr, to_result},
    prelude::*,
    sync::aref::ARef,
};

/// How a line starts.
pub(crate) enum Direction {
    Input,
    /// An output at this logical level.
    Output(bool),
}

/// A requested line. Levels are logical, and every call may sleep.
///
/// # Invariants
///
/// The pointer is a descriptor that we requested and have not put. That keeps it allocated even
/// after its controller is removed, when calls fail with `ENODEV`.
pub(crate) struct Desc(NonNull<ffi::gpio_desc>);

// SAFETY: gpiolib lets any thread use and put a descriptor.
unsafe impl Send for Desc {}

impl Desc {
    /// Requests for `dev`, which is being probed, the line of the property `NAME-gpios` of its
    /// node or of one below that. `None` if the node lacks the property.
    pub(crate) fn get(
        dev: &Device,
        node: &FwNode,
        name: &CStr,
        direction: Direction,
        label: &CStr,
    ) -> Result<Option<Self>> {
        let flags = match direction {
            Direction::Input => ffi::gpiod_flags_GPIOD_IN,
            Direction::Output(false) => ffi::gpiod_flags_GPIOD_OUT_LOW,
            Direction::Output(true) => ffi::gpiod_flags_GPIOD_OUT_HIGH,
        };
        // A line that the boot tree names twice is given only to a device, and the managed call is
        // the only one that takes both a device and a node.
        // SAFETY: The device and the node are valid, and both strings are C strings. gpiolib copies
        // the label.
        let desc = from_err_ptr(unsafe {
            ffi::devm_fwnode_gpiod_get_index(
                raw_device(dev).cast(),
                raw_node(node).cast(),
                name.as_char_ptr(),
                0,
                flags,
                label.as_char_ptr(),
            )
        });
        let desc = match desc {
            Err(error) if error == ENOENT => return Ok(None),
            desc => desc?,
        };
        // SAFETY: The device manages the descriptor, as of the call above.
        unsafe { ffi::devm_gpiod_unhinge(raw_device(dev).cast(), desc) };
        // INVARIANT: The request succeeded, and now nobody else will put it.
        Ok(NonNull::new(desc).map(Self))
    }

    #[inline]
    pub(crate) fn set(&self, level: bool) -> Result {
        // SAFETY: The descriptor is valid by the invariant.
        match unsafe { ffi::gpiod_set_value_cansleep(self.0.as_ptr(), level.into()) } {
            0 => Ok(()),
            error => to_result(error),
        }
    }

    pub(crate) fn level(&self) -> Result<bool> {
        // SAFETY: The descriptor is valid by the invariant.
        let level = unsafe { ffi::gpiod_get_value_cansleep(self.0.as_ptr()) };
        to_result(level).map(|()| level != 0)
    }

    /// Returns once earlier writes have reached the controller, since a read cannot overtake them.
    /// A controller that cannot read its outputs leaves no way to wait, so that is no error.
    #[inline]
    pub(crate) fn read_back(&self) {
        // SAFETY: The descriptor is valid by the invariant.
        unsafe { ffi::gpiod_get_raw_value_cansleep(self.0.as_ptr()) };
    }

    /// Whether gpiolib lets other devices vote on the line's level.
    #[cfg(not(BEFORE_7_0))]
    pub(crate) fn is_shared(&self) -> bool {
        // SAFETY: The descriptor is valid by the invariant.
        unsafe { ffi::gpiod_is_shared(self.0.as_ptr()) }
    }

    /// Linux 6.18 shares no lines.
    #[cfg(BEFORE_7_0)]
    pub(crate) fn is_shared(&self) -> bool {
        false
    }

    pub(super) fn is_active_low(&self) -> bool {
        // SAFETY: The descriptor is valid by the invariant.
        unsafe { ffi::gpiod_is_active_low(self.0.as_ptr()) > 0 }
    }

    pub(super) fn irq(&self) -> Result<u32> {
        // SAFETY: The descriptor is valid by the invariant.
        let irq = unsafe { ffi::gpiod_to_irq(self.0.as_ptr()) };
        to_result(irq).map(|()| irq as u32)
    }
}

impl Drop for Desc {
    fn drop(&mut self) {
        // SAFETY: By the invariant we hold the request, and this is its last use.
        unsafe { ffi::gpiod_put(self.0.as_ptr()) }
    }
}

/// Has a device suspend before a line's controller, and resume after it.
pub(crate) struct SleepOrder {
    consumer: ARef<Device>,
    /// `None` if the driver core refused, as it does where that would make a cycle.
    supplier: Option<ARef<Device>>,
}

impl SleepOrder {
    pub(crate) fn new(consumer: &Device, line: &Desc) -> Self {
        // SAFETY: The descriptor is valid by its invariant.
        let controller = unsafe { ffi::gpiod_to_gpio_device(line.0.as_ptr()) };
        // SAFETY: The descriptor holds a reference to its controller.
        let device = unsafe { ffi::gpio_device_to_device(controller) };
        // SAFETY: That reference keeps the controller's device valid.
        let supplier = unsafe { Device::get_device(device.cast()) };
        let (from, to) = (raw_device(consumer), raw_device(&supplier));
        // SAFETY: Both devices are valid.
        let link = unsafe { bindings::device_link_add(from, to, ffi::CCB_DL_FLAG_STATELESS) };
        Self {
            consumer: consumer.into(),
            supplier: (!link.is_null()).then_some(supplier),
        }
    }
}

impl Drop for SleepOrder {
    fn drop(&mut self) {
        if let Some(supplier) = &self.supplier {
            // SAFETY: Both devices are valid. The link is looked up, so it may be gone already.
            unsafe {
                bindings::device_link_remove(
                    raw_device(&self.consumer).cast(),
                    raw_device(supplier),
                )
            };
        }
    }
}
