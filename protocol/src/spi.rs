// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! The transport that has an SPI controller clock the bits.
//!
//! The controller runs in mode 0, with SCLK on CL, MOSI on DI and MISO on DO. Few can send the low
//! bit first, so every byte is reversed here.

use super::bus::{Clock, DO_SAMPLE_NS};
use super::layout::Layout;
use super::packet::{Packet, MAX_TRANSFER_BITS};
use super::time::{duration_from_nanos, Instant};
use super::transport::{Transport, RESET_HOLD_NS};
use core::fmt;
use core::time::Duration;

/// The most bytes that follow an address.
pub const MAX_TRANSFER_BYTES: usize = MAX_TRANSFER_BITS / 8;

/// What is clocked while CE is high.
#[derive(Debug)]
pub enum Data<'a> {
    /// Bytes for DI.
    Out(&'a [u8]),
    /// Room for the bytes from DO.
    In(&'a mut [u8]),
}

/// An SPI controller, the lines beside it, and time. Bytes go with the high bit first.
pub trait Link {
    /// Why the controller or a line failed.
    type Error;

    /// Sends `address` with CE low, and then clocks `data` at `data_hz` with CE high. Each edge of
    /// CE is at least the chips' shortest pulse away from those of CL.
    fn transfer(&mut self, address: u8, data: Data<'_>, data_hz: u32) -> Result<(), Self::Error>;

    /// Sends a byte of zeros with CE low, which no chip acts on.
    fn send_zeros(&mut self) -> Result<(), Self::Error>;

    /// The level of DO while CE is low.
    fn data_out(&mut self) -> Result<bool, Self::Error>;

    /// Asserts or releases RES or INH of the chip with this index.
    fn set_reset(&mut self, chip: usize, asserted: bool) -> Result<(), Self::Error>;

    /// Waits at least `ns`.
    fn delay_ns(&mut self, ns: u32);

    /// Monotonic time.
    fn now_ns(&mut self) -> u64;
}

/// The clock of a key read on a bus whose writes have `clock`. DO has half a period to settle.
pub fn read_clock(clock: Clock) -> Clock {
    Clock::new(clock.hz(), DO_SAMPLE_NS)
}

/// A transfer that an SPI controller cannot send.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct NotWholeBytes {
    /// Which, counted from 1.
    transfer: usize,
    bits: usize,
}

impl fmt::Display for NotWholeBytes {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { transfer, bits } = self;
        write!(
            f,
            "transfer {transfer} has {bits} bits, and SPI sends only whole bytes"
        )
    }
}

/// Checks that every transfer of `layout` is whole bytes.
pub fn check(layout: &Layout) -> Result<(), NotWholeBytes> {
    let mut lengths = (1..).zip(layout.transfers().map(|transfer| transfer.bit_count()));
    match lengths.find(|(_, bits)| bits % 8 != 0) {
        Some((transfer, bits)) => Err(NotWholeBytes { transfer, bits }),
        None => Ok(()),
    }
}

/// A bus master, for layouts that pass [`check`].
#[derive(Debug)]
pub struct SpiBus<L> {
    /// The controller and its lines.
    pub link: L,
    clock: Clock,
    /// Many controllers leave MOSI at the last bit that they sent.
    di_may_be_high: bool,
    must_lower_di: bool,
}

impl<L: Link> SpiBus<L> {
    /// `link` sends its addresses at `clock` too.
    pub fn new(link: L, clock: Clock) -> Self {
        Self {
            link,
            clock,
            di_may_be_high: false,
            must_lower_di: false,
        }
    }
}

impl<L: Link> Transport for SpiBus<L> {
    type Error = L::Error;

    fn write(&mut self, address: u8, packet: &Packet) -> Result<(), L::Error> {
        let mut room = [0; MAX_TRANSFER_BYTES];
        for (reversed, byte) in room.iter_mut().zip(packet.bytes()) {
            *reversed = byte.reverse_bits();
        }
        let data = Data::Out(room.get(..packet.bytes().len()).unwrap_or_default());
        self.di_may_be_high = true;
        self.link
            .transfer(address.reverse_bits(), data, self.clock.hz())
    }

    fn read(&mut self, address: u8) -> Result<u32, L::Error> {
        let (mut bytes, hz) = ([0; 4], read_clock(self.clock).hz());
        self.link
            .transfer(address.reverse_bits(), Data::In(&mut bytes), hz)?;
        Ok(u32::from_be_bytes(bytes).reverse_bits())
    }

    /// Waits twice as long as for a bit of a read, as the bit-banged bus does.
    fn settle(&mut self) -> Result<(), L::Error> {
        if self.must_lower_di {
            self.link.send_zeros()?;
            (self.di_may_be_high, self.must_lower_di) = (false, false);
        }
        self.link
            .delay_ns(read_clock(self.clock).duration_ns(1) as u32);
        Ok(())
    }

    fn data_out(&mut self) -> Result<bool, L::Error> {
        self.link.data_out()
    }

    fn set_reset(&mut self, chip: usize, asserted: bool) -> Result<(), L::Error> {
        self.link.delay_ns(RESET_HOLD_NS);
        self.link.set_reset(chip, asserted)
    }

    /// A chip that has had nothing from us may have no power yet, and gets no clock either.
    fn forget_levels(&mut self) {
        self.must_lower_di = self.di_may_be_high;
    }

    fn time_to_send(&mut self, bits: u32) -> Result<Duration, L::Error> {
        Ok(duration_from_nanos(self.clock.duration_ns(bits as usize)))
    }

    fn now(&mut self) -> Instant {
        Instant::from_nanos(self.link.now_ns())
    }
}
