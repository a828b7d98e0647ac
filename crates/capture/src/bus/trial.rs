// SPDX-License-Identifier: MIT

//! Tries a pair of channels as CE and CL, with each other channel as DI, each way round.

use super::activity::{Activity, Moves};
use super::given::{Given, Role};
use super::pairs::Pair;
use super::reading::Reading;
use crate::catalogue::Catalogue;
use crate::error::Error;
use crate::input::Capture;
use crate::signal::{Deglitcher, Framer, Line, Step, Timing};
use std::cmp::Reverse;
use std::collections::BTreeMap;

/// The readings that take bits at one edge of CL.
struct Edge {
    cl: Line,
    framer: Framer,
    readings: Vec<Reading>,
}

pub struct Trial {
    pub pair: Pair,
    pub activity: Activity,
    /// With CL upright, and inverted.
    edges: [Edge; 2],
}

/// The way to read a pair's transfers that makes the most sense.
#[derive(Clone, Copy)]
pub struct Choice<'a> {
    pub cl: Line,
    pub reading: &'a Reading,
    pub data_out: Option<Line>,
}

/// Whether `a` is the greater, if one is more than twice the other.
fn clearly_more(a: u64, b: u64) -> Option<bool> {
    (a.max(b) > 2 * a.min(b)).then_some(a > b)
}

impl Trial {
    /// Runs a trial of each pair, in one pass over the file.
    pub fn run_all(
        capture: &Capture,
        pairs: &[Pair],
        timings: &[Timing],
        catalogue: &Catalogue,
    ) -> Result<Vec<Self>, Error> {
        let mut trials: Vec<_> = pairs.iter().map(|&p| Self::new(p, timings.len())).collect();
        let deglitcher = |pair: &Pair| (pair.cl, Deglitcher::new(timings[pair.cl], u64::MAX));
        let mut by_clock: BTreeMap<_, _> = pairs.iter().map(deglitcher).collect();
        let mut drain = |cl: usize, deglitcher: &mut Deglitcher| {
            while let Some(step) = deglitcher.pop() {
                let of_clock = trials.iter_mut().filter(|trial| trial.pair.cl == cl);
                of_clock.for_each(|trial| trial.push(&step, catalogue));
            }
        };
        capture.replay(|old, new| {
            for (&cl, deglitcher) in &mut by_clock {
                deglitcher.push(old, new);
                drain(cl, deglitcher);
            }
            Ok(())
        })?;
        for (&cl, deglitcher) in &mut by_clock {
            deglitcher.finish();
            drain(cl, deglitcher);
        }
        Ok(trials)
    }

    fn new(pair: Pair, channels: usize) -> Self {
        let edge = |cl: Line| {
            let free = (0..channels).filter(|&c| c != pair.ce.channel && c != pair.cl);
            let mut readings = Vec::new();
            for line in free.flat_map(Line::both_ways) {
                readings.push(Reading::new(line, false));
                readings.extend((!cl.inverted).then(|| Reading::new(line, true)));
            }
            let framer = Framer::new(pair.ce, cl);
            Edge {
                cl,
                framer,
                readings,
            }
        };
        Self {
            pair,
            activity: Activity::new(pair, channels),
            edges: Line::both_ways(pair.cl).map(edge),
        }
    }

    fn push(&mut self, step: &Step, catalogue: &Catalogue) {
        self.activity.step(step);
        for edge in &mut self.edges {
            let Some(pulse) = edge.framer.push(step) else {
                continue;
            };
            if !edge.cl.inverted {
                self.activity.pulse(&pulse);
            }
            for reading in &mut edge.readings {
                reading.push(&pulse, catalogue, self.activity.moves.len());
            }
        }
    }

    /// The reading by the same lines as another enable's.
    pub fn reading_like(&self, choice: Choice<'_>) -> Option<&Reading> {
        let mut readings = self.edges[usize::from(choice.cl.inverted)].readings.iter();
        readings.find(|reading| reading.di == choice.reading.di)
    }

    /// `None` if no channel carries an address.
    pub fn choose(&self, given: &Given, timing: Timing) -> Option<Choice<'_>> {
        let [upright, inverted] = self.edges.each_ref().map(|edge| self.best_at(edge, given));
        match upright.zip(inverted) {
            Some((a, b)) if self.is_clock_inverted(a, b, timing) => inverted,
            _ => upright.or(inverted),
        }
    }

    fn best_at<'a>(&self, edge: &'a Edge, given: &Given) -> Option<Choice<'a>> {
        let ce = self.pair.ce;
        let may_be_di = |reading: &&Reading| {
            given.allows(Role::Di, reading.di.line.channel) && reading.address_moves > 0
        };
        // Where no chip decides, one inverter package is likely to take all the lines.
        let likeliest_first = |reading: &&Reading| {
            let di = reading.di;
            let is_usual = (!di.moves_after_rise, di.line.inverted == ce.inverted);
            Reverse((reading.support(), is_usual, reading.address_moves))
        };
        let candidates = edge.readings.iter().filter(may_be_di);
        let reading = candidates.min_by_key(likeliest_first)?;
        let taken = ce.mask() | edge.cl.mask() | reading.di.line.mask();
        let data_out = match given.get(Role::Do) {
            Some(channel) => Some(reading.data_out_scores.orient(channel)),
            None => reading.data_out_scores.best(!taken, ce),
        };
        Some(Choice {
            cl: edge.cl,
            reading,
            data_out,
        })
    }

    /// Both edges of CL may give the same bits, so four kinds of evidence are tried, strongest first.
    fn is_clock_inverted(&self, upright: Choice<'_>, inverted: Choice<'_>, timing: Timing) -> bool {
        // Data moves while CL is low, so a line that moves while it seems high speaks for an inverter.
        let moves = |line: Line| self.activity.moves[line.channel];
        let moves_while_high = |line: Line| {
            let Moves { low, at_rise, high } = moves(line);
            match timing.is_coarse() {
                true => clearly_more(high, low),
                false => clearly_more(high + at_rise, low),
            }
        };
        let di = upright.reading.di;
        let (for_inverted, for_upright) = (inverted.reading.support(), upright.reading.support());

        // 1. Far more writes fit a chip's layout at one edge. An inverter must lose no address by it:
        // the wrong edge makes 85 of some writes to 42, which may fit where a lamp test does not.
        match clearly_more(for_inverted.fitting, for_upright.fitting) {
            Some(false) => return false,
            Some(true) if for_inverted.familiar >= for_upright.familiar => return true,
            _ => {}
        }
        // 2. Far more go to a panel's address. That can be chance, so DI may overrule an inverter.
        match clearly_more(for_inverted.familiar, for_upright.familiar) {
            Some(false) => return false,
            Some(true) if moves_while_high(di.line) != Some(false) => return true,
            _ => {}
        }
        // 3. The chip itself moves DO, always after CL falls.
        let data_out = upright.data_out.or(inverted.data_out);
        if let Some(is_inverted) = data_out.and_then(moves_while_high) {
            return is_inverted;
        }
        // 4. Some masters move DI late, so its timing counts only beside another sign of an inverter.
        let moves_only_with_rise = di.moves_after_rise && moves(di.line).high == 0;
        let has_other_sign = self.pair.ce.inverted || di.line.inverted || moves_only_with_rise;
        has_other_sign && moves_while_high(di.line).unwrap_or(self.pair.ce.inverted)
    }
}
