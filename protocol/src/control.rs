// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! Control bits, and the tables that give them meaning.

use super::list;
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
    P0 P1 P2 P3 PC1 PC2 PC3 PC4 CT0 CT1 CT2 CT3 CTC FC0 FC1 FC2 FC DN
}

/// A set of control bits: those that are 1, or those that a chip has.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Bits(u64);

impl Bits {
    /// The empty set.
    pub const NONE: Self = Self(0);

    fn only(bit: Bit) -> Self {
        Self(1 << bit as u8)
    }

    /// Whether `bit` is in the set.
    pub fn contains(self, bit: Bit) -> bool {
        self.0 & Self::only(bit).0 != 0
    }

    /// Adds or removes `bit`.
    pub fn set(&mut self, bit: Bit, on: bool) {
        match on {
            true => self.0 |= Self::only(bit).0,
            false => self.0 &= !Self::only(bit).0,
        }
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
        bits.into_iter()
            .map(Self::only)
            .fold(Self::NONE, Self::bitor)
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
    /// 1 for the last two segment pins in use.
    AllSegmentPins,
    /// The mask of bits whose table is not known. They are sent as 0.
    Unknown,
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

    /// Whether the value is a mask, with a control bit for each pin.
    pub(super) fn is_mask(&self) -> bool {
        self.rows.is_empty()
    }

    /// The values of the rows, in their order.
    pub(super) fn values(&self) -> impl Iterator<Item = u16> {
        self.rows.iter().map(|&(value, _)| value)
    }

    fn pattern_of(&self, wanted: u16) -> Option<u16> {
        let &(_, pattern) = self.rows.iter().find(|&&(value, _)| value == wanted)?;
        Some(pattern.into())
    }

    /// The bits that are 1 for `value`, if the chip can take it.
    pub fn encode(&self, value: u16) -> Option<Bits> {
        if self.is_mask() {
            let fits = value >> self.bits.len() == 0;
            return fits.then(|| bits_of(value, self.bits.iter()));
        }
        Some(bits_of(self.pattern_of(value)?, self.bits.iter().rev()))
    }

    /// The value that `control` selects, unless the datasheet defines none.
    pub fn decode(&self, control: Bits) -> Option<u16> {
        if self.is_mask() {
            return Some(number_of(control, self.bits.iter()));
        }
        let pattern = number_of(control, self.bits.iter().rev());
        if let Some(&(value, _)) = self.rows.iter().find(|&&(_, row)| pattern == row.into()) {
            return Some(value);
        }
        let otherwise = self.otherwise?;
        let differing_columns = self.pattern_of(otherwise)? ^ pattern;
        let columns_that_matter = !u16::from(self.dont_care);
        (differing_columns & columns_that_matter == 0).then_some(otherwise)
    }
}

/// The control bits that spell `number`, in `columns` from the least significant.
fn bits_of<'a>(number: u16, columns: impl Iterator<Item = &'a Bit>) -> Bits {
    let mut bits = Bits::NONE;
    for (place, &column) in columns.enumerate() {
        bits.set(column, number & (1 << place) != 0);
    }
    bits
}

/// The reverse of [`bits_of`].
fn number_of<'a>(bits: Bits, columns: impl Iterator<Item = &'a Bit>) -> u16 {
    let mut number = 0;
    for (place, &column) in columns.enumerate() {
        number |= u16::from(bits.contains(column)) << place;
    }
    number
}

/// Lists the values, as in `0 2 3 4`.
impl fmt::Display for Table {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        list::write_separated(f, self.values(), " ")
    }
}
