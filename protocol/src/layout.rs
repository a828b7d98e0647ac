// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! The layout notation, and frames packed by it.
//!
//! A layout is one string per transfer, in wire order, after the address: `D1-42` is display bits,
//! `0*4` four fixed zeros, and a name a control bit.

use super::control::{Bit, Bits};
use super::list::{self, Quoted};
use super::segments::{Segments, MAX_SEGMENTS};
use core::fmt;
use core::ops::RangeInclusive;

pub use super::packet::{Packet, MAX_TRANSFER_BITS};

/// The most transfers in a frame.
pub const MAX_TRANSFERS: usize = 8;
/// The most tokens in a layout.
pub const MAX_TOKENS: usize = 96;

/// Everything a chip holds.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Frame {
    /// The display bits that are 1.
    pub display: Segments,
    /// The control bits that are 1.
    pub control: Bits,
}

/// Rising D numbers. No transfer holds more than 256, so a token fits in four bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(C, packed)]
struct Run {
    first: u16,
    after_first: u8,
}

impl Run {
    fn first(self) -> u16 {
        self.first
    }

    fn last(self) -> u16 {
        self.first + u16::from(self.after_first)
    }

    fn numbers(self) -> RangeInclusive<u16> {
        self.first()..=self.last()
    }

    /// The run's bits of `display`, up to 32 at a time, each time with their count.
    fn words(self, display: &Segments) -> impl Iterator<Item = (u32, u16)> + '_ {
        let end = self.last() + 1;
        (self.first()..end).step_by(32).map(move |d| {
            let count = (end - d).min(32);
            (display.bits_from(d) & (u32::MAX >> (32 - count)), count)
        })
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Token {
    Display(Run),
    Fixed { one: bool, count: u16 },
    Control(Bit),
}

impl Token {
    fn parse(text: &str, names: Bits, max: u16) -> Result<Self, Fault> {
        if let Some(bit) = names
            .iter()
            .find(|bit| bit.name().eq_ignore_ascii_case(text))
        {
            return Ok(Self::Control(bit));
        }
        let (level, count) = text.split_once('*').unwrap_or((text, "1"));
        if level == "0" || level == "1" {
            return Self::parse_fixed(level == "1", count);
        }
        if !text.starts_with(['D', 'd']) {
            return Err(Fault::Unknown);
        }
        match list::range(text, "D", max) {
            Ok(range) => {
                let (first, last) = range.into_inner();
                let after_first = (last - first)
                    .try_into()
                    .map_err(|_| Fault::TransferTooLong)?;
                Ok(Self::Display(Run { first, after_first }))
            }
            Err(list::Error::OutOfRange(..)) => Err(Fault::OutOfRange(max)),
            Err(list::Error::Reversed(_)) => Err(Fault::Reversed),
            Err(_) => Err(Fault::Unknown),
        }
    }

    fn parse_fixed(one: bool, count: &str) -> Result<Self, Fault> {
        let count = list::number(count).filter(|&count| count > 0);
        let count = count.ok_or(Fault::Unknown)?;
        let count = count.try_into().map_err(|_| Fault::TransferTooLong)?;
        Ok(Self::Fixed { one, count })
    }

    fn len(self) -> usize {
        match self {
            Self::Display(run) => usize::from(run.after_first) + 1,
            Self::Fixed { count, .. } => count.into(),
            Self::Control(_) => 1,
        }
    }
}

impl fmt::Display for Token {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Display(run) if run.after_first == 0 => write!(f, "D{}", run.first()),
            Self::Display(run) => write!(f, "D{}-{}", run.first(), run.last()),
            Self::Fixed { one, count: 1 } => write!(f, "{}", u8::from(one)),
            Self::Fixed { one, count } => write!(f, "{}*{count}", u8::from(one)),
            Self::Control(bit) => f.write_str(bit.name()),
        }
    }
}

/// What is wrong with a layout.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fault {
    /// The token is not display bits, fixed bits or a control bit of this chip.
    Unknown,
    /// The token is a range that runs backwards.
    Reversed,
    /// The token lies outside D1 to this D number.
    OutOfRange(u16),
    /// The token repeats a bit.
    Overlap,
    /// The token follows a gap that starts at this D number.
    GapBefore(u16),
    /// The token ends the display bits short of this D number.
    EndsBefore(u16),
    /// The token takes its transfer past [`MAX_TRANSFER_BITS`].
    TransferTooLong,
    /// The token starts a transfer past [`MAX_TRANSFERS`].
    TooManyTransfers,
    /// The token is past [`MAX_TOKENS`].
    TooManyTokens,
    /// A transfer has no token.
    EmptyTransfer,
    /// No token is display bits.
    NoDisplayBits,
}

/// A fault and the token that has it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Error<'a> {
    /// The token, or nothing where one is lacking.
    pub token: &'a str,
    /// What is wrong.
    pub fault: Fault,
}

impl fmt::Display for Error<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if !self.token.is_empty() {
            write!(f, "{} ", Quoted(self.token))?;
        }
        match self.fault {
            Fault::Unknown => write!(
                f,
                "is not display bits, fixed bits or a control bit of this chip"
            ),
            Fault::Reversed => write!(f, "is a reversed range"),
            Fault::OutOfRange(max) => write!(f, "is outside D1-{max}"),
            Fault::Overlap => write!(f, "overlaps an earlier token"),
            Fault::GapBefore(d) => write!(f, "follows a gap: D{d} is missing"),
            Fault::EndsBefore(d) => write!(f, "leaves a gap: this chip's display bits run to D{d}"),
            Fault::TransferTooLong => {
                write!(f, "makes its transfer longer than {MAX_TRANSFER_BITS} bits")
            }
            Fault::TooManyTransfers => write!(
                f,
                "starts one transfer more than the limit of {MAX_TRANSFERS}"
            ),
            Fault::TooManyTokens => write!(f, "is one token more than the limit of {MAX_TOKENS}"),
            Fault::EmptyTransfer => write!(f, "a transfer is empty"),
            Fault::NoDisplayBits => write!(f, "there are no display bits"),
        }
    }
}

/// Where each bit of a frame goes on the wire.
#[derive(Clone, Debug)]
pub struct Layout {
    tokens: [Token; MAX_TOKENS],
    /// For each transfer, the index after its last token.
    ends: [u8; MAX_TRANSFERS],
    transfers: usize,
    segments: u16,
    control: Bits,
}

impl Layout {
    /// No transfers: what [`Self::parse_in_place`] starts from.
    pub(super) const EMPTY: Self = Self {
        tokens: [Token::Fixed {
            one: false,
            count: 0,
        }; MAX_TOKENS],
        ends: [0; MAX_TRANSFERS],
        transfers: 0,
        segments: 0,
        control: Bits::NONE,
    };

    /// Parses one string per transfer. Only the control bits in `names` may appear. The display
    /// bits must cover D1 to D`segments` once each, or any unbroken run from D1 if that is `None`.
    pub fn parse<'a>(
        transfers: impl Iterator<Item = &'a str> + Clone,
        names: Bits,
        segments: Option<u16>,
    ) -> Result<Self, Error<'a>> {
        let mut layout = Self::EMPTY;
        layout.parse_in_place(transfers, names, segments)?;
        Ok(layout)
    }

    /// [`Self::parse`], with no second layout on the kernel's stack. After an error `self` is of
    /// no use.
    pub(super) fn parse_in_place<'a>(
        &mut self,
        transfers: impl Iterator<Item = &'a str> + Clone,
        names: Bits,
        segments: Option<u16>,
    ) -> Result<(), Error<'a>> {
        *self = Self::EMPTY;
        let max = segments.unwrap_or(MAX_SEGMENTS).min(MAX_SEGMENTS);
        let mut seen = Segments::EMPTY;
        for transfer in transfers.clone() {
            self.add_transfer(transfer, names, max, &mut seen)?;
        }
        let must_reach = segments.is_some().then_some(max);
        let Some((d, fault)) = self.find_gap(&seen, must_reach) else {
            return Ok(());
        };
        let holds_d = |text: &&str| match Token::parse(text, names, max) {
            Ok(Token::Display(run)) => run.numbers().contains(&d),
            _ => false,
        };
        let mut tokens = transfers.flat_map(str::split_ascii_whitespace);
        let token = tokens.find(holds_d).unwrap_or("");
        Err(Error { token, fault })
    }

    fn add_transfer<'a>(
        &mut self,
        transfer: &'a str,
        names: Bits,
        max: u16,
        seen: &mut Segments,
    ) -> Result<(), Error<'a>> {
        let mut token_count = self.token_count();
        let mut bits = 0;
        for text in transfer.split_ascii_whitespace() {
            let error = |fault| Error { token: text, fault };
            let token = Token::parse(text, names, max).map_err(error)?;
            bits += token.len();
            if bits > MAX_TRANSFER_BITS {
                return Err(error(Fault::TransferTooLong));
            }
            self.claim(token, seen).map_err(error)?;

            let slot = self.tokens.get_mut(usize::from(token_count));
            *slot.ok_or(error(Fault::TooManyTokens))? = token;
            token_count += 1;
            let end = self.ends.get_mut(self.transfers);
            *end.ok_or(error(Fault::TooManyTransfers))? = token_count;
        }
        if bits == 0 {
            return Err(Error {
                token: "",
                fault: Fault::EmptyTransfer,
            });
        }
        self.transfers += 1;
        Ok(())
    }

    /// The tokens of all transfers so far, which is where the last one ends.
    fn token_count(&self) -> u8 {
        self.ends.into_iter().max().unwrap_or(0)
    }

    /// How the display bits fail to run from D1 to D`needed`, and a D number of the token to blame.
    fn find_gap(&self, seen: &Segments, needed: Option<u16>) -> Option<(u16, Fault)> {
        if self.segments == 0 {
            return Some((0, Fault::NoDisplayBits));
        }
        if let Some(missing) = (1..self.segments).find(|&d| !seen.contains(d)) {
            let after_gap = seen.iter().find(|&d| d > missing)?;
            return Some((after_gap, Fault::GapBefore(missing)));
        }
        let needed = needed.filter(|&needed| self.segments < needed)?;
        Some((self.segments, Fault::EndsBefore(needed)))
    }

    /// Notes the bits that `token` places, unless another has placed one of them.
    fn claim(&mut self, token: Token, seen: &mut Segments) -> Result<(), Fault> {
        match token {
            Token::Display(run) => {
                if run.numbers().any(|d| seen.contains(d)) {
                    return Err(Fault::Overlap);
                }
                run.numbers().for_each(|d| seen.set(d, true));
                self.segments = self.segments.max(run.last());
            }
            Token::Control(bit) if self.control.contains(bit) => return Err(Fault::Overlap),
            Token::Control(bit) => self.control.set(bit, true),
            Token::Fixed { .. } => {}
        }
        Ok(())
    }

    /// The highest D number.
    pub fn segments(&self) -> u16 {
        self.segments
    }

    /// The control bits that have a place.
    pub fn control(&self) -> Bits {
        self.control
    }

    /// The bits of a whole frame on the wire, with each transfer's address.
    pub fn frame_bits(&self) -> u32 {
        self.transfers()
            .map(|it| u8::BITS + it.bit_count() as u32)
            .sum()
    }

    /// The transfers, in the order they are sent.
    pub fn transfers(&self) -> impl ExactSizeIterator<Item = Transfer<'_>> {
        let mut start = 0;
        self.ends.iter().take(self.transfers).map(move |&end| {
            let tokens = self.tokens.get(start..end.into()).unwrap_or_default();
            start = end.into();
            Transfer(tokens)
        })
    }
}

/// Shows one transfer per line.
impl fmt::Display for Layout {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        list::write_separated(f, self.transfers(), "\n")
    }
}

/// The layout of one transfer.
#[derive(Clone, Copy, Debug)]
pub struct Transfer<'a>(&'a [Token]);

impl Transfer<'_> {
    /// The number of data bits.
    pub fn bit_count(self) -> usize {
        self.0.iter().map(|token| token.len()).sum()
    }

    /// Whether the transfer holds any display bits.
    pub fn has_display_bits(self) -> bool {
        self.0
            .iter()
            .any(|token| matches!(token, Token::Display(_)))
    }

    /// Whether the transfer holds a bit in which `a` and `b` differ.
    pub fn differs(self, a: &Frame, b: &Frame) -> bool {
        let changed = a.display ^ b.display;
        self.0.iter().any(|token| match *token {
            Token::Display(run) => run.words(&changed).any(|(bits, _)| bits != 0),
            Token::Control(bit) => a.control.contains(bit) != b.control.contains(bit),
            Token::Fixed { .. } => false,
        })
    }

    /// This transfer's part of `frame`.
    pub fn encode(self, frame: &Frame) -> Packet {
        let mut packet = Packet::default();
        for token in self.0 {
            match *token {
                Token::Display(run) => {
                    for (bits, count) in run.words(&frame.display) {
                        packet.extend(bits, count);
                    }
                }
                Token::Fixed { one, count } => (0..count).for_each(|_| packet.push(one)),
                Token::Control(bit) => packet.push(frame.control.contains(bit)),
            }
        }
        packet
    }

    /// Latches `packet` into `frame` if its length and fixed bits make it this transfer.
    pub fn decode(self, packet: &Packet, frame: &mut Frame) -> bool {
        let mut latched = *frame;
        let mut at = 0;
        for token in self.0 {
            match *token {
                Token::Display(run) => {
                    for (d, place) in run.numbers().zip(at..) {
                        latched.display.set(d, packet.get(place));
                    }
                }
                Token::Control(bit) => latched.control.set(bit, packet.get(at)),
                Token::Fixed { .. } => {}
            }
            at += token.len();
        }
        // Encoding puts the fixed bits and the length back, for comparison.
        let fits = self.encode(&latched) == *packet;
        if fits {
            *frame = latched;
        }
        fits
    }
}

impl fmt::Display for Transfer<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        list::write_separated(f, self.0.iter(), " ")
    }
}
