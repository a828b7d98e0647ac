// SPDX-License-Identifier: GPL-2.0-only

//! An SPI controller that we provide.

#![warn(clippy::multiple_unsafe_ops_per_block)]

use crate::wrappers::ffi;
use core::{ptr, ptr::NonNull, slice};
use kernel::{
    device::{property::FwNode, Device},
    error::{from_result, to_result},
    prelude::*,
    sync::aref::ARef,
};

/// What clocks a controller's bytes, in mode 0. It may sleep.
pub(crate) trait Shifter: Send + Sync + 'static {
    /// Sends `byte` with the high bit first. Returns what came in, if `listens`.
    fn shift(&self, byte: u8, listens: bool, hz: u32) -> Result<u8>;
}

/// How a controller appears.
pub(crate) struct Description<'a> {
    pub(crate) parent: &'a Device,
    pub(crate) node: &'a FwNode,
    pub(crate) bus_number: i16,
    pub(crate) min_hz: u32,
    /// Its driver runs the messages, and not the core. It then refuses them all.
    pub(crate) runs_own_messages: bool,
    /// As on DesignWare's, no bit is clocked unless its own chip select is on.
    pub(crate) needs_chip_select: bool,
}

/// A registered controller.
///
/// # Invariants
///
/// The controller is registered, and its driver data points at the shifter.
pub(crate) struct Controller<T: Shifter> {
    raw: NonNull<ffi::spi_controller>,
    _shifter: KBox<T>,
    _device: ARef<Device>,
    _node: ARef<FwNode>,
}

// SAFETY: Any thread may unregister a controller, and `T` is `Send`.
unsafe impl<T: Shifter> Send for Controller<T> {}

impl<T: Shifter> Controller<T> {
    /// The parent must be being probed.
    pub(crate) fn register(description: Description<'_>, shifter: T) -> Result<Self> {
        let shifter = KBox::new(shifter, GFP_KERNEL)?;
        let parent = ptr::from_ref(description.parent).cast_mut().cast();
        // SAFETY: `Device` is transparent over a valid `struct device`.
        let raw = unsafe { ffi::__devm_spi_alloc_controller(parent, 0, false) };
        let mut raw = NonNull::new(raw).ok_or(ENOMEM)?;
        // SAFETY: The controller is new, and nothing else uses it until it is registered.
        let controller = unsafe { raw.as_mut() };
        controller.bus_num = description.bus_number;
        controller.num_chipselect = 2;
        controller.mode_bits = ffi::CCB_SPI_CS_HIGH | ffi::CCB_SPI_NOT_MODE_0;
        controller.min_speed_hz = description.min_hz;
        controller.use_gpio_descriptors = true;
        match description.runs_own_messages {
            true => controller.transfer_one_message = Some(Self::refuse_message),
            false => controller.transfer_one = Some(Self::transfer_one),
        }
        if description.needs_chip_select {
            controller.flags = ffi::CCB_SPI_CONTROLLER_GPIO_SS;
            controller.set_cs = Some(Self::set_chip_select);
        }
        let dev = &raw mut controller.dev;
        // SAFETY: The device is initialised, and `FwNode` is transparent over a node that we keep.
        unsafe { ffi::device_set_node(dev, ptr::from_ref(description.node).cast_mut().cast()) };
        // SAFETY: The device is initialised, and its driver data is ours.
        unsafe { ffi::ccb_helper_dev_set_drvdata(dev, ptr::from_ref(&*shifter).cast_mut().cast()) };
        // SAFETY: The device is initialised, and the parent holds a reference to it.
        let device = unsafe { Device::get_device(dev.cast()) };
        // SAFETY: The controller is filled in, and the shifter outlives the registration.
        to_result(unsafe { ffi::spi_register_controller(raw.as_ptr()) })?;
        // INVARIANT: Just registered.
        Ok(Self {
            raw,
            _shifter: shifter,
            _device: device,
            _node: description.node.into(),
        })
    }

    /// # Safety
    ///
    /// The SPI core calls this, for a controller that [`Self::register`] made.
    unsafe extern "C" fn transfer_one(
        controller: *mut ffi::spi_controller,
        _: *mut ffi::spi_device,
        transfer: *mut ffi::spi_transfer,
    ) -> c_int {
        // SAFETY: The controller is valid, and this makes no reference.
        let dev = unsafe { &raw const (*controller).dev };
        // SAFETY: Its device is valid.
        let shifter = unsafe { ffi::ccb_helper_dev_get_drvdata(dev) };
        // SAFETY: The driver data is the shifter, which lives while the core can call us.
        let shifter = unsafe { &*shifter.cast::<T>() };
        // SAFETY: The transfer is ours until we return.
        let transfer = unsafe { &*transfer };
        let (sent, received) = (transfer.tx_buf.cast::<u8>(), transfer.rx_buf.cast::<u8>());
        let len = transfer.len as usize;
        // SAFETY: The controller is registered, so it is valid and this field is fixed.
        let needs_chip_select = unsafe { (*controller).set_cs }.is_some();
        from_result(|| {
            if needs_chip_select && transfer.cs_off() != 0 {
                return Err(ETIMEDOUT);
            }
            for i in 0..len {
                let mut byte = 0;
                if !sent.is_null() {
                    // SAFETY: A buffer that is not null has `len` bytes. The two may be one, so
                    // each slice ends with its statement.
                    byte = unsafe { slice::from_raw_parts(sent, len)[i] };
                }
                let byte = shifter.shift(byte, !received.is_null(), transfer.speed_hz)?;
                if !received.is_null() {
                    // SAFETY: As above.
                    unsafe { slice::from_raw_parts_mut(received, len)[i] = byte };
                }
            }
            Ok(0)
        })
    }

    /// It goes to no pin.
    extern "C" fn set_chip_select(_: *mut ffi::spi_device, _: bool) {}

    extern "C" fn refuse_message(_: *mut ffi::spi_controller, _: *mut ffi::spi_message) -> c_int {
        EIO.to_errno()
    }
}

impl<T: Shifter> Drop for Controller<T> {
    fn drop(&mut self) {
        // SAFETY: The controller is registered by the invariant, and we hold a reference to it.
        unsafe { ffi::spi_unregister_controller(self.raw.as_ptr()) };
    }
}
