// SPDX-License-Identifier: MIT

//! Which channel is DO.
//!
//! DO is an open drain with a pull-up. It is high through a write to a panel. In a key read it is low
//! for each key that is up, which is most of them. Each channel is scored on that, both ways round.

use super::activity::LevelsSeen;
use crate::signal::{each_of, Clock, Line};

/// A request's low level may linger into this many clocks of a fast write.
const LINGERING_CLOCKS: usize = 8;

/// How much each channel behaves like DO. A score above 0 makes it a candidate.
#[derive(Clone, Default)]
pub struct DataOutScores {
    /// By channel, and by whether it is inverted.
    scores: Vec<[i64; 2]>,
    seen: LevelsSeen,
}

impl DataOutScores {
    /// Takes the clocks of a key read, or of a write to a panel.
    pub fn push(&mut self, data: &[Clock], is_read: bool, channels: usize) {
        self.scores.resize(channels, [0; 2]);
        let mut settled = LevelsSeen::default();
        for (i, clock) in data.iter().enumerate() {
            self.seen.add(clock.rise.new);
            if i >= LINGERING_CLOCKS {
                settled.add(clock.rise.new);
            }
        }
        let lines = (0..channels).flat_map(Line::both_ways);
        for line in lines.filter(|&line| settled.was_low(line)) {
            let lows = data.iter().filter(|clock| !line.is_high(clock.rise.new));
            self.scores[line.channel][usize::from(line.inverted)] += match is_read {
                false => -2,
                true if 2 * lows.count() > data.len() => 2,
                // Many keys are held, or else this is the wrong way round.
                true => i64::from(!line.inverted),
            };
        }
    }

    fn score(&self, line: Line) -> i64 {
        let scores = self.scores.get(line.channel);
        scores.map_or(0, |scores| scores[usize::from(line.inverted)])
    }

    /// `channel`, the way round that is more like DO.
    pub fn orient(&self, channel: usize) -> Line {
        let [upright, inverted] = Line::both_ways(channel);
        match self.seen.moved(channel) && self.score(inverted) > self.score(upright).max(0) {
            true => inverted,
            false => upright,
        }
    }

    /// The channel in the mask `free` that is most like DO. One that is the same way round as
    /// `ce` goes first.
    pub fn best(&self, free: u64, ce: Line) -> Option<Line> {
        let moving = each_of(free).filter(|&channel| self.seen.moved(channel));
        let lines = moving.map(|channel| self.orient(channel));
        let likely = lines.filter(|&line| self.score(line) > 0);
        likely.min_by_key(|&line| (line.inverted != ce.inverted, -self.score(line)))
    }
}
