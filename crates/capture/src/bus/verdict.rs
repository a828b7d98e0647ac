// SPDX-License-Identifier: MIT

//! Whether the traffic of one enable is CCB.
//!
//! Other buses can have eight clocks before a pulse too: SPI with two devices, an SPI display's
//! data/command line, the register select of a character LCD, a counter, or a stepper's direction.

use super::activity::Activity;
use super::pairs::SEVERAL;
use super::reading::Reading;
use crate::signal::{Line, Timing};

/// As many data lines as the narrowest parallel bus has.
const PARALLEL_LINES: usize = 4;
/// A radio sends three quarters of its transfers to this many addresses at most.
const BUSY_ADDRESSES: usize = 8;

impl Activity {
    /// Why this is not CCB, unless it is. `picked` is an address that the user vouches for.
    ///
    /// Writes that fit a layout settle it. Without them, pulses should follow exactly eight clocks and
    /// go to a panel's address. If only one of the two holds, a sign of another bus decides against it.
    pub fn objection(
        &self,
        reading: &Reading,
        timings: &[Timing],
        picked: Option<u8>,
    ) -> Option<String> {
        let (pulses, addressed, exact) = (self.pulses, self.addressed, self.exact);
        let support = reading.support();
        let is_mostly = |count: u64| 2 * count >= pulses;
        let to_picked = picked.and_then(|address| reading.addresses.get(&address));
        let is_vouched_for = to_picked.is_some_and(|&count| 4 * count >= pulses);
        if support.fitting >= SEVERAL || is_vouched_for {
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
            _ => self.sign_of_another_bus(reading, timings),
        }
    }

    /// Whether this could be the CE of further chips, beside an enable with the activity `panel`.
    pub fn is_beside(&self, reading: &Reading, panel: &Activity) -> bool {
        let ce = self.pair.ce;
        let overlaps = panel.in_address.was_high(ce) || panel.in_data.was_high(ce);
        let is_addressed = !reading.addresses.is_empty() && !is_scattered(reading);
        !overlaps && is_addressed && 2 * self.addressed >= self.pulses
    }

    fn sign_of_another_bus(&self, reading: &Reading, timings: &[Timing]) -> Option<String> {
        if self.is_clock_free_running() {
            return Some("the clock never rests between transfers".into());
        }
        if reading.address_moves < 2 * reading.addresses.values().sum::<u64>() {
            return Some("DI moves too seldom for addresses, like a stepper's direction".into());
        }
        let [di, cl] = [reading.di.line.channel, self.pair.cl].map(|c| timings[c].pulse_seconds);
        if di > 0.0 && di < 1.5 * cl {
            return Some("DI's pulses are as short as CL's, like a second stepper's steps".into());
        }
        if self.longest_pause_selected > 16.0 * self.longest_pause_idle {
            return Some("it stays active while the bus rests".into());
        }
        if let Some(channel) = (0..self.rises.len()).find(|&c| self.is_chip_select(c)) {
            return Some(format!(
                "channel {channel} selects the same clocks, as on SPI"
            ));
        }
        is_scattered(reading)
            .then(|| "the bytes before its pulses hardly repeat, as addresses would".into())
    }

    /// The channels that move at one clock in eight, or more often.
    fn busy_lines(&self) -> usize {
        let moves = self.moves.iter();
        moves
            .filter(|moves| 8 * moves.total() >= self.clocks)
            .count()
    }

    /// Whether `channel` is low for every address, and either for all the data too or for none.
    fn is_chip_select(&self, channel: usize) -> bool {
        let ce = self.pair.ce;
        let upright = Line::upright(channel);
        let spans_both = !self.in_data.was_high(upright);
        let spans_address_alone = ce.inverted && !self.in_data.was_low(upright);
        // Another CCB chip's CE is low through our transfers too, but is high for its own.
        let has_clocks_of_its_own = self.at_any_clock.was_high(upright);
        let spans_transfer = spans_address_alone || (spans_both && !has_clocks_of_its_own);
        let is_low_for_addresses = !self.in_address.was_high(upright);
        let pulses_as_often = 4 * self.rises[channel] >= self.pulses;
        channel != self.pair.cl && is_low_for_addresses && spans_transfer && pulses_as_often
    }
}

/// Whether the addresses are too many for a radio's few chips.
fn is_scattered(reading: &Reading) -> bool {
    let mut counts: Vec<_> = reading.addresses.values().copied().collect();
    counts.sort_unstable();
    let busy: u64 = counts.iter().rev().take(BUSY_ADDRESSES).sum();
    4 * busy < 3 * counts.iter().sum::<u64>()
}
