// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! Control bits, and the tables that give them meaning.

use core::fmt;
use core::ops::BitOr;

macro_rules! control_bits {
    ($($name:ident)*) => {
        /// A control bit, by its name in the datasheets.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        #[allow(missing_docs, clippy::upper_case_acronyms)]
        pub enum Bit { $($name),* }

        impl Bit {
            /// Every control bit of any chip.
            pub const ALL: &[Self] = &[$(Self::$name),*];

            /// The name in a layout.
            pub fn name(self) -> &'static str {
                match self { $(Self::$name => stringify!($name)),* }
            }
        }
    };
}

control_bits! {
    S0 S1 SP BU SC DR CU OC DP DT DT1 DT2 K0 K1 KSC KC0 KC1 KC2 KC3 KC4 KC5 KC6
    P0 P1 P2 P3 PC1 PC2 PC3 PC4 CT0 CT1 CT2 CT3 CTC FC0 FC1 FC2
}

/// A set of control bits: those that are 1, or those that a chip has.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Bits(u64);

impl Bits {
    /// The empty set.
    pub const NONE: Self = Self(0);

    /// Whether `bit` is in the set.
    pub fn contains(self, bit: Bit) -> bool {
        (self.0 >> bit as u8) & 1 != 0
    }

    /// Adds or removes `bit`.
    pub fn set(&mut self, bit: Bit, on: bool) {
        self.0 = self.0 & !(1 << bit as u8) | (u64::from(on) << bit as u8);
    }

    /// The bits in the set.
    pub fn iter(self) -> impl Iterator<Item = Bit> {
        Bit::ALL
            .iter()
            .copied()
            .filter(move |&bit| self.contains(bit))
    }
}

impl BitOr for Bits {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

impl FromIterator<Bit> for Bits {
    fn from_iter<I: IntoIterator<Item = Bit>>(bits: I) -> Self {
        Self(bits.into_iter().fold(0, |set, bit| set | (1 << bit as u8)))
    }
}

/// What a group of control bits decides.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Function {
    /// The duty's denominator.
    Duty,
    /// How many segment pins are ports.
    PortCount,
    /// How many key rows scan, counted back from KS6.
    KeyRows,
    /// 1 for a clock fed into OSC.
    ExternalClock,
    /// 1 for all segments off.
    Blank,
    /// 1 for sleep.
    Sleep,
    /// 0 for awake, else asleep with this mask of rows high.
    SleepRows,
    /// The mask of rows that are high, awake or asleep.
    StandbyRows,
    /// The bias's denominator.
    Bias,
    /// The contrast step.
    Contrast,
    /// Oscillator periods in an LCD frame.
    FrameDivider,
    /// 1 for low-current drive.
    LowCurrent,
    /// 1 for key scanning on.
    KeyScan,
    /// The mask of dedicated ports that are high.
    PortLevels,
}

/// One control table of a datasheet.
#[derive(Debug)]
pub struct Table {
    /// What the bits decide.
    pub function: Function,
    /// The table's columns, left to right. None where the chip has one fixed value.
    pub bits: &'static [Bit],
    /// Each value, with its bits as the datasheet's row reads. With no rows, the value is a mask
    /// and each bit stands for one pin.
    pub rows: &'static [(u16, u8)],
    /// The value of every pattern with a "don't care" that the rows leave out.
    pub otherwise: Option<u16>,
    /// The columns that do not matter in the row of `otherwise`.
    dont_care: u8,
}

impl Table {
    /// A table that lists all its valid patterns.
    pub const fn new(function: Function, bits: &'static [Bit], rows: &'static [(u16, u8)]) -> Self {
        Self {
            function,
            bits,
            rows,
            otherwise: None,
            dont_care: u8::MAX,
        }
    }

    /// The same table, with a value for the patterns it leaves out.
    pub const fn or(self, value: u16) -> Self {
        Self {
            otherwise: Some(value),
            ..self
        }
    }

    /// The same table, in which the value given to [`Self::or`] covers only the patterns that
    /// differ from its row in `columns`.
    pub const fn ignoring(self, columns: u8) -> Self {
        Self {
            dont_care: columns,
            ..self
        }
    }

    /// The bits that are 1 for `value`, if the chip can take it.
    pub fn encode(&self, value: u16) -> Option<Bits> {
        if self.rows.is_empty() {
            return (value >> self.bits.len() == 0).then(|| ones(self.bits.iter(), value));
        }
        let &(_, pattern) = self.rows.iter().find(|row| row.0 == value)?;
        Some(ones(self.bits.iter().rev(), pattern.into()))
    }

    /// The value that `control` selects, unless the datasheet defines none.
    pub fn decode(&self, control: Bits) -> Option<u16> {
        let push = |value: u16, &bit: &Bit| (value << 1) | u16::from(control.contains(bit));
        if self.rows.is_empty() {
            return Some(self.bits.iter().rev().fold(0, push));
        }
        let pattern = self.bits.iter().fold(0, push);
        let row = self.rows.iter().find(|row| u16::from(row.1) == pattern);
        let covers = |row: &&(u16, u8)| {
            Some(row.0) == self.otherwise
                && (u16::from(row.1) ^ pattern) & !u16::from(self.dont_care) == 0
        };
        row.or_else(|| self.rows.iter().find(covers))
            .map(|row| row.0)
    }
}

/// Those of `bits`, least significant first, that are 1 in `value`.
fn ones<'a>(bits: impl Iterator<Item = &'a Bit>, value: u16) -> Bits {
    bits.enumerate()
        .filter(|(i, _)| (value >> i) & 1 != 0)
        .map(|(_, &bit)| bit)
        .collect()
}

/// Lists the values, as in `0 2 3 4`.
impl fmt::Display for Table {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut rows = self.rows.iter().enumerate();
        rows.try_for_each(|(i, row)| write!(f, "{}{}", if i == 0 { "" } else { " " }, row.0))
    }
}
