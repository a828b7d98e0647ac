// SPDX-License-Identifier: MIT

//! How well a layout explains the writes to one address.

use ccb_protocol::config::Config;
use ccb_protocol::control::{Bits, Function};
use ccb_protocol::layout::{Frame, Packet, Transfer};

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

/// One layout's record against the writes so far.
#[derive(Clone)]
pub struct Fit {
    pub config: Config,
    /// Writes that are one of the layout's transfers.
    pub writes: u64,
    /// Runs of all the layout's transfers in order.
    pub frames: u64,
    /// A bit for each transfer that has come.
    seen: u32,
    /// How many transfers of a frame have just come in order.
    run: usize,
}

impl Fit {
    pub fn new(config: &Config) -> Self {
        Self {
            config: config.clone(),
            writes: 0,
            frames: 0,
            seen: 0,
            run: 0,
        }
    }

    fn transfers(&self) -> usize {
        self.config.layout().transfers().len()
    }

    pub fn push(&mut self, data: &Packet) {
        let Some(index) = latch(&self.config, data, &mut Frame::default()) else {
            self.run = 0;
            return;
        };
        self.writes += 1;
        self.seen |= 1 << index;
        let in_order = index == 0 || index == self.run;
        self.run = if in_order { index + 1 } else { 0 };
        self.frames += u64::from(self.run == self.transfers());
    }

    /// Greater is better. Relatives accept many of each other's transfers, so after the number of
    /// writes explained come the writes in whole frames, and last the layout's evidence.
    pub fn rank(&self) -> impl Ord {
        let in_frames = self.frames * self.transfers() as u64;
        let complete = self.seen.count_ones() as usize == self.transfers();
        let trusted = !self.config.evidence().is_doubtful();
        (self.writes, in_frames, complete, trusted)
    }
}
