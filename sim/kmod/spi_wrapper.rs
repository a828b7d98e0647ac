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

    /// Leaves MOSI at this level.
    fn idle(&self, level: bool) -> Result;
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
    /// As spi-gpio does, it runs as fast as it can.
    pub(crate) ignores_speed: bool,
    /// MOSI rests high, unless a device asks for `SPI_MOSI_IDLE_LOW`.
    pub(crate) mosi_idles_high: bool,
    /// A message has [`SHORT_MESSAGE_BYTES`] at most.
    pub(crate) has_short_messages: bool,
}

const SHORT_MESSAGE_BYTES: usize = 7;
/// The top clock of most chips.
const FLAT_OUT_HZ: u32 = 3_125_000;

/// A controller's driver data.
struct Data<T> {
    shifter: T,
    needs_chip_select: bool,
    ignores_speed: bool,
    mosi_idles_high: bool,
}

/// A registered controller.
///
/// # Invariants
///
/// The controller is registered, and its driver data points at the `Data`.
pub(crate) struct Controller<T: Shifter> {
    raw: NonNull<ffi::spi_controller>,
    _data: KBox<Data<T>>,
    _device: ARef<Device>,
    _node: ARef<FwNode>,
}

// SAFETY: Any thread may unregister a controller, and `T` is `Send`.
unsafe impl<T: Shifter> Send for Controller<T> {}

impl<T: Shifter> Controller<T> {
    /// The parent must be being probed.
    pub(crate) fn register(description: Description<'_>, shifter: T) -> Result<Self> {
        let data = Data {
            shifter,
            needs_chip_select: description.needs_chip_select,
            ignores_speed: description.ignores_speed,
            mosi_idles_high: description.mosi_idles_high,
        };
        let data = KBox::new(data, GFP_KERNEL)?;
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
        if description.mosi_idles_high {
            controller.mode_bits |= ffi::CCB_SPI_MOSI_IDLE_LOW;
        }
        if description.has_short_messages {
            controller.max_message_size = Some(Self::max_message_size);
        }
        let dev = &raw mut controller.dev;
        // SAFETY: The device is initialised, and `FwNode` is transparent over a node that we keep.
        unsafe { ffi::device_set_node(dev, ptr::from_ref(description.node).cast_mut().cast()) };
        // SAFETY: The device is initialised, and its driver data is ours.
        unsafe { ffi::ccb_helper_dev_set_drvdata(dev, ptr::from_ref(&*data).cast_mut().cast()) };
        // SAFETY: The device is initialised, and the parent holds a reference to it.
        let device = unsafe { Device::get_device(dev.cast()) };
        // SAFETY: The controller is filled in, and its data outlives the registration.
        to_result(unsafe { ffi::spi_register_controller(raw.as_ptr()) })?;
        // INVARIANT: Just registered.
        Ok(Self {
            raw,
            _data: data,
            _device: device,
            _node: description.node.into(),
        })
    }

    /// # Safety
    ///
    /// The SPI core calls this, for a controller that [`Self::register`] made.
    unsafe extern "C" fn transfer_one(
        controller: *mut ffi::spi_controller,
        spi: *mut ffi::spi_device,
        transfer: *mut ffi::spi_transfer,
    ) -> c_int {
        // SAFETY: The controller is valid, and this makes no reference.
        let dev = unsafe { &raw const (*controller).dev };
        // SAFETY: Its device is valid.
        let data = unsafe { ffi::ccb_helper_dev_get_drvdata(dev) };
        // SAFETY: The driver data is the `Data`, which lives while the core can call us.
        let data = unsafe { &*data.cast::<Data<T>>() };
        // SAFETY: The transfer is ours until we return.
        let transfer = unsafe { &*transfer };
        let (sent, received) = (transfer.tx_buf.cast::<u8>(), transfer.rx_buf.cast::<u8>());
        let len = transfer.len as usize;
        let hz = if data.ignores_speed {
            FLAT_OUT_HZ
        } else {
            transfer.speed_hz
        };
        // SAFETY: The device is valid, and its mode does not change during its message.
        let mode = unsafe { (*spi).mode };
        from_result(|| {
            if data.needs_chip_select && transfer.cs_off() != 0 {
                return Err(ETIMEDOUT);
            }
            for i in 0..len {
                let mut byte = 0;
                if !sent.is_null() {
                    // SAFETY: A buffer that is not null has `len` bytes. The two may be one, so
                    // each slice ends with its statement.
                    byte = unsafe { slice::from_raw_parts(sent, len)[i] };
                }
                let byte = data.shifter.shift(byte, !received.is_null(), hz)?;
                if !received.is_null() {
                    // SAFETY: This buffer has `len` bytes too, and no other slice of it exists.
                    unsafe { slice::from_raw_parts_mut(received, len)[i] = byte };
                }
            }
            if data.mosi_idles_high {
                data.shifter.idle(mode & ffi::CCB_SPI_MOSI_IDLE_LOW == 0)?;
            }
            Ok(0)
        })
    }

    extern "C" fn max_message_size(_: *mut ffi::spi_device) -> usize {
        SHORT_MESSAGE_BYTES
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
