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
    pub fn add(&mut self, levels: u64) {
        self.high |= levels;
        self.low |= !levels;
    }

    pub fn was_high(self, line: Line) -> bool {
        let levels = if line.inverted { self.low } else { self.high };
        levels & line.mask() != 0
    }

    pub fn was_low(self, line: Line) -> bool {
        let levels = if line.inverted { self.high } else { self.low };
        levels & line.mask() != 0
    }

    pub fn moved(self, channel: usize) -> bool {
        self.high & self.low & Line::upright(channel).mask() != 0
    }
}

#[derive(Default)]
pub struct Activity {
    pub pair: Pair,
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
    /// The times of CL's first and last rise, and its longest period.
    first_and_last_rise: Option<(f64, f64)>,
    longest_period: f64,
}

impl Activity {
    pub fn new(pair: Pair, channels: usize) -> Self {
        Self {
            pair,
            moves: vec![Moves::default(); channels],
            rises: vec![0; channels],
            ..Self::default()
        }
    }

    /// How long a transfer is on average. A panel's are longer than a tuner's.
    pub fn mean_clocks(&self) -> u64 {
        self.clocks / self.addressed.max(1)
    }

    /// Whether no period of CL is much longer than the mean. A master stops it between transfers.
    pub fn is_clock_free_running(&self) -> bool {
        let (first, last) = self.first_and_last_rise.unwrap_or_default();
        self.longest_period * (self.rises[self.pair.cl] as f64) < 1.2 * (last - first)
    }

    pub fn step(&mut self, step: &Step) {
        let Pair { ce, cl } = self.pair;
        each_of(step.new & !step.old).for_each(|channel| self.rises[channel] += 1);
        if Line::upright(cl).is_high(step.new & !step.old) {
            self.at_any_clock.add(step.old);
            let now = step.seconds;
            let (_, last) = self.first_and_last_rise.get_or_insert((now, now));
            self.longest_period = self.longest_period.max(now - std::mem::replace(last, now));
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
