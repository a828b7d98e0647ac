// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! Lists of numbers that count from 1, as in `29,31-33`: segments, keys, rows and ports.

use core::fmt;
use core::ops::RangeInclusive;

/// The longest list accepted, in bytes: one sysfs page.
pub const MAX_TEXT: usize = 4096;

/// Why a list was refused.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Error<'a> {
    /// The text is longer than [`MAX_TEXT`].
    TooLong,
    /// The item is neither a number nor a range.
    Malformed(&'a str),
    /// The item is a range that runs backwards.
    Reversed(&'a str),
    /// The item lies outside 1 to the given highest number.
    OutOfRange(&'a str, u16),
}

impl fmt::Display for Error<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::TooLong => write!(f, "the list is longer than {MAX_TEXT} bytes"),
            Self::Malformed(item) => write!(f, "{} is not a number or a range", Quoted(item)),
            Self::Reversed(item) => write!(f, "the range {} is reversed", Quoted(item)),
            Self::OutOfRange(item, max) => write!(f, "{} is outside 1-{max}", Quoted(item)),
        }
    }
}

/// A user's text in a message: quoted, cut short, and with nothing a log or terminal would act on.
pub struct Quoted<'a>(pub &'a str);

impl fmt::Display for Quoted<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const SHOWN: usize = 40;
        f.write_str("'")?;
        for c in self.0.chars().take(SHOWN) {
            match c {
                ' '..='~' => write!(f, "{c}")?,
                _ => write!(f, "{}", c.escape_default())?,
            }
        }
        let cut = self.0.chars().nth(SHOWN).is_some();
        f.write_str(if cut { "...'" } else { "'" })
    }
}

/// Parses decimal digits and nothing else. A number too large for the type saturates.
pub fn number(text: &str) -> Option<u32> {
    let digits = !text.is_empty() && text.bytes().all(|b| b.is_ascii_digit());
    digits.then(|| text.parse().unwrap_or(u32::MAX))
}

/// Parses a number as the kernel's `kstrtouint` does: a plus sign may come first.
pub fn unsigned(text: &str) -> Option<u32> {
    number(text.strip_prefix('+').unwrap_or(text))
}

/// Strips `prefix` in either letter case, if it is there.
pub fn without_prefix<'a>(text: &'a str, prefix: &str) -> &'a str {
    match text.split_at_checked(prefix.len()) {
        Some((head, rest)) if head.eq_ignore_ascii_case(prefix) => rest,
        _ => text,
    }
}

/// Parses `7` or `7-9`, each number optionally after the datasheet's `prefix` (`D7-D9`).
pub fn range<'a>(item: &'a str, prefix: &str, max: u16) -> Result<RangeInclusive<u16>, Error<'a>> {
    let (first, last) = item.split_once('-').unwrap_or((item, item));
    let parse = |text| {
        let n = number(without_prefix(text, prefix)).ok_or(Error::Malformed(item))?;
        let n = u16::try_from(n).ok().filter(|n| (1..=max).contains(n));
        n.ok_or(Error::OutOfRange(item, max))
    };
    let (first, last) = (parse(first)?, parse(last)?);
    if first > last {
        return Err(Error::Reversed(item));
    }
    Ok(first..=last)
}

/// Calls `each` with every number of a list. Commas and white space separate the items.
pub fn parse<'a>(
    text: &'a str,
    prefix: &str,
    max: u16,
    mut each: impl FnMut(u16),
) -> Result<(), Error<'a>> {
    if text.len() > MAX_TEXT {
        return Err(Error::TooLong);
    }
    let items = text.split(|c: char| c == ',' || c.is_ascii_whitespace());
    for item in items.filter(|item| !item.is_empty()) {
        range(item, prefix, max)?.for_each(&mut each);
    }
    Ok(())
}

/// Writes rising numbers as a list, with runs as ranges.
pub fn write(f: &mut fmt::Formatter<'_>, numbers: impl Iterator<Item = u16>) -> fmt::Result {
    let mut numbers = numbers.peekable();
    let mut separator = "";
    while let Some(first) = numbers.next() {
        let mut last = first;
        while let Some(next) = numbers.next_if(|&next| next - last == 1) {
            last = next;
        }
        write!(f, "{separator}{first}")?;
        if last > first {
            write!(f, "-{last}")?;
        }
        separator = ",";
    }
    Ok(())
}

/// Writes `items` with `separator` between them.
pub(super) fn write_separated(
    f: &mut fmt::Formatter<'_>,
    items: impl Iterator<Item = impl fmt::Display>,
    separator: &str,
) -> fmt::Result {
    for (index, item) in items.enumerate() {
        if index > 0 {
            f.write_str(separator)?;
        }
        write!(f, "{item}")?;
    }
    Ok(())
}

/// A set of keys, rows or ports: number 1 is bit 0.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Mask(pub u32);

impl Mask {
    /// The empty set.
    pub const NONE: Self = Self(0);

    /// The numbers 1 to `count`.
    pub fn first(count: u16) -> Self {
        match 1u32.checked_shl(count.into()) {
            Some(next_bit) => Self(next_bit - 1),
            None => Self(u32::MAX),
        }
    }

    /// The set of `n` alone; empty if `n` is outside 1 to 32.
    pub fn only(n: u16) -> Self {
        Self::first(n).without(Self::first(n.saturating_sub(1)))
    }

    /// Parses a list of numbers up to `max`. `none` is the empty list.
    pub fn parse<'a>(text: &'a str, prefix: &str, max: u16) -> Result<Self, Error<'a>> {
        let mut mask = Self::NONE;
        if !text.trim().eq_ignore_ascii_case("none") {
            parse(text, prefix, max.min(32), |n| mask.set(n, true))?;
        }
        Ok(mask)
    }

    /// Whether `n` is in the set.
    pub fn contains(self, n: u16) -> bool {
        self.0 & Self::only(n).0 != 0
    }

    /// Whether the set is empty.
    pub fn is_empty(self) -> bool {
        self == Self::NONE
    }

    /// How many numbers are in the set.
    pub fn len(self) -> u32 {
        self.0.count_ones()
    }

    /// Adds or removes `n`.
    pub fn set(&mut self, n: u16, on: bool) {
        match on {
            true => self.0 |= Self::only(n).0,
            false => self.0 &= !Self::only(n).0,
        }
    }

    /// Those of the set that are also in `other`.
    pub fn within(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }

    /// Those of the set that are not in `other`.
    pub fn without(self, other: Self) -> Self {
        Self(self.0 & !other.0)
    }

    /// The numbers, rising.
    pub fn iter(self) -> impl Iterator<Item = u16> {
        (1..=32).filter(move |&n| self.contains(n))
    }
}

impl FromIterator<u16> for Mask {
    fn from_iter<I: IntoIterator<Item = u16>>(numbers: I) -> Self {
        let mut mask = Self::NONE;
        numbers.into_iter().for_each(|n| mask.set(n, true));
        mask
    }
}

impl fmt::Display for Mask {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write(f, self.iter())
    }
}
