// SPDX-License-Identifier: MIT

//! How well a layout explains the writes to one address.

use ccb_protocol::chip::Evidence;
use ccb_protocol::config::Config;
use ccb_protocol::control::{Bits, Function};
use ccb_protocol::layout::{Frame, Packet, Transfer};
use ccb_protocol::segments::Segments;

/// The lengths of the layout's transfers.
pub fn lengths(config: &Config) -> impl Iterator<Item = usize> + '_ {
    config.layout().transfers().map(Transfer::bit_count)
}

/// Whether `transfer` has a place for any of `bits`.
pub fn carries(transfer: Transfer<'_>, bits: Bits) -> bool {
    let set = Frame {
        control: bits,
        ..Frame::default()
    };
    transfer.differs(&Frame::default(), &set)
}

/// Latches `data` into `frame` and tells which transfer it is, unless its length, fixed bits or
/// duty bits are not those of `config`.
pub fn latch(config: &Config, data: &Packet, frame: &mut Frame) -> Option<usize> {
    let mut latched = *frame;
    let mut transfers = config.layout().transfers().enumerate();
    let (index, transfer) = transfers.find(|(_, transfer)| {
        transfer.bit_count() == data.len() && transfer.decode(data, &mut latched)
    })?;
    if let Some(table) = config.chip().table(Function::Duty) {
        let sets_duty = carries(transfer, table.bits.iter().copied().collect());
        if sets_duty && table.decode(latched.control) != config.duty() {
            return None;
        }
    }
    *frame = latched;
    Some(index)
}

/// `data` as a built-in chip takes it. The last bits say which transfer it is, and every other
/// fixed zero is a spare bit, which the chip ignores.
pub fn without_spare_bits(config: &Config, data: &Packet) -> Packet {
    let most_transfers = config.chip().modes.iter().map(|mode| mode.layout.len());
    let ending_bits = most_transfers
        .max()
        .unwrap_or(1)
        .next_power_of_two()
        .ilog2() as usize;
    let as_taken = |transfer: Transfer<'_>| {
        let used = transfer.encode(&Frame {
            display: Segments::first(config.segments()),
            control: config.layout().control(),
        });
        let is_heeded = |i| used.get(i) || i + ending_bits >= data.len();
        let taken = (0..data.len()).map(|i| data.get(i) && is_heeded(i));
        Some(taken.collect()).filter(|taken| transfer.decode(taken, &mut Frame::default()))
    };
    let transfers = config.layout().transfers();
    let mut as_long = transfers.filter(|transfer| transfer.bit_count() == data.len());
    as_long.find_map(as_taken).unwrap_or(*data)
}

/// Counts the times that all of a layout's transfers have come.
#[derive(Clone, Default)]
struct Frames {
    in_order: u64,
    in_any_order: u64,
    /// How many transfers have just come in the layout's order.
    run: usize,
    /// A bit for each transfer since the last whole frame.
    seen: u32,
}

/// One layout's record against the writes so far.
#[derive(Clone)]
pub struct Fit {
    pub config: Config,
    ignores_spare_bits: bool,
    /// Writes that are one of the layout's transfers.
    pub writes: u64,
    /// Those of them that set a spare bit.
    pub with_spare_bits: u64,
    frames: Frames,
}

impl Fit {
    /// A record that holds writes to every fixed bit, and one that ignores spare bits. A user's own
    /// layout has none to spare, since its fixed bits may stand for control bits.
    pub fn both_ways(config: &Config) -> [Self; 2] {
        [false, config.evidence() != Evidence::User].map(|ignores_spare_bits| Self {
            config: config.clone(),
            ignores_spare_bits,
            writes: 0,
            with_spare_bits: 0,
            frames: Frames::default(),
        })
    }

    pub fn push(&mut self, data: &Packet) {
        let taken = match self.ignores_spare_bits {
            true => without_spare_bits(&self.config, data),
            false => *data,
        };
        let (frames, transfers) = (&mut self.frames, self.config.layout().transfers().len());
        let Some(index) = latch(&self.config, &taken, &mut Frame::default()) else {
            frames.run = 0;
            return;
        };
        self.writes += 1;
        self.with_spare_bits += u64::from(taken != *data);
        let is_next = index == 0 || index == frames.run;
        frames.run = if is_next { index + 1 } else { 0 };
        frames.in_order += u64::from(frames.run == transfers);
        frames.seen |= 1 << index;
        if frames.seen.count_ones() as usize == transfers {
            frames.in_any_order += 1;
            frames.seen = 0;
        }
    }

    /// Whether the host mostly sends a frame in the layout's order. A frame then starts at the
    /// first transfer, wherever the capture does.
    pub fn is_in_order(&self) -> bool {
        2 * self.frames.in_order >= self.frames.in_any_order
    }

    pub fn whole_frames(&self) -> u64 {
        match self.is_in_order() {
            true => self.frames.in_order,
            false => self.frames.in_any_order,
        }
    }

    pub fn writes_in_frames(&self) -> u64 {
        self.whole_frames() * self.config.layout().transfers().len() as u64
    }

    /// Whether every transfer has come, of a layout that is not in doubt itself.
    fn is_confirmed(&self) -> bool {
        self.whole_frames() > 0 && !self.config.evidence().is_doubtful()
    }

    /// Greater is better. Relatives take many of each other's writes, so that count often ties.
    pub fn rank(&self) -> impl Ord {
        let is_exact = self.with_spare_bits == 0;
        let is_flawless = is_exact && self.is_in_order() && self.writes_in_frames() == self.writes;
        let has_frame = self.whole_frames() > 0;
        let is_trusted = !self.config.evidence().is_doubtful();
        let tie_break = (is_exact, has_frame, is_trusted);
        (self.writes, is_flawless, self.is_confirmed(), tie_break)
    }

    /// Whether the capture leaves it open that the chip is `other`, which ranks lower.
    pub fn is_rivalled_by(&self, other: &Self) -> bool {
        let is_as_exact = other.with_spare_bits <= self.with_spare_bits;
        let has_frame = other.whole_frames() > 0;
        let is_as_likely = match self.is_confirmed() {
            true if self.with_spare_bits > 0 && other.with_spare_bits == 0 => has_frame,
            true => is_as_exact && other.writes_in_frames() > self.writes_in_frames(),
            false => is_as_exact || has_frame,
        };
        other.writes == self.writes && is_as_likely
    }
}
