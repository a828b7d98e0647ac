// SPDX-License-Identifier: MIT

//! One way to take bits from a channel, and how much sense they then make.

use super::data_out::DataOutScores;
use crate::catalogue::{Catalogue, SHORT_TRANSFER_BITS};
use crate::fit::latch;
use crate::key_read::READ_BITS;
use crate::signal::{Clock, Line, Pulse};
use ccb_protocol::config::Config;
use ccb_protocol::layout::{Frame, Packet};
use std::collections::BTreeMap;

/// Where the bits of DI are.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct DataIn {
    pub line: Line,
    /// Whether DI moves on just after CL rises, so that a change in that sample is the next bit.
    pub moves_after_rise: bool,
}

impl DataIn {
    fn bit(self, clock: &Clock) -> bool {
        match self.moves_after_rise {
            true => self.line.is_high(clock.rise.old),
            false => self.line.is_high(clock.rise.new),
        }
    }

    pub fn address(self, pulse: &Pulse) -> Option<u8> {
        let add = |byte: u8, clock| (byte >> 1) | (u8::from(self.bit(clock)) << 7);
        Some(pulse.address()?.iter().fold(0, add))
    }

    pub fn data(self, pulse: &Pulse) -> Packet {
        let kept = pulse.data.iter().map(|clock| self.bit(clock));
        let all = kept.chain(std::iter::repeat(false));
        all.take(pulse.data_clocks).collect()
    }
}

/// What speaks for a reading, strongest first. Counts that could be chance are 0.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Support {
    /// Long writes that a layout explains.
    pub fitting: u64,
    /// Transfers to a panel's address that are about as long as a panel's.
    pub familiar: u64,
}

#[derive(Clone, Default)]
pub struct Reading {
    pub di: DataIn,
    /// How many transfers went to each address.
    pub addresses: BTreeMap<u8, u64>,
    /// How much the line moves within addresses. DO may fall in one, but only DI goes there and back.
    pub address_moves: u64,
    /// Whether a write fits the layout that the user expects.
    pub is_expected: bool,
    pub data_out_scores: DataOutScores,
    counts: Support,
    pulses: u64,
    long_pulses: u64,
}

impl Reading {
    pub fn new(line: Line, moves_after_rise: bool) -> Self {
        let mut reading = Self::default();
        (reading.di.line, reading.di.moves_after_rise) = (line, moves_after_rise);
        reading
    }

    pub fn push(&mut self, pulse: &Pulse, catalogue: &Catalogue, channels: usize) {
        let Some(address) = self.di.address(pulse) else {
            return;
        };
        let is_long = pulse.data_clocks > SHORT_TRANSFER_BITS;
        self.pulses += 1;
        self.long_pulses += u64::from(is_long);
        // A byte whose bits are all alike is a line at rest, and no address.
        let moves = ((address ^ (address >> 1)) & 0x7f).count_ones();
        if moves == 0 {
            return;
        }
        self.address_moves += u64::from(moves.min(3));
        *self.addresses.entry(address).or_default() += 1;

        if catalogue.is_key_address(address) && !is_long {
            self.counts.familiar += u64::from(pulse.data_clocks >= READ_BITS);
            self.data_out_scores.push(&pulse.data, true, channels);
        } else if catalogue.is_panel_address(address) {
            let data = self.di.data(pulse);
            let fits = |config: &&Config| latch(config, &data, &mut Frame::default()).is_some();
            let fitting = catalogue.at(address).any(|config| fits(&config));
            let mut expected = catalogue.at(address).filter(|c| catalogue.is_expected(c));
            self.is_expected = self.is_expected || expected.any(|config| fits(&config));
            self.counts.fitting += u64::from(is_long && fitting);
            self.counts.familiar += u64::from(is_long || fitting);
            self.data_out_scores.push(&pulse.data, false, channels);
        }
    }

    /// On another bus a few transfers match by chance, so a count is kept only if it is a fair share.
    pub fn support(&self) -> Support {
        let Support { fitting, familiar } = self.counts;
        let many_fit = 4 * fitting >= self.long_pulses;
        let many_are_familiar = 2 * familiar > self.long_pulses && 16 * familiar >= self.pulses;
        Support {
            fitting: if many_fit { fitting } else { 0 },
            familiar: if many_are_familiar { familiar } else { 0 },
        }
    }
}
