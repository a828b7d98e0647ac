// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! Sets of display bits, and their text forms.

use super::list;
use core::fmt;
use core::ops::{BitAnd, BitOr, BitOrAssign, BitXor, Sub};

/// The highest D number. Even a change that names every segment singly fits in one sysfs page.
pub const MAX_SEGMENTS: u16 = 960;

const WORDS: usize = MAX_SEGMENTS as usize / 64;

/// A set of D numbers.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Segments([u64; WORDS]);

/// Where a set keeps a D number.
struct Place {
    word: usize,
    bit: usize,
}

impl Place {
    /// D0 wraps round to a word that no set has.
    fn of(d: u16) -> Self {
        let index = usize::from(d).wrapping_sub(1);
        Self {
            word: index / 64,
            bit: index % 64,
        }
    }
}

/// The numbers of the bits that are 1 in `word`, rising.
fn ones(mut word: u64) -> impl Iterator<Item = u16> {
    core::iter::from_fn(move || {
        if word == 0 {
            return None;
        }
        let lowest = word.trailing_zeros();
        word &= !(1 << lowest);
        Some(lowest as u16)
    })
}

/// The byte that two hex digits stand for.
fn hex_byte(pair: &[u8]) -> Option<u8> {
    let &[high, low] = pair else {
        return None;
    };
    let digit = |byte| char::from(byte).to_digit(16);
    Some((digit(high)? * 16 + digit(low)?) as u8)
}

/// Why a framebuffer was refused.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FramebufferError {
    /// The text is not pairs of hex digits.
    BadHex,
    /// The number of bytes is wrong.
    Length {
        /// Bytes given.
        given: usize,
        /// Bytes in this chip's framebuffer.
        needed: usize,
    },
    /// The last byte sets this D number, which the chip does not have.
    PastEnd(u16),
}

impl fmt::Display for FramebufferError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::BadHex => write!(f, "a framebuffer is pairs of hex digits"),
            Self::Length { given, needed } => {
                write!(f, "the framebuffer has {needed} bytes, not {given}")
            }
            Self::PastEnd(d) => write!(f, "the last byte sets D{d}, which this chip lacks"),
        }
    }
}

/// Bytes in the framebuffer of a chip with `count` segments.
pub fn byte_len(count: u16) -> usize {
    usize::from(count.min(MAX_SEGMENTS)).div_ceil(8)
}

impl Segments {
    /// No segment.
    pub const EMPTY: Self = Self([0; WORDS]);

    /// The segments that are in any of `sets`.
    pub fn union(sets: impl IntoIterator<Item = Self>) -> Self {
        sets.into_iter().fold(Self::EMPTY, |all, set| all | set)
    }

    /// D1 to D`count`.
    pub fn first(count: u16) -> Self {
        let mut set = Self::EMPTY;
        let mut left = u32::from(count);
        for word in &mut set.0 {
            *word = match 1u64.checked_shl(left) {
                Some(next_bit) => next_bit - 1,
                None => u64::MAX,
            };
            left = left.saturating_sub(u64::BITS);
        }
        set
    }

    /// The word with this index, or 0 past the last.
    fn word(&self, index: usize) -> u64 {
        self.0.get(index).copied().unwrap_or(0)
    }

    /// Whether D`d` is in the set.
    pub fn contains(&self, d: u16) -> bool {
        let Place { word, bit } = Place::of(d);
        self.word(word) & (1 << bit) != 0
    }

    /// D`d` and the 31 after it, with D`d` in bit 0.
    pub(super) fn bits_from(&self, d: u16) -> u32 {
        let Place { word, bit } = Place::of(d);
        // Two shifts, since one of 64 would overflow.
        let above = (self.word(word + 1) << 1) << (63 - bit);
        ((self.word(word) >> bit) | above) as u32
    }

    /// Adds or removes D`d`. D0 stands for "no segment" and is ignored, as is one past the limit.
    pub fn set(&mut self, d: u16, on: bool) {
        let Place { word, bit } = Place::of(d);
        match self.0.get_mut(word) {
            Some(word) if on => *word |= 1 << bit,
            Some(word) => *word &= !(1 << bit),
            None => {}
        }
    }

    /// Whether the set is empty.
    pub fn is_empty(&self) -> bool {
        *self == Self::EMPTY
    }

    /// Whether the sets share a segment.
    pub fn intersects(&self, other: &Self) -> bool {
        self.0.iter().zip(&other.0).any(|(a, b)| a & b != 0)
    }

    /// Whether every segment of `other` is in this set.
    pub fn includes(&self, other: &Self) -> bool {
        self.0.iter().zip(&other.0).all(|(a, b)| b & !a == 0)
    }

    /// Takes the segments under `mask` from `source`, and keeps the rest.
    pub fn blend(&mut self, mask: &Self, source: &Self) {
        for ((word, mask), source) in self.0.iter_mut().zip(&mask.0).zip(&source.0) {
            *word = (*word & !mask) | (source & mask);
        }
    }

    /// The D numbers, rising.
    pub fn iter(&self) -> impl Iterator<Item = u16> + '_ {
        let first_of_each_word = (1u16..).step_by(64);
        let words = self.0.iter().zip(first_of_each_word);
        words.flat_map(|(&word, first)| ones(word).map(move |bit| first + bit))
    }

    /// Parses a list such as `29,31-33` for a chip with `count` segments.
    pub fn parse(text: &str, count: u16) -> Result<Self, list::Error<'_>> {
        let mut set = Self::EMPTY;
        list::parse(text, "D", count.min(MAX_SEGMENTS), |d| set.set(d, true))?;
        Ok(set)
    }

    /// The framebuffer of a chip with `count` segments: D1 is bit 0 of the first byte.
    pub fn bytes(&self, count: u16) -> impl Iterator<Item = u8> + '_ {
        self.0
            .iter()
            .flat_map(|word| word.to_le_bytes())
            .take(byte_len(count))
    }

    /// The reverse of [`Self::bytes`].
    pub fn from_bytes(bytes: &[u8], count: u16) -> Result<Self, FramebufferError> {
        let (given, needed) = (bytes.len(), byte_len(count));
        if given != needed {
            return Err(FramebufferError::Length { given, needed });
        }
        let mut set = Self::EMPTY;
        for (word, chunk) in set.0.iter_mut().zip(bytes.chunks(8)) {
            for (index, &byte) in chunk.iter().enumerate() {
                *word |= u64::from(byte) << (8 * index);
            }
        }
        let past_end = (set - Self::first(count)).iter().next();
        past_end.map_or(Ok(set), |d| Err(FramebufferError::PastEnd(d)))
    }

    /// Parses the framebuffer as hex bytes, with or without white space between them.
    pub fn parse_hex(text: &str, count: u16) -> Result<Self, FramebufferError> {
        let mut bytes = [0; WORDS * 8];
        let mut given = 0;
        for pair in text
            .split_ascii_whitespace()
            .flat_map(|word| word.as_bytes().chunks(2))
        {
            let byte = hex_byte(pair).ok_or(FramebufferError::BadHex)?;
            if let Some(slot) = bytes.get_mut(given) {
                *slot = byte;
            }
            given += 1;
        }
        let needed = byte_len(count);
        let bytes = bytes
            .get(..given)
            .ok_or(FramebufferError::Length { given, needed })?;
        Self::from_bytes(bytes, count)
    }

    /// Shows the framebuffer as hex bytes.
    pub fn hex(&self, count: u16) -> Hex<'_> {
        Hex {
            segments: self,
            count,
        }
    }

    fn combine(mut self, other: Self, op: impl Fn(u64, u64) -> u64) -> Self {
        self.0
            .iter_mut()
            .zip(other.0)
            .for_each(|(a, b)| *a = op(*a, b));
        self
    }
}

/// See [`Segments::hex`].
pub struct Hex<'a> {
    segments: &'a Segments,
    count: u16,
}

impl fmt::Display for Hex<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut separator = "";
        for byte in self.segments.bytes(self.count) {
            write!(f, "{separator}{byte:02x}")?;
            separator = " ";
        }
        Ok(())
    }
}

impl fmt::Display for Segments {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        list::write(f, self.iter())
    }
}

impl fmt::Debug for Segments {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "[{self}]")
    }
}

impl FromIterator<u16> for Segments {
    fn from_iter<I: IntoIterator<Item = u16>>(numbers: I) -> Self {
        let mut set = Self::EMPTY;
        numbers.into_iter().for_each(|d| set.set(d, true));
        set
    }
}

macro_rules! set_operator {
    ($name:ident, $method:ident, $op:expr) => {
        impl $name for Segments {
            type Output = Self;

            fn $method(self, other: Self) -> Self {
                self.combine(other, $op)
            }
        }
    };
}

set_operator!(BitOr, bitor, |a, b| a | b);
set_operator!(BitAnd, bitand, |a, b| a & b);
set_operator!(BitXor, bitxor, |a, b| a ^ b);
set_operator!(Sub, sub, |a, b| a & !b);

impl BitOrAssign for Segments {
    fn bitor_assign(&mut self, other: Self) {
        *self = *self | other;
    }
}

/// Segments to light and segments to clear in one step, written `ON/OFF` as in `29,31-33/40`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Change {
    /// The segments that the change names.
    pub mask: Segments,
    /// Those of them that it lights.
    pub lit: Segments,
}

impl Change {
    /// Clears `off`, then lights `on`.
    pub fn new(on: Segments, off: Segments) -> Self {
        Self {
            mask: on | off,
            lit: on,
        }
    }

    /// Parses `ON/OFF` for a chip with `count` segments.
    pub fn parse(text: &str, count: u16) -> Result<Self, list::Error<'_>> {
        let (on, off) = text.split_once('/').unwrap_or((text, ""));
        Ok(Self::new(
            Segments::parse(on, count)?,
            Segments::parse(off, count)?,
        ))
    }

    /// Applies the change to `segments`.
    pub fn apply(&self, segments: &mut Segments) {
        segments.blend(&self.mask, &self.lit);
    }
}

impl fmt::Display for Change {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}/{}", self.lit & self.mask, self.mask - self.lit)
    }
}
