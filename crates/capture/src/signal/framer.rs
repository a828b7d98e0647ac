// SPDX-License-Identifier: MIT

//! Gathers the clocks before and during each pulse of CE.

use super::deglitch::Step;
use super::line::Line;
use ccb_protocol::layout::MAX_TRANSFER_BITS;

pub const ADDRESS_BITS: usize = 8;

/// All channels' levels around a rising edge of CL.
#[derive(Clone, Copy, Debug)]
pub struct Clock {
    pub rise: Step,
    /// When CL fell again, and the levels until then, unless CE moved first.
    pub fall: Option<(f64, u64)>,
}

impl Clock {
    /// Whether one of `edges`, which are in order, is in the first half of the high pulse. A line
    /// that moves there may be late with this clock's bit.
    pub fn is_just_before(&self, edges: &[f64]) -> bool {
        let rose = self.rise.seconds;
        let middle = self.fall.map_or(rose, |(fell, _)| (rose + fell) / 2.0);
        let next = edges.get(edges.partition_point(|&edge| edge <= rose));
        next.is_some_and(|&edge| edge <= middle)
    }
}

/// One pulse of CE, with the clocks since the last one.
#[derive(Debug, Default)]
pub struct Pulse {
    /// When CE rose.
    pub seconds: f64,
    /// The levels until then.
    pub levels_before: u64,
    /// The last clocks before it: at most an address and one more.
    lead_in: Vec<Clock>,
    lead_in_clocks: usize,
    /// The clocks during it, as far as a transfer may go.
    pub data: Vec<Clock>,
    pub data_clocks: usize,
    /// Whether CL was high before its first edge, once CE had risen, and once CE had fallen.
    pub clock_high_before: Option<bool>,
    pub clock_high_at_start: bool,
    pub clock_high_after: bool,
    /// The longest time for which CL stood still before CE rose, and whether it was high then.
    pub longest_rest: (f64, bool),
    /// The time between CE's rise and the nearest fall of CL; `None` if they shared a sample.
    pub seconds_to_clock_fall: Option<f64>,
}

impl Pulse {
    /// The clocks of the address, if it is whole.
    pub fn address(&self) -> Option<&[Clock]> {
        let start = self.lead_in.len().checked_sub(ADDRESS_BITS)?;
        Some(&self.lead_in[start..])
    }

    /// The clocks before CE rose, less those that a channel in the mask `enables` framed for
    /// another chip. Such a channel rests at the level that `ce` does, all through this transfer.
    pub fn address_clocks(&self, ce: Line, enables: u64) -> usize {
        let active = |clock: &Clock| match ce.inverted {
            true => !clock.rise.old,
            false => clock.rise.old,
        };
        match self.lead_in.split_first() {
            Some((last_of_other, address)) if address.len() == ADDRESS_BITS => {
                let ours = address.iter().chain(&self.data);
                let still_active = ours.fold(0, |all, clock| all | active(clock));
                match enables & active(last_of_other) & !still_active {
                    0 => self.lead_in_clocks,
                    _ => ADDRESS_BITS,
                }
            }
            _ => self.lead_in_clocks,
        }
    }
}

pub struct Framer {
    ce: Line,
    cl: Line,
    /// Whether CE is high; `None` before the first step.
    selected: Option<bool>,
    last_edge_seconds: Option<f64>,
    last_fall_seconds: f64,
    pulse: Pulse,
}

impl Framer {
    pub fn new(ce: Line, cl: Line) -> Self {
        Self {
            ce,
            cl,
            selected: None,
            last_edge_seconds: None,
            last_fall_seconds: f64::NEG_INFINITY,
            pulse: Pulse::default(),
        }
    }

    pub fn is_selected(&self) -> bool {
        self.selected == Some(true)
    }

    /// Takes a step, and returns the pulse that it ends if that had a clock in it.
    pub fn push(&mut self, step: &Step) -> Option<Pulse> {
        self.last_edge_seconds.get_or_insert(step.seconds);
        let selected = self.ce.is_high(step.new);
        let clock_moves = (step.old ^ step.new) & self.cl.mask() != 0;
        if self.selected.unwrap_or(false) == selected {
            self.selected = Some(selected);
            if clock_moves {
                self.clock_edge(step);
            }
            return None;
        }

        let clock_waits = clock_moves && self.cl.is_high(step.new) && self.is_complete();
        if clock_moves && !clock_waits {
            self.clock_edge(step);
        }
        self.selected = Some(selected);
        let mut ended = None;
        if selected {
            self.start(step, clock_moves, clock_waits);
        } else {
            self.pulse.clock_high_after = self.cl.is_high(step.new);
            ended = Some(std::mem::take(&mut self.pulse)).filter(|pulse| pulse.data_clocks > 0);
        }
        if clock_waits {
            self.clock_edge(step);
        }
        ended
    }

    /// Whether the address or the data has all its bits, so that a rise of CL in the sample in
    /// which CE moves belongs to what follows.
    fn is_complete(&self) -> bool {
        match self.is_selected() {
            true => self.pulse.data_clocks > 0 && self.pulse.data_clocks % 8 == 0,
            false => self.pulse.lead_in_clocks == ADDRESS_BITS,
        }
    }

    fn start(&mut self, step: &Step, clock_moves: bool, clock_waits: bool) {
        let clock_high = self.cl.is_high(step.new);
        let shares_fall = clock_moves && !clock_high;
        let pulse = &mut self.pulse;
        pulse.seconds = step.seconds;
        pulse.levels_before = step.old;
        pulse.clock_high_at_start = clock_high && !clock_waits;
        pulse.seconds_to_clock_fall =
            (!shares_fall).then_some(step.seconds - self.last_fall_seconds);
    }

    fn clock_edge(&mut self, step: &Step) {
        let (rises, selected) = (self.cl.is_high(step.new), self.is_selected());
        let pulse = &mut self.pulse;
        pulse.clock_high_before.get_or_insert(!rises);
        let since = self.last_edge_seconds.replace(step.seconds);
        let rest_seconds = since.map_or(0.0, |since| step.seconds - since);
        if !selected && rest_seconds > pulse.longest_rest.0 {
            pulse.longest_rest = (rest_seconds, !rises);
        }
        let clock = Clock {
            rise: *step,
            fall: None,
        };
        match (rises, selected) {
            (true, true) => {
                pulse.data_clocks += 1;
                if pulse.data.len() < MAX_TRANSFER_BITS {
                    pulse.data.push(clock);
                }
            }
            (true, false) => {
                pulse.lead_in_clocks += 1;
                if pulse.lead_in.len() > ADDRESS_BITS {
                    pulse.lead_in.remove(0);
                }
                pulse.lead_in.push(clock);
            }
            (false, true) => {
                if let Some(nearest) = &mut pulse.seconds_to_clock_fall {
                    *nearest = nearest.min(step.seconds - pulse.seconds);
                }
                if let Some(last) = pulse.data.last_mut() {
                    last.fall.get_or_insert((step.seconds, step.old));
                }
            }
            (false, false) => {
                self.last_fall_seconds = step.seconds;
                if let Some(last) = pulse.lead_in.last_mut() {
                    last.fall = Some((step.seconds, step.old));
                }
            }
        }
    }
}
