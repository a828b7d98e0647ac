// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! The seam to the wire. What is above it deals in transfers, and knows nothing of pins.

use super::packet::Packet;
use super::time::Instant;
use core::time::Duration;

/// The most chips on one bus.
pub const MAX_CHIPS: usize = 8;
/// The time within which the datasheets want a whole frame.
pub const FRAME_LIMIT: Duration = Duration::from_millis(30);
/// How long RES stays low after the last transfer (t2 of the LC75852).
pub const RESET_HOLD_NS: u32 = 10_000;

/// A way to reach the chips of one bus. Each method keeps the datasheets' timing by itself.
pub trait Transport {
    /// Why the wire failed.
    type Error;

    /// Writes one transfer.
    fn write(&mut self, address: u8, packet: &Packet) -> Result<(), Self::Error>;

    /// Reads the keys: `X KD1 … KD30 SA`, with X in bit 0.
    fn read(&mut self, address: u8) -> Result<u32, Self::Error>;

    /// Brings the bus to rest, and waits until DO shows whether a read is requested.
    fn settle(&mut self) -> Result<(), Self::Error>;

    /// The level of DO, which is low for a request.
    fn data_out(&mut self) -> Result<bool, Self::Error>;

    /// Asserts or releases RES or INH of the chip with this index, [`RESET_HOLD_NS`] after the last
    /// transfer at the soonest.
    fn set_reset(&mut self, chip: usize, asserted: bool) -> Result<(), Self::Error>;

    /// Forgets the state of the wire, for when something else may have changed it.
    fn forget_levels(&mut self);

    /// The least time that clocking out this many bits really takes.
    fn time_to_send(&mut self, bits: u32) -> Result<Duration, Self::Error>;

    /// The time, by the clock that the wire's waits follow.
    fn now(&mut self) -> Instant;
}
