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

    /// D1 to D`count`.
    pub fn first(count: u16) -> Self {
        let mut left = u32::from(count);
        Self([(); WORDS].map(|()| {
            let bits = left.min(64);
            left -= bits;
            u64::MAX.checked_shr(64 - bits).unwrap_or(0)
        }))
    }

    /// Whether D`d` is in the set.
    pub fn contains(&self, d: u16) -> bool {
        let bit = usize::from(d).wrapping_sub(1);
        self.0
            .get(bit / 64)
            .is_some_and(|word| (word >> (bit % 64)) & 1 != 0)
    }

    /// D`d` and the 31 after it, with D`d` in bit 0.
    pub(super) fn bits_from(&self, d: u16) -> u32 {
        let bit = usize::from(d).wrapping_sub(1);
        let word = |i: usize| self.0.get(bit / 64 + i).copied().unwrap_or(0);
        // The second shift is in two steps, since it may be by 64.
        ((word(0) >> (bit % 64)) | (word(1) << 1 << (63 - bit % 64))) as u32
    }

    /// Adds or removes D`d`. D0 stands for "no segment" and is ignored, as is one past the limit.
    pub fn set(&mut self, d: u16, on: bool) {
        let bit = usize::from(d).wrapping_sub(1);
        if let Some(word) = self.0.get_mut(bit / 64) {
            *word = *word & !(1 << (bit % 64)) | (u64::from(on) << (bit % 64));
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
            *word = *word & !mask | source & mask;
        }
    }

    /// The D numbers, rising.
    pub fn iter(&self) -> impl Iterator<Item = u16> + '_ {
        self.0
            .iter()
            .zip((1u16..).step_by(64))
            .flat_map(|(&word, base)| {
                let mut rest = word;
                core::iter::from_fn(move || {
                    let bit = (rest != 0).then(|| rest.trailing_zeros() as u16)?;
                    rest &= rest - 1;
                    Some(base + bit)
                })
            })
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
            *word = chunk
                .iter()
                .rev()
                .fold(0, |word, &byte| (word << 8) | u64::from(byte));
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
            let digit = |i: usize| pair.get(i).and_then(|&b| char::from(b).to_digit(16));
            let (high, low) = digit(0).zip(digit(1)).ok_or(FramebufferError::BadHex)?;
            if let Some(byte) = bytes.get_mut(given) {
                *byte = ((high << 4) | low) as u8;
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
        Hex(self, count)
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
pub struct Hex<'a>(&'a Segments, u16);

impl fmt::Display for Hex<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut bytes = self.0.bytes(self.1).enumerate();
        bytes.try_for_each(|(i, byte)| write!(f, "{}{byte:02x}", if i == 0 { "" } else { " " }))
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
