// SPDX-License-Identifier: GPL-2.0-only

//! GPIO lines that we use.

use super::{
    device::{bus_name_of, parent_of, raw_device, raw_node},
    devres::BoundGuard,
    ffi,
};
use core::ptr::NonNull;
use kernel::{
    device::{property::FwNode, Bound, Device},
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
/// `raw` is a managed descriptor, which the guard keeps from being put. It stays allocated even after
/// its controller is removed, when calls fail with `ENODEV`.
pub(crate) struct Desc {
    raw: NonNull<ffi::gpio_desc>,
    _guard: BoundGuard,
}

// SAFETY: gpiolib lets any thread use a descriptor.
unsafe impl Send for Desc {}

impl Desc {
    /// Requests for `dev` the line of the property `NAME-gpios` of its node or of one below that.
    /// `None` if the node lacks the property.
    pub(crate) fn get(
        dev: &Device<Bound>,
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
        let raw = match desc {
            Err(error) if error == ENOENT => return Ok(None),
            desc => NonNull::new(desc?).ok_or(ENODEV)?,
        };
        let guard = BoundGuard::new(dev)?;
        // INVARIANT: The guard was made after the request.
        Ok(Some(Self { raw, _guard: guard }))
    }

    #[inline]
    pub(crate) fn set(&self, level: bool) -> Result {
        // SAFETY: The descriptor is valid by the invariant.
        match unsafe { ffi::gpiod_set_value_cansleep(self.raw.as_ptr(), level.into()) } {
            0 => Ok(()),
            error => to_result(error),
        }
    }

    /// Sets two lines, in one write if they are on one controller that can.
    pub(crate) fn set_both(lines: [&Self; 2], levels: [bool; 2]) -> Result {
        let mut descs = lines.map(|line| line.raw.as_ptr());
        let mut bitmap = c_ulong::from(levels[0]) | (c_ulong::from(levels[1]) << 1);
        let (descs, no_info) = (descs.as_mut_ptr(), core::ptr::null_mut());
        // SAFETY: There are two descriptors, valid by the invariant, and a bit for each.
        to_result(unsafe { ffi::gpiod_set_array_value_cansleep(2, descs, no_info, &mut bitmap) })
    }

    pub(crate) fn level(&self) -> Result<bool> {
        // SAFETY: The descriptor is valid by the invariant.
        let level = unsafe { ffi::gpiod_get_value_cansleep(self.raw.as_ptr()) };
        to_result(level).map(|()| level != 0)
    }

    /// Returns once earlier writes have reached the controller, since a read cannot overtake them.
    /// A controller that cannot read its outputs leaves no way to wait, so that is no error.
    #[inline]
    pub(crate) fn read_back(&self) {
        // SAFETY: The descriptor is valid by the invariant.
        unsafe { ffi::gpiod_get_raw_value_cansleep(self.raw.as_ptr()) };
    }

    /// Whether gpiolib lets other devices vote on the line's level.
    #[cfg(not(BEFORE_7_0))]
    pub(crate) fn is_shared(&self) -> bool {
        // SAFETY: The descriptor is valid by the invariant.
        unsafe { ffi::gpiod_is_shared(self.raw.as_ptr()) }
    }

    /// Linux 6.18 shares no lines.
    #[cfg(BEFORE_7_0)]
    pub(crate) fn is_shared(&self) -> bool {
        false
    }

    pub(super) fn is_active_low(&self) -> bool {
        // SAFETY: The descriptor is valid by the invariant.
        unsafe { ffi::gpiod_is_active_low(self.raw.as_ptr()) > 0 }
    }

    pub(super) fn irq(&self) -> Result<u32> {
        // SAFETY: The descriptor is valid by the invariant.
        let irq = unsafe { ffi::gpiod_to_irq(self.raw.as_ptr()) };
        to_result(irq).map(|()| irq as u32)
    }

    /// Whether the line's controller is behind a slow bus.
    pub(crate) fn can_sleep(&self) -> bool {
        // SAFETY: The descriptor is valid by the invariant.
        unsafe { ffi::gpiod_cansleep(self.raw.as_ptr()) > 0 }
    }

    /// Whether it is on I2C or SPI, where a write returns only once the expander has it. That a
    /// controller can sleep is not enough: gpiolib's proxy does, and so do some that are memory.
    pub(crate) fn is_on_an_expander(&self) -> bool {
        let mut ancestry = core::iter::successors(Some(self.controller()), |dev| parent_of(dev));
        let is_serial = |bus: &CStr| matches!(bus.to_bytes(), b"i2c" | b"spi");
        self.can_sleep() && ancestry.any(|dev| bus_name_of(&dev).is_some_and(is_serial))
    }

    /// The `gpiochipN` device.
    pub(crate) fn controller(&self) -> ARef<Device> {
        // SAFETY: The descriptor is valid by the invariant.
        let controller = unsafe { ffi::gpiod_to_gpio_device(self.raw.as_ptr()) };
        // SAFETY: The descriptor holds a reference to its controller.
        let device = unsafe { ffi::gpio_device_to_device(controller) };
        // SAFETY: That reference keeps the controller's device valid.
        unsafe { Device::get_device(device.cast()) }
    }
}
