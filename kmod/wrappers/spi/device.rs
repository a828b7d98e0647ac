// SPDX-License-Identifier: GPL-2.0-only

//! Messages to an SPI device.

use crate::wrappers::{devres::BoundGuard, ffi};
use core::{mem, mem::MaybeUninit, ptr::NonNull};
use kernel::{
    device::{Bound, Device},
    error::to_result,
    prelude::*,
};

pub(crate) const MAX_TRANSFER_BYTES: usize = 32;
/// The most transfers in a message.
const MAX_TRANSFERS: usize = 2;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum ChipSelect {
    /// The controller's own, or none.
    Native,
    ActiveLowGpio,
    ActiveHighGpio,
}

/// What a device and its controller are set up to do.
pub(crate) struct Capabilities {
    pub(crate) chip_select: ChipSelect,
    /// Whether [`Transfer::cs_off`] works. A driver that runs its own messages may ignore it, and a
    /// controller that needs its own chip select beside a GPIO one stalls.
    pub(crate) has_cs_off: bool,
    /// Mode 0, with the high bit first and a data line each way.
    pub(crate) is_in_mode_0: bool,
    pub(crate) can_send: bool,
    pub(crate) can_receive: bool,
    pub(crate) min_speed_hz: u32,
    pub(crate) max_transfer_size: usize,
    pub(crate) max_message_size: usize,
}

pub(crate) enum Buffer<'a> {
    Tx(&'a [u8]),
    Rx(&'a mut [u8]),
}

/// A `struct spi_transfer`: one part of a message.
pub(crate) struct Transfer<'a> {
    pub(crate) buffer: Buffer<'a>,
    pub(crate) cs_off: bool,
    pub(crate) speed_hz: u32,
    /// From the last clock until the chip select may change.
    pub(crate) delay_ns: u16,
}

/// A `struct spi_device`. Every call may sleep.
///
/// # Invariants
///
/// We are the driver of `spi` for as long as the guard exists, so `controller`, which is its
/// controller, stays registered.
pub(crate) struct SpiDevice {
    spi: NonNull<ffi::spi_device>,
    controller: *mut ffi::spi_controller,
    /// DMA needs each to be an allocation of its own.
    buffers: [KBox<[u8; MAX_TRANSFER_BYTES]>; MAX_TRANSFERS],
    effective_speed_hz: u32,
    _guard: BoundGuard,
}

// SAFETY: The SPI core lets any thread use a device. The bus lock is held only within a call.
unsafe impl Send for SpiDevice {}

fn delay(ns: u16) -> ffi::spi_delay {
    ffi::spi_delay {
        value: ns,
        unit: ffi::SPI_DELAY_UNIT_NSECS as u8,
    }
}

/// Reads a field of the controller that does not change once that is registered.
macro_rules! controller_field {
    ($self:ident.$field:ident) => {
        // SAFETY: By the invariant the controller is registered, so it is valid and this is fixed.
        unsafe { (*$self.controller).$field }
    };
}

impl SpiDevice {
    /// # Safety
    ///
    /// The caller is the driver of `spi`, and `dev` is the device embedded in that.
    pub(super) unsafe fn new(spi: NonNull<ffi::spi_device>, dev: &Device<Bound>) -> Result<Self> {
        let buffer = || KBox::new([0; MAX_TRANSFER_BYTES], GFP_KERNEL);
        // INVARIANT: By the caller's promise, and the guard holds up the unbind.
        Ok(Self {
            spi,
            // SAFETY: The device is valid, and its controller never changes.
            controller: unsafe { (*spi.as_ptr()).controller },
            buffers: [buffer()?, buffer()?],
            effective_speed_hz: 0,
            _guard: BoundGuard::new(dev)?,
        })
    }

    pub(crate) fn capabilities(&self) -> Capabilities {
        let spi = self.spi.as_ptr();
        // SAFETY: The device is valid by the invariant, and only its driver may change the mode.
        let mode = unsafe { (*spi).mode };
        let flags = controller_field!(self.flags);
        let needs_own_chip_select = flags & ffi::CCB_SPI_CONTROLLER_GPIO_SS != 0
            && controller_field!(self.set_cs).is_some();
        // SAFETY: The device is valid, and every device has room for a first chip select.
        let line = unsafe { ffi::ccb_helper_spi_get_csgpiod(spi, 0) };
        // SAFETY: The controller holds the line, or it is null, which gpiolib takes.
        let is_active_low = unsafe { ffi::gpiod_is_active_low(line) } > 0;
        Capabilities {
            chip_select: match (line.is_null(), is_active_low) {
                (true, _) => ChipSelect::Native,
                (false, true) => ChipSelect::ActiveLowGpio,
                (false, false) => ChipSelect::ActiveHighGpio,
            },
            has_cs_off: controller_field!(self.transfer_one).is_some() && !needs_own_chip_select,
            is_in_mode_0: mode & ffi::CCB_SPI_NOT_MODE_0 == 0,
            can_send: mode & ffi::CCB_SPI_NO_TX == 0 && flags & ffi::CCB_SPI_CONTROLLER_NO_TX == 0,
            can_receive: mode & ffi::CCB_SPI_NO_RX == 0
                && flags & ffi::CCB_SPI_CONTROLLER_NO_RX == 0,
            min_speed_hz: controller_field!(self.min_speed_hz),
            // SAFETY: The device is valid, and its controller is registered.
            max_transfer_size: unsafe { ffi::ccb_helper_spi_max_transfer_size(spi) },
            // SAFETY: The device is valid, and its controller is registered.
            max_message_size: unsafe { ffi::ccb_helper_spi_max_message_size(spi) },
        }
    }

    /// The clock of the latest transfer by the controller's own account. Many give none.
    pub(crate) fn effective_speed_hz(&self) -> Option<u32> {
        Some(self.effective_speed_hz).filter(|&hz| hz != 0)
    }

    /// Has the first clock come `ns` after the chip select, unless the device tree gives a time.
    pub(crate) fn set_default_setup_time(&mut self, ns: u16) {
        // SAFETY: The device is valid, and the field is its driver's. The core reads it only during
        // a message, and none of ours is running.
        let setup = unsafe { &mut (*self.spi.as_ptr()).cs_setup };
        if setup.value == 0 {
            *setup = delay(ns);
        }
    }

    /// Has MOSI rest low, if the controller lets its devices choose.
    pub(crate) fn keep_mosi_low(&mut self) -> Result {
        if controller_field!(self.mode_bits) & ffi::CCB_SPI_MOSI_IDLE_LOW == 0 {
            return Ok(());
        }
        // SAFETY: The device is valid, the mode is its driver's, and no message of ours is running.
        unsafe { (*self.spi.as_ptr()).mode |= ffi::CCB_SPI_MOSI_IDLE_LOW };
        // SAFETY: The device is valid, and no message of ours is running.
        to_result(unsafe { ffi::spi_setup(self.spi.as_ptr()) })
    }

    /// Runs `job` with no other device's message between its own.
    pub(crate) fn with_bus_lock(
        &mut self,
        job: impl FnOnce(&mut LockedBus<'_>) -> Result,
    ) -> Result {
        // SAFETY: The controller is registered by the invariant.
        to_result(unsafe { ffi::spi_bus_lock(self.controller) })?;
        let result = job(&mut LockedBus(self));
        // SAFETY: The controller is registered, and this thread has its bus lock.
        unsafe { ffi::spi_bus_unlock(self.controller) };
        result
    }

    /// Runs `transfers` as one message.
    pub(crate) fn sync<const N: usize>(&mut self, transfers: [Transfer<'_>; N]) -> Result {
        // SAFETY: `spi_sync` takes the bus lock itself.
        unsafe { self.sync_with(ffi::spi_sync, transfers) }
    }

    /// # Safety
    ///
    /// `send` is `spi_sync`, or `spi_sync_locked` if this thread has the bus lock.
    unsafe fn sync_with<const N: usize>(
        &mut self,
        send: unsafe extern "C" fn(*mut ffi::spi_device, *mut ffi::spi_message) -> c_int,
        mut transfers: [Transfer<'_>; N],
    ) -> Result {
        const { assert!(N <= MAX_TRANSFERS) };
        // SAFETY: Zeros are valid for this C structure, and are how its users start.
        let mut list: [ffi::spi_transfer; N] = unsafe { mem::zeroed() };
        for ((raw, transfer), dma) in list.iter_mut().zip(&transfers).zip(&mut self.buffers) {
            raw.len = match &transfer.buffer {
                Buffer::Tx(bytes) => {
                    let dma = dma.get_mut(..bytes.len()).ok_or_else(too_long)?;
                    dma.copy_from_slice(bytes);
                    raw.tx_buf = dma.as_ptr().cast();
                    dma.len() as u32
                }
                Buffer::Rx(room) => {
                    let dma = dma.get_mut(..room.len()).ok_or_else(too_long)?;
                    raw.rx_buf = dma.as_mut_ptr().cast();
                    dma.len() as u32
                }
            };
            raw.set_cs_off(transfer.cs_off.into());
            raw.bits_per_word = 8;
            raw.speed_hz = transfer.speed_hz;
            raw.delay = delay(transfer.delay_ns);
        }

        let mut message = MaybeUninit::<ffi::spi_message>::uninit();
        let (message, first) = (message.as_mut_ptr(), list.as_mut_ptr());
        // SAFETY: This fills in the message, and links the `N` transfers to it. None of them moves.
        unsafe { ffi::ccb_helper_spi_message_init_with_transfers(message, first, N as u32) };
        // SAFETY: The device is valid by the invariant, and the caller vouches for the bus lock. Each
        // transfer has a buffer of `len` bytes from `kmalloc`, which nothing else uses until the
        // call returns, and the core is done with them then.
        to_result(unsafe { send(self.spi.as_ptr(), message) })?;

        self.effective_speed_hz = list.last().map_or(0, |raw| raw.effective_speed_hz);
        for (transfer, dma) in transfers.iter_mut().zip(&self.buffers) {
            if let Buffer::Rx(room) = &mut transfer.buffer {
                room.copy_from_slice(dma.get(..room.len()).ok_or_else(too_long)?);
            }
        }
        Ok(())
    }
}

/// # Invariants
///
/// This thread has the bus lock of the device's controller.
pub(crate) struct LockedBus<'a>(&'a mut SpiDevice);

impl LockedBus<'_> {
    /// Runs `transfer` as one message.
    pub(crate) fn sync(&mut self, transfer: Transfer<'_>) -> Result {
        // SAFETY: We have the bus lock by the invariant.
        unsafe { self.0.sync_with(ffi::spi_sync_locked, [transfer]) }
    }
}

/// Linux 7.0 and before have no `EMSGSIZE` in the prelude.
fn too_long() -> Error {
    Error::from_errno(-(kernel::bindings::EMSGSIZE as c_int))
}
