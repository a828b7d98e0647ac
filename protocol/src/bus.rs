// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! The transport that bit-bangs the bus, over any pins.
//!
//! CL rests low. A write to a GPIO block may reach the pin after the call returns, so each is
//! followed by a read-back, and every wait runs from the end of that to the start of the next
//! write. The timing then holds however fast the calls are, and a late edge only slows the clock.

use super::packet::Packet;
use super::time::{duration_from_nanos, nanos_of, Instant};
use super::transport::{self, Transport, RESET_HOLD_NS};
use core::ops::RangeInclusive;
use core::time::Duration;

pub use transport::MAX_CHIPS;

/// The default clock, kind to ribbon cables and level shifters.
pub const DEFAULT_CLOCK_HZ: u32 = 500_000;
/// The clocks that may be asked for. One above a chip's limit is clamped.
pub const CLOCK_RANGE_HZ: RangeInclusive<u32> = 1_000..=u32::MAX;
/// How long the chip may take to change DO.
pub const DO_DELAY_NS: u32 = 1_500;
/// How long DO is given before it is sampled: the chip's delay, and then time for a weak pull-up
/// to charge a cable.
pub const DO_SAMPLE_NS: u32 = 5_000;
/// [`transport::FRAME_LIMIT`] in nanoseconds.
pub const FRAME_LIMIT_NS: u64 = transport::FRAME_LIMIT.as_nanos() as u64;

const ADDRESS_BITS: u8 = 8;
const READ_BITS: u32 = 32;

/// A line into the chips.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Line {
    /// Chip enable.
    Ce,
    /// The clock.
    Cl,
    /// Data into the chip.
    Di,
    /// RES or INH of the chip with this index; `true` holds the chip in reset.
    Reset(usize),
}

/// The pins of one bus, and time. Levels are those at the chip.
pub trait Pins {
    /// Why a pin could not be set or read.
    type Error;

    /// Sets a line.
    fn set(&mut self, line: Line, level: bool) -> Result<(), Self::Error>;

    /// Reads a line that was just set, and so waits until the write has reached the pin. Pins whose
    /// writes are never late need not. The level is of no use, and a line may not be readable.
    fn read_back(&mut self, _line: Line) {}

    /// Lowers CL and sets DI, in any order, and returns once both pins have their levels. Pins that
    /// are slow to reach do well to make that one write.
    #[inline]
    fn lower_clock_and_set_data(&mut self, di: bool) -> Result<(), Self::Error> {
        drive(self, Line::Cl, false)?;
        drive(self, Line::Di, di)
    }

    /// Reads DO.
    fn data_out(&mut self) -> Result<bool, Self::Error>;

    /// Waits at least `ns`.
    fn delay_ns(&mut self, ns: u32);

    /// Monotonic time.
    fn now_ns(&mut self) -> u64;
}

/// Sets a line, and returns once the pin has the level.
#[inline]
pub fn drive<P: Pins + ?Sized>(pins: &mut P, line: Line, level: bool) -> Result<(), P::Error> {
    pins.set(line, level)?;
    pins.read_back(line);
    Ok(())
}

/// The clock of a bus.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Clock {
    half_ns: u32,
}

impl Clock {
    /// The fastest clock that is no faster than `ceiling_hz` and has no pulse under `min_pulse_ns`.
    pub fn new(ceiling_hz: u32, min_pulse_ns: u32) -> Self {
        let hz = ceiling_hz.max(*CLOCK_RANGE_HZ.start());
        Self {
            half_ns: 500_000_000u32.div_ceil(hz).max(min_pulse_ns),
        }
    }

    /// The frequency.
    pub fn hz(self) -> u32 {
        500_000_000 / self.half_ns
    }

    /// The least time that `bits` clock periods take.
    pub fn duration_ns(self, bits: usize) -> u64 {
        2 * u64::from(self.half_ns) * bits as u64
    }
}

/// A bus master.
#[derive(Debug)]
pub struct Bus<P> {
    /// The pins.
    pub pins: P,
    clock: Clock,
    /// The level of DI while CE and CL are known to be low. `None` at first and after an error.
    idle_di: Option<bool>,
}

impl<P: Pins> Bus<P> {
    /// Takes over `pins`, whatever their levels.
    pub fn new(pins: P, clock: Clock) -> Self {
        Self {
            pins,
            clock,
            idle_di: None,
        }
    }

    #[inline]
    fn drive(&mut self, line: Line, level: bool) -> Result<(), P::Error> {
        drive(&mut self.pins, line, level)
    }

    #[inline]
    fn wait_half_a_period(&mut self) {
        self.pins.delay_ns(self.clock.half_ns);
    }

    /// A slow clock stands for a long cable, on which the pull-up is slow too.
    fn wait_for_data_out(&mut self) {
        self.pins.delay_ns(self.clock.half_ns.max(DO_SAMPLE_NS));
    }

    /// Brings the lines to rest if they may not be, and returns the level of DI.
    fn rest(&mut self) -> Result<bool, P::Error> {
        if let Some(di) = self.idle_di {
            return Ok(di);
        }
        for line in [Line::Cl, Line::Ce, Line::Di] {
            self.wait_half_a_period();
            self.drive(line, false)?;
        }
        self.idle_di = Some(false);
        Ok(false)
    }

    #[inline(always)]
    fn raise_clock(&mut self) -> Result<(), P::Error> {
        self.drive(Line::Cl, true)?;
        self.wait_half_a_period();
        Ok(())
    }

    /// Clocks out `bits` from DI at this level, and returns its last. The chips take a bit as CL
    /// rises, so DI changes as CL falls, and is left alone where it has the level already.
    #[inline]
    fn send_bits(
        &mut self,
        mut di: bool,
        mut bits: impl Iterator<Item = bool>,
    ) -> Result<bool, P::Error> {
        let Some(first) = bits.next() else {
            return Ok(di);
        };
        if first != di {
            di = first;
            self.drive(Line::Di, di)?;
        }
        loop {
            self.wait_half_a_period();
            self.raise_clock()?;
            match bits.next() {
                Some(next) if next != di => {
                    di = next;
                    self.pins.lower_clock_and_set_data(di)?;
                }
                Some(_) => self.drive(Line::Cl, false)?,
                None => return self.drive(Line::Cl, false).map(|()| di),
            }
        }
    }

    /// Sends `address` and raises CE. Returns the level of DI.
    fn select(&mut self, address: u8) -> Result<bool, P::Error> {
        let di = self.rest()?;
        self.idle_di = None;
        let di = self.send_bits(di, (0..ADDRESS_BITS).map(|i| (address >> i) & 1 != 0))?;
        self.wait_half_a_period();
        self.drive(Line::Ce, true)?;
        Ok(di)
    }

    /// Lowers CE, which ends a transfer that left DI at this level.
    fn deselect(&mut self, di: bool) -> Result<(), P::Error> {
        self.wait_half_a_period();
        self.drive(Line::Ce, false)?;
        self.idle_di = Some(di);
        Ok(())
    }

    /// The time of one write to a line: the least of several, since any one may be interrupted.
    fn time_to_drive(&mut self) -> Result<Duration, P::Error> {
        const TRIES: usize = 4;
        let di = self.rest()?;
        let mut least = Duration::MAX;
        for _ in 0..TRIES {
            let start = self.now();
            self.drive(Line::Di, di)?;
            least = least.min(self.now().since(start));
        }
        Ok(least)
    }
}

impl<P: Pins> Transport for Bus<P> {
    type Error = P::Error;

    fn write(&mut self, address: u8, packet: &Packet) -> Result<(), P::Error> {
        let di = self.select(address)?;
        let di = self.send_bits(di, (0..packet.len()).map(|i| packet.get(i)))?;
        self.deselect(di)
    }

    fn read(&mut self, address: u8) -> Result<u32, P::Error> {
        let di = self.select(address)?;
        let mut word = 0;
        for i in 0..READ_BITS {
            self.wait_for_data_out();
            word |= u32::from(self.pins.data_out()?) << i;
            self.raise_clock()?;
            self.drive(Line::Cl, false)?;
        }
        self.deselect(di)?;
        Ok(word)
    }

    /// Waits twice as long as for a bit, so that a DO which is too slow for a read still shows
    /// that the request was cleared.
    fn settle(&mut self) -> Result<(), P::Error> {
        self.rest()?;
        self.wait_for_data_out();
        self.wait_for_data_out();
        Ok(())
    }

    fn data_out(&mut self) -> Result<bool, P::Error> {
        self.pins.data_out()
    }

    fn set_reset(&mut self, chip: usize, asserted: bool) -> Result<(), P::Error> {
        self.pins.delay_ns(RESET_HOLD_NS);
        self.drive(Line::Reset(chip), asserted)
    }

    fn forget_levels(&mut self) {
        self.idle_di = None;
    }

    fn time_to_send(&mut self, bits: u32) -> Result<Duration, P::Error> {
        let edges_of_cl = nanos_of(self.time_to_drive()?).saturating_mul(2);
        let bit = self.clock.duration_ns(1).saturating_add(edges_of_cl);
        Ok(duration_from_nanos(bit.saturating_mul(bits.into())))
    }

    fn now(&mut self) -> Instant {
        Instant::from_nanos(self.pins.now_ns())
    }
}
