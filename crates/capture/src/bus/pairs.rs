// SPDX-License-Identifier: MIT

//! Which channels could be CE and CL: eight clocks come before each pulse, and many during it.

use super::given::{Given, Role};
use crate::error::Error;
use crate::input::Capture;
use crate::signal::{each_of, Line, Timing};
use std::cmp::Reverse;
use std::ops::RangeInclusive;

/// Clocks in an address, with the one that brings CL to rest before the first transfer.
pub const ADDRESS_CLOCKS: RangeInclusive<usize> = 8..=9;
const MIN_DATA_CLOCKS: usize = 16;
/// The most pairs that get a closer look.
const MAX_PAIRS: usize = 16;
/// This many transfers in good order are no accident.
pub const SEVERAL: u64 = 3;

/// How one channel's pulses frame another's clocks.
#[derive(Clone, Copy, Default)]
struct Framing {
    /// The clock's count at the end of the last pulse, and at the start of this one.
    ended: usize,
    started: usize,
    /// Pulses with a clock in them.
    pulses: u64,
    /// Those with an address before them.
    addressed: u64,
    /// Those that are also long enough for a transfer.
    possible: u64,
    /// Those with no more than an address before them.
    exact: u64,
}

impl Framing {
    fn edge(&mut self, selects: bool, clocks: usize) {
        if selects {
            self.started = clocks;
            return;
        }
        let (address, data) = (self.started - self.ended, clocks - self.started);
        // A pulse with no clock in it may be ringing.
        if data == 0 {
            return;
        }
        self.ended = clocks;
        self.pulses += 1;
        if address >= *ADDRESS_CLOCKS.start() {
            self.addressed += 1;
            if data >= MIN_DATA_CLOCKS {
                self.possible += 1;
                self.exact += u64::from(ADDRESS_CLOCKS.contains(&address));
            }
        }
    }

    fn is_mostly_addressed(&self) -> bool {
        2 * self.addressed >= self.pulses
    }

    fn is_promising(&self) -> bool {
        self.possible > 0 && (self.is_mostly_addressed() || self.exact >= SEVERAL)
    }
}

/// A channel as CE, with the channel of its clock.
#[derive(Clone, Copy, Default)]
pub struct Pair {
    pub ce: Line,
    pub cl: usize,
}

impl Pair {
    pub fn is_allowed(self, given: &Given) -> bool {
        given.allows(Role::Ce, self.ce.channel) && given.allows(Role::Cl, self.cl)
    }
}

/// The pairs worth a closer look, best first. Enables that the user did not name come last.
pub fn likely(capture: &Capture, timings: &[Timing], given: &Given) -> Result<Vec<Pair>, Error> {
    let channels = timings.len();
    let mut rises = vec![0; channels];
    let mut fell_seconds = vec![f64::NEG_INFINITY; channels];
    // By CE's channel, by whether it is inverted, and by CL's channel.
    let none = vec![Framing::default(); channels];
    let mut framings = vec![[none.clone(), none]; channels];
    let cut_line = capture.replay(|old, new| {
        let moved = old.levels ^ new.levels;
        for cl in each_of(moved) {
            if !new.is_high(cl) {
                fell_seconds[cl] = new.seconds;
            } else if !timings[cl].is_glitch(new.seconds - fell_seconds[cl]) {
                rises[cl] += 1;
            }
        }
        for ce in each_of(moved).flat_map(Line::both_ways) {
            let selects = ce.is_high(new.levels);
            let by_clock = &mut framings[ce.channel][usize::from(ce.inverted)];
            for (framing, &clocks) in by_clock.iter_mut().zip(&rises) {
                framing.edge(selects, clocks);
            }
        }
        Ok(())
    })?;

    let framing = |pair: &Pair| framings[pair.ce.channel][usize::from(pair.ce.inverted)][pair.cl];
    let is_named = |pair: &Pair| {
        (given.get(Role::Ce), given.get(Role::Cl)) == (Some(pair.ce.channel), Some(pair.cl))
    };
    let enables = (0..channels).flat_map(Line::both_ways);
    let mut likely: Vec<_> = enables
        .flat_map(|ce| (0..channels).map(move |cl| Pair { ce, cl }))
        .filter(|pair| given.allows(Role::Cl, pair.cl))
        .filter(|pair| {
            framing(pair).is_promising() || is_named(pair) && framing(pair).addressed > 0
        })
        .collect();
    likely.sort_by_key(|pair| {
        let (is_allowed, framing) = (pair.is_allowed(given), framing(pair));
        let counts = (framing.exact, framing.possible);
        Reverse((is_allowed, framing.is_mostly_addressed(), counts))
    });
    likely.truncate(MAX_PAIRS);
    match cut_line.filter(|_| !likely.iter().any(|pair| pair.is_allowed(given))) {
        Some(line) => Err(Error::CutBeforeTransfer(line)),
        None => Ok(likely),
    }
}
