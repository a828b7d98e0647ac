// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! What describes a chip. The chips themselves are in [`super::chips`].

use super::control::{Bits, Function, Table};
use core::ops::RangeInclusive;

/// How well a layout is known, strongest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Evidence {
    /// Seen on a real bus.
    Capture,
    /// Read from the datasheet's figure.
    Datasheet,
    /// Taken from a public program that its author ran on the chip.
    Code,
    /// Worked out from bit totals and close relatives.
    Inferred,
    /// A best guess among several.
    Assumed,
    /// Supplied by the user.
    User,
}

impl Evidence {
    /// The word shown to users.
    pub fn name(self) -> &'static str {
        match self {
            Self::Capture => "capture",
            Self::Datasheet => "datasheet",
            Self::Code => "code",
            Self::Inferred => "inferred",
            Self::Assumed => "assumed",
            Self::User => "user",
        }
    }

    /// Whether users should check the layout against the datasheet's figure.
    pub fn is_doubtful(self) -> bool {
        matches!(self, Self::Inferred | Self::Assumed)
    }
}

/// A chip at one duty.
#[derive(Debug)]
pub struct Mode {
    /// The duty's denominator, which is also the number of display bits on a pin.
    pub duty: u16,
    /// One string per transfer.
    pub layout: &'static [&'static str],
    /// How well the layout is known.
    pub evidence: Evidence,
    /// D numbers that are sent but drive nothing.
    pub holes: &'static [u16],
}

/// What may be sent once the chip has had a whole frame.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Partial {
    /// Any transfer alone.
    Any,
    /// A transfer only after all those before it.
    Leading,
    /// Whole frames only.
    Never,
}

/// A chip's key scanner.
#[derive(Debug)]
pub struct KeyScan {
    /// Oscillator periods from the start of a scan to the read request.
    pub periods: u32,
    /// The typical oscillator frequency. Half to double this is guaranteed to work.
    pub typical_hz: u32,
    /// How many rows, from KS1 on, double as the last segment pins.
    pub shared_rows: u16,
}

impl KeyScan {
    /// The guaranteed oscillator range.
    pub fn range_hz(&self) -> RangeInclusive<u32> {
        self.typical_hz / 2..=self.typical_hz * 2
    }

    /// The time from the start of a scan to the read request.
    pub fn scan_ns(&self, oscillator_hz: u32) -> u64 {
        u64::from(self.periods) * u64::from(1_000_000_000u32.div_ceil(oscillator_hz.max(1)))
    }
}

/// One chip, as data.
#[derive(Debug)]
pub struct Chip {
    /// The name in sysfs and profiles.
    pub name: &'static str,
    /// The part number on the package.
    pub part: &'static str,
    /// Device-tree compatibles: the chip's own, then its clones'.
    pub compatibles: &'static [&'static str],
    /// The write address, unless the user gives it. Keys are read from the next one up.
    pub address: Option<u8>,
    /// The shortest pulse, setup, hold and CE wait.
    pub min_pulse_ns: u32,
    /// The duties; first the one whose control bits are 0.
    pub modes: &'static [Mode],
    /// The control tables.
    pub tables: &'static [Table],
    /// What may be sent of a frame.
    pub partial: Partial,
    /// Whether the chip stays dark from power-up until it has had a whole frame. One that does not
    /// shows garbage unless its RES or INH pin is held.
    pub resets_itself: bool,
    /// The key scanner.
    pub keys: Option<KeyScan>,
}

impl Chip {
    /// The table for `function`.
    pub fn table(&self, function: Function) -> Option<&'static Table> {
        self.tables.iter().find(|table| table.function == function)
    }

    /// The value of `function` that `control` selects.
    pub fn decode(&self, function: Function, control: Bits) -> Option<u16> {
        self.table(function)?.decode(control)
    }

    /// Whether a panel has keys only if it states its key rows, as where a layout alone describes
    /// the chip.
    pub fn keys_are_optional(&self) -> bool {
        self.keys.is_some() && self.modes.is_empty()
    }

    /// All the chip's control bits.
    pub fn control_bits(&self) -> Bits {
        self.tables
            .iter()
            .flat_map(|table| table.bits)
            .copied()
            .collect()
    }
}
