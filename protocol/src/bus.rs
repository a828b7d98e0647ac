// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! Bit timing of the bus, over any pins.
//!
//! CL rests low. Every wait runs from the end of one pin call to the start of the next, so the
//! timing holds however fast the calls are, and a late edge only makes the clock slower.

use super::layout::Packet;
use core::ops::RangeInclusive;

/// The default clock, kind to ribbon cables and level shifters.
pub const DEFAULT_CLOCK_HZ: u32 = 500_000;
/// The clocks that may be asked for. One above a chip's limit is clamped.
pub const CLOCK_RANGE_HZ: RangeInclusive<u32> = 1_000..=u32::MAX;
/// The most chips on one bus.
pub const MAX_CHIPS: usize = 8;
/// How long DO may take to change.
pub const DO_DELAY_NS: u32 = 1_500;
/// The time within which the datasheets want a whole frame.
pub const FRAME_LIMIT_NS: u64 = 30_000_000;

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

    /// Reads DO.
    fn data_out(&mut self) -> Result<bool, Self::Error>;

    /// Waits at least `ns`.
    fn delay_ns(&mut self, ns: u32);

    /// Monotonic time.
    fn now_ns(&mut self) -> u64;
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

    /// Forgets the levels, for when something else may have changed them.
    pub fn forget_levels(&mut self) {
        self.idle_di = None;
    }

    /// Brings the lines to rest if they may not be, and returns the level of DI.
    fn rest(&mut self) -> Result<bool, P::Error> {
        if let Some(di) = self.idle_di {
            return Ok(di);
        }
        for line in [Line::Cl, Line::Ce, Line::Di] {
            self.pins.delay_ns(self.clock.half_ns);
            self.pins.set(line, false)?;
        }
        self.idle_di = Some(false);
        Ok(false)
    }

    /// Clocks out one bit. DI is left alone where it has the level already.
    #[inline]
    fn send_bit(&mut self, di: &mut bool, bit: bool) -> Result<(), P::Error> {
        if bit != *di {
            self.pins.set(Line::Di, bit)?;
            *di = bit;
        }
        self.pins.delay_ns(self.clock.half_ns);
        self.pins.set(Line::Cl, true)?;
        self.pins.delay_ns(self.clock.half_ns);
        self.pins.set(Line::Cl, false)
    }

    /// Sends `address`, raises CE, has `data` clock the data bits, and lowers CE.
    fn transfer<T>(
        &mut self,
        address: u8,
        data: impl FnOnce(&mut Self, &mut bool) -> Result<T, P::Error>,
    ) -> Result<T, P::Error> {
        let mut di = self.rest()?;
        self.idle_di = None;
        for i in 0..8 {
            self.send_bit(&mut di, (address >> i) & 1 != 0)?;
        }
        self.pins.delay_ns(self.clock.half_ns);
        self.pins.set(Line::Ce, true)?;
        let result = data(self, &mut di)?;
        self.pins.delay_ns(self.clock.half_ns);
        self.pins.set(Line::Ce, false)?;
        self.idle_di = Some(di);
        Ok(result)
    }

    /// Writes one transfer.
    pub fn write(&mut self, address: u8, packet: &Packet) -> Result<(), P::Error> {
        self.transfer(address, |bus, di| {
            (0..packet.len()).try_for_each(|i| bus.send_bit(di, packet.get(i)))
        })
    }

    /// Reads 32 bits, the first in bit 0. With CL resting low they are `X KD1 … KD30 SA`.
    pub fn read(&mut self, address: u8) -> Result<u32, P::Error> {
        self.transfer(address, |bus, _| {
            let mut word = 0;
            for i in 0..32 {
                bus.pins.delay_ns(bus.clock.half_ns.max(DO_DELAY_NS));
                word |= u32::from(bus.pins.data_out()?) << i;
                bus.pins.set(Line::Cl, true)?;
                bus.pins.delay_ns(bus.clock.half_ns);
                bus.pins.set(Line::Cl, false)?;
            }
            Ok(word)
        })
    }

    /// Waits with CE low until DO shows whether a read is requested. A slow clock stands for a
    /// long cable, on which the pull-up is slow too.
    pub fn settle(&mut self) -> Result<(), P::Error> {
        self.rest()?;
        self.pins.delay_ns(2 * self.clock.half_ns.max(DO_DELAY_NS));
        Ok(())
    }
}
