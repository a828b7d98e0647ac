// SPDX-License-Identifier: GPL-2.0-only

//! Messages to an SPI peripheral.

use crate::wrappers::ffi;
use core::{mem, mem::MaybeUninit, ptr::NonNull};
use kernel::{
    error::to_result,
    prelude::*,
    sync::{new_mutex, Arc, Mutex, MutexGuard},
};

/// The most bytes in a [`Step`].
const MAX_STEP_BYTES: usize = 32;
/// The most steps in a message.
const MAX_STEPS: usize = 2;

/// # Invariants
///
/// The pointer is a device whose driver we are, so its controller is registered.
struct Attached(NonNull<ffi::spi_device>);

// SAFETY: The SPI core lets any thread use a device.
unsafe impl Send for Attached {}

/// DMA needs each to be an allocation of its own.
type Buffers = [KBox<[u8; MAX_STEP_BYTES]>; MAX_STEPS];

/// Empty from the unbind on, since the controller's driver may then go.
type Slot = Mutex<Option<Attached>>;

/// Keeps a [`Peripheral`] working until it is dropped.
pub(super) struct Attachment(Arc<Slot>);

impl Attachment {
    /// # Safety
    ///
    /// The caller is the driver of `spi`, and drops the attachment before it ceases to be.
    pub(super) unsafe fn new(spi: NonNull<ffi::spi_device>) -> Result<(Self, Peripheral)> {
        let buffer = || KBox::new([0; MAX_STEP_BYTES], GFP_KERNEL);
        let buffers = [buffer()?, buffer()?];
        // INVARIANT: By the caller's promise, since dropping the attachment empties the slot.
        let slot = Arc::pin_init(new_mutex!(Some(Attached(spi)), "ccb_spi"), GFP_KERNEL)?;
        Ok((Self(slot.clone()), Peripheral { slot, buffers }))
    }
}

impl Drop for Attachment {
    fn drop(&mut self) {
        *self.0.lock() = None;
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum ChipSelect {
    /// The controller's own, or none.
    Native,
    ActiveLowGpio,
    ActiveHighGpio,
}

/// What a peripheral and its controller are set up to do.
pub(crate) struct Abilities {
    pub(crate) chip_select: ChipSelect,
    /// Whether a [`Step`] can go with the chip select off. A driver that runs its own messages may
    /// ignore that, and a controller that needs its own chip select beside a GPIO one stalls.
    pub(crate) can_send_unselected: bool,
    /// Mode 0, with the high bit first and a data line each way.
    pub(crate) is_in_mode_0: bool,
    pub(crate) can_send: bool,
    pub(crate) can_receive: bool,
    pub(crate) min_hz: u32,
    pub(crate) max_step_bytes: usize,
}

pub(crate) enum Direction<'a> {
    Send(&'a [u8]),
    Receive(&'a mut [u8]),
}

/// One part of a message, which the SPI core calls a transfer.
pub(crate) struct Step<'a> {
    pub(crate) direction: Direction<'a>,
    /// Whether the chip select is active.
    pub(crate) selects: bool,
    pub(crate) hz: u32,
    /// From the last clock until the chip select may change.
    pub(crate) pause_ns: u16,
}

/// A peripheral. Every call may sleep, and fails with `ENODEV` once its driver is unbound.
pub(crate) struct Peripheral {
    slot: Arc<Slot>,
    buffers: Buffers,
}

fn delay(ns: u16) -> ffi::spi_delay {
    ffi::spi_delay {
        value: ns,
        unit: ffi::SPI_DELAY_UNIT_NSECS as u8,
    }
}

impl Peripheral {
    pub(crate) fn abilities(&self) -> Result<Abilities> {
        let slot = self.slot.lock();
        let spi = slot.as_ref().ok_or(ENODEV)?.0.as_ptr();
        // SAFETY: The device is valid by the invariant, and only its driver may change the mode.
        let mode = unsafe { (*spi).mode };
        // SAFETY: The device is valid, and its controller never changes.
        let controller = unsafe { (*spi).controller };
        // SAFETY: The controller is registered, so it is valid and this field is fixed.
        let flags = unsafe { (*controller).flags };
        // SAFETY: As above.
        let min_hz = unsafe { (*controller).min_speed_hz };
        // SAFETY: As above.
        let transfer_one = unsafe { (*controller).transfer_one };
        // SAFETY: As above.
        let set_cs = unsafe { (*controller).set_cs };
        let needs_own_chip_select =
            flags & ffi::CCB_SPI_CONTROLLER_GPIO_SS != 0 && set_cs.is_some();
        // SAFETY: The device is valid, and every device has room for a first chip select.
        let line = unsafe { ffi::ccb_helper_spi_get_csgpiod(spi, 0) };
        // SAFETY: The controller holds the line, or it is null, which gpiolib takes.
        let is_active_low = unsafe { ffi::gpiod_is_active_low(line) } > 0;
        Ok(Abilities {
            chip_select: match (line.is_null(), is_active_low) {
                (true, _) => ChipSelect::Native,
                (false, true) => ChipSelect::ActiveLowGpio,
                (false, false) => ChipSelect::ActiveHighGpio,
            },
            can_send_unselected: transfer_one.is_some() && !needs_own_chip_select,
            is_in_mode_0: mode & ffi::CCB_SPI_NOT_MODE_0 == 0,
            can_send: mode & ffi::CCB_SPI_NO_TX == 0 && flags & ffi::CCB_SPI_CONTROLLER_NO_TX == 0,
            can_receive: mode & ffi::CCB_SPI_NO_RX == 0
                && flags & ffi::CCB_SPI_CONTROLLER_NO_RX == 0,
            min_hz,
            // SAFETY: The device is valid, and its controller is registered.
            max_step_bytes: unsafe { ffi::ccb_helper_spi_max_transfer_size(spi) },
        })
    }

    /// Has the first clock come `ns` after the chip select, unless the device tree gives a time.
    pub(crate) fn set_default_setup_time(&mut self, ns: u16) -> Result {
        let slot = self.slot.lock();
        let spi = slot.as_ref().ok_or(ENODEV)?.0.as_ptr();
        // SAFETY: The device is valid, and the field is its driver's. The core reads it only during
        // a message, and we send none while the slot is locked.
        let setup = unsafe { &mut (*spi).cs_setup };
        if setup.value == 0 {
            *setup = delay(ns);
        }
        Ok(())
    }

    /// Has MOSI rest low, if the controller lets its devices choose.
    pub(crate) fn keep_mosi_low(&mut self) -> Result {
        let slot = self.slot.lock();
        let spi = slot.as_ref().ok_or(ENODEV)?.0.as_ptr();
        // SAFETY: The device is valid, and its controller never changes.
        let controller = unsafe { (*spi).controller };
        // SAFETY: The controller is registered, so it is valid and this field is fixed.
        if unsafe { (*controller).mode_bits } & ffi::CCB_SPI_MOSI_IDLE_LOW == 0 {
            return Ok(());
        }
        // SAFETY: The device is valid, the mode is its driver's, and no message of ours is running.
        unsafe { (*spi).mode |= ffi::CCB_SPI_MOSI_IDLE_LOW };
        // SAFETY: As above.
        to_result(unsafe { ffi::spi_setup(spi) })
    }

    pub(crate) fn take_turn(&mut self, sharing: Sharing) -> Result<Turn<'_>> {
        let slot = self.slot.lock();
        let spi = slot.as_ref().ok_or(ENODEV)?.0;
        // SAFETY: The device is valid, and its controller never changes.
        let controller = unsafe { (*spi.as_ptr()).controller };
        if sharing == Sharing::None {
            // SAFETY: The controller is registered.
            to_result(unsafe { ffi::spi_bus_lock(controller) })?;
        }
        // INVARIANT: The guard keeps the device attached, and the bus was just locked if need be.
        Ok(Turn {
            spi,
            controller,
            sharing,
            buffers: &mut self.buffers,
            _slot: slot,
        })
    }
}

/// When other peripherals get the bus during a [`Turn`].
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Sharing {
    BetweenMessages,
    None,
}

/// A run of messages.
///
/// # Invariants
///
/// `spi` is attached and on `controller`, whose bus we have locked if `sharing` is `None`.
pub(crate) struct Turn<'a> {
    spi: NonNull<ffi::spi_device>,
    controller: *mut ffi::spi_controller,
    sharing: Sharing,
    buffers: &'a mut Buffers,
    _slot: MutexGuard<'a, Option<Attached>>,
}

impl Drop for Turn<'_> {
    fn drop(&mut self) {
        if self.sharing == Sharing::None {
            // SAFETY: By the invariant the controller is registered, and this thread has its bus.
            unsafe { ffi::spi_bus_unlock(self.controller) };
        }
    }
}

impl Turn<'_> {
    /// Runs `steps` as one message.
    pub(crate) fn run<const N: usize>(&mut self, mut steps: [Step<'_>; N]) -> Result {
        const { assert!(N <= MAX_STEPS) };
        // SAFETY: Zeros are valid for this C structure, and are how its users start.
        let mut transfers: [ffi::spi_transfer; N] = unsafe { mem::zeroed() };
        for ((transfer, step), buffer) in transfers.iter_mut().zip(&steps).zip(&mut *self.buffers) {
            transfer.len = match &step.direction {
                Direction::Send(bytes) => {
                    let buffer = buffer.get_mut(..bytes.len()).ok_or_else(too_long)?;
                    buffer.copy_from_slice(bytes);
                    transfer.tx_buf = buffer.as_ptr().cast();
                    buffer.len() as u32
                }
                Direction::Receive(room) => {
                    let buffer = buffer.get_mut(..room.len()).ok_or_else(too_long)?;
                    transfer.rx_buf = buffer.as_mut_ptr().cast();
                    buffer.len() as u32
                }
            };
            transfer.set_cs_off(u32::from(!step.selects));
            transfer.bits_per_word = 8;
            transfer.speed_hz = step.hz;
            transfer.delay = delay(step.pause_ns);
        }

        let mut message = MaybeUninit::<ffi::spi_message>::uninit();
        let (message, list) = (message.as_mut_ptr(), transfers.as_mut_ptr());
        // SAFETY: This fills in the message, and links the `N` transfers to it. None of them moves.
        unsafe { ffi::ccb_helper_spi_message_init_with_transfers(message, list, N as u32) };
        let send = match self.sharing {
            Sharing::BetweenMessages => ffi::spi_sync,
            Sharing::None => ffi::spi_sync_locked,
        };
        // SAFETY: By the invariant the device is valid, and the bus locked just where the call needs
        // it. Each transfer has a buffer of `len` bytes from `kmalloc`, which nothing else uses until
        // the call returns, and the core is done with them then.
        to_result(unsafe { send(self.spi.as_ptr(), message) })?;

        for (step, buffer) in steps.iter_mut().zip(&*self.buffers) {
            if let Direction::Receive(room) = &mut step.direction {
                room.copy_from_slice(buffer.get(..room.len()).ok_or_else(too_long)?);
            }
        }
        Ok(())
    }
}

/// Linux 7.0 and before have no `EMSGSIZE` in the prelude.
fn too_long() -> Error {
    Error::from_errno(-(kernel::bindings::EMSGSIZE as c_int))
}
