// SPDX-License-Identifier: MIT

//! Whether the traffic of one enable is CCB.
//!
//! Other buses can have eight clocks before a pulse too: SPI with two devices, an SPI display's
//! data/command line, or the register select of a character LCD.

use super::habits::Habits;
use super::pairs::{Pair, SEVERAL};
use super::reading::Reading;
use crate::signal::Line;

/// As many data lines as the narrowest parallel bus has.
const PARALLEL_LINES: usize = 4;
/// A radio sends three quarters of its transfers to this many addresses at most.
const BUSY_ADDRESSES: usize = 8;

pub struct Traffic<'a> {
    pub pair: Pair,
    pub habits: &'a Habits,
    pub reading: &'a Reading,
}

impl Traffic<'_> {
    /// Why this is not CCB, unless it is. `picked` is an address that the user vouches for.
    pub fn objection(&self, picked: Option<u8>) -> Option<String> {
        let Habits {
            pulses,
            addressed,
            exact,
            ..
        } = *self.habits;
        let support = self.reading.support();
        let is_mostly = |count: u64| 2 * count >= pulses;
        let to_picked = picked.and_then(|address| self.reading.addresses.get(&address));
        if support.fitting >= SEVERAL || to_picked.is_some_and(|&count| 4 * count >= pulses) {
            return None;
        }
        if !is_mostly(addressed) {
            return Some(format!(
                "only {addressed} of its {pulses} pulses follow an address"
            ));
        }
        if support.fitting > 0 {
            return None;
        }
        if self.busy_lines() >= PARALLEL_LINES {
            return Some("several channels carry data at once, as on a parallel bus".into());
        }
        let is_familiar = support.familiar > 0 && !self.pair.ce.inverted;
        match (is_mostly(exact), is_familiar) {
            (true, true) => None,
            (false, false) => Some(format!(
                "only {exact} of its {pulses} pulses follow just 8 clocks"
            )),
            _ => self.sign_of_spi(),
        }
    }

    /// Whether this could be the CE of further chips, beside an enable with the habits `panel`.
    pub fn is_beside(&self, panel: &Habits) -> bool {
        let ce = self.pair.ce;
        let overlaps = panel.in_address.was_high(ce) || panel.in_data.was_high(ce);
        let is_addressed = !self.reading.addresses.is_empty() && !self.is_scattered();
        !overlaps && is_addressed && 2 * self.habits.addressed >= self.habits.pulses
    }

    fn sign_of_spi(&self) -> Option<String> {
        let habits = self.habits;
        if habits.longest_pause_selected > 16.0 * habits.longest_pause_idle {
            return Some("it stays active while the bus rests".into());
        }
        if let Some(channel) = (0..habits.rises.len()).find(|&c| self.is_chip_select(c)) {
            return Some(format!(
                "channel {channel} selects the same clocks, as on SPI"
            ));
        }
        self.is_scattered()
            .then(|| "the bytes before its pulses hardly repeat, as addresses would".into())
    }

    fn busy_lines(&self) -> usize {
        let moves = self.habits.moves.iter();
        moves
            .filter(|moves| 8 * moves.total() >= self.habits.clocks)
            .count()
    }

    /// Whether `channel` is low for every address, and either for all the data too or for none.
    fn is_chip_select(&self, channel: usize) -> bool {
        let (habits, ce) = (self.habits, self.pair.ce);
        let [upright, inverted] = Line::both_ways(channel);
        let spans_both = !habits.in_data.was_high(upright);
        let spans_address_alone = ce.inverted && !habits.in_data.was_high(inverted);
        channel != self.pair.cl
            && !habits.in_address.was_high(upright)
            && (spans_address_alone || spans_both && !self.has_clocks_of_its_own(channel))
            && 4 * habits.rises[channel] >= habits.pulses
    }

    /// Whether `channel` is ever high at a clock, as another chip's CE is.
    fn has_clocks_of_its_own(&self, channel: usize) -> bool {
        self.habits.at_any_clock.was_high(Line::upright(channel))
    }

    fn is_scattered(&self) -> bool {
        let mut counts: Vec<_> = self.reading.addresses.values().copied().collect();
        counts.sort_unstable();
        let busy: u64 = counts.iter().rev().take(BUSY_ADDRESSES).sum();
        4 * busy < 3 * counts.iter().sum::<u64>()
    }
}
