// SPDX-License-Identifier: MIT

//! Counts of what every channel does around the pulses of one candidate for CE.
//!
//! They need no decoded bits. `verdict` uses them to tell CCB from other buses, and `trial` to tell
//! which edge of CL takes the bits.

use super::pairs::{Pair, ADDRESS_CLOCKS};
use crate::signal::{each_of, Line, Pulse, Step};

/// How often a channel moved in each part of the clock's period.
#[derive(Clone, Copy, Default)]
pub struct Moves {
    /// While CL was low, or as it fell. That is when DI and DO should move.
    pub low: u64,
    pub at_rise: u64,
    pub high: u64,
}

impl Moves {
    pub fn total(self) -> u64 {
        self.low + self.at_rise + self.high
    }
}

/// The channels that were high, and those that were low, at any of some clocks.
#[derive(Clone, Copy, Default)]
pub struct LevelsSeen {
    high: u64,
    low: u64,
}

impl LevelsSeen {
    fn add(&mut self, levels: u64) {
        self.high |= levels;
        self.low |= !levels;
    }

    pub fn was_high(self, line: Line) -> bool {
        let levels = if line.inverted { self.low } else { self.high };
        levels & line.mask() != 0
    }
}

pub struct Activity {
    pair: Pair,
    /// Pulses with a clock in them.
    pub pulses: u64,
    /// Those with an address before them.
    pub addressed: u64,
    /// Those with no more than an address before them.
    pub exact: u64,
    /// The clocks of the addressed pulses.
    pub clocks: u64,
    pub in_address: LevelsSeen,
    pub in_data: LevelsSeen,
    /// At the clocks of other chips too.
    pub at_any_clock: LevelsSeen,
    /// By channel.
    pub moves: Vec<Moves>,
    pub rises: Vec<u64>,
    /// The longest times in which neither CE nor CL moved.
    pub longest_pause_selected: f64,
    pub longest_pause_idle: f64,
    last_edge_seconds: Option<f64>,
}

impl Activity {
    pub fn new(pair: Pair, channels: usize) -> Self {
        Self {
            pair,
            pulses: 0,
            addressed: 0,
            exact: 0,
            clocks: 0,
            in_address: LevelsSeen::default(),
            in_data: LevelsSeen::default(),
            at_any_clock: LevelsSeen::default(),
            moves: vec![Moves::default(); channels],
            rises: vec![0; channels],
            longest_pause_selected: 0.0,
            longest_pause_idle: 0.0,
            last_edge_seconds: None,
        }
    }

    /// How long a transfer is on average. A panel's are longer than a tuner's.
    pub fn mean_clocks(&self) -> u64 {
        self.clocks / self.addressed.max(1)
    }

    pub fn step(&mut self, step: &Step) {
        let Pair { ce, cl } = self.pair;
        each_of(step.new & !step.old).for_each(|channel| self.rises[channel] += 1);
        if Line::upright(cl).is_high(step.new & !step.old) {
            self.at_any_clock.add(step.old);
        }
        let last = self.last_edge_seconds.get_or_insert(step.seconds);
        if (step.old ^ step.new) & (ce.mask() | Line::upright(cl).mask()) != 0 {
            let longest = match ce.is_high(step.old) {
                true => &mut self.longest_pause_selected,
                false => &mut self.longest_pause_idle,
            };
            *longest = longest.max(step.seconds - std::mem::replace(last, step.seconds));
        }
    }

    pub fn pulse(&mut self, pulse: &Pulse) {
        self.pulses += 1;
        let Some(address) = pulse.address() else {
            return;
        };
        self.addressed += 1;
        let Pair { ce, cl } = self.pair;
        let others = !(ce.mask() | Line::upright(cl).mask());
        self.exact += u64::from(ADDRESS_CLOCKS.contains(&pulse.address_clocks(ce, others)));
        self.clocks += (address.len() + pulse.data.len()) as u64;
        for (clocks, seen) in [
            (address, &mut self.in_address),
            (&pulse.data, &mut self.in_data),
        ] {
            let mut until_last_fall = None;
            for clock in clocks {
                let Step { old, new, .. } = clock.rise;
                seen.add(old);
                let until_fall = clock.fall.map(|(_, levels)| levels);
                let before = std::mem::replace(&mut until_last_fall, until_fall);
                let moved = |a: u64, b: u64| each_of((a ^ b) & others);
                moved(before.unwrap_or(old), old).for_each(|c| self.moves[c].low += 1);
                moved(old, new).for_each(|c| self.moves[c].at_rise += 1);
                moved(new, until_fall.unwrap_or(new)).for_each(|c| self.moves[c].high += 1);
            }
        }
    }
}
