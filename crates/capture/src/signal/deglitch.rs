// SPDX-License-Identifier: MIT

//! Drops the pulses that are far shorter than the clock's.
//!
//! Edges of a channel that follow each other that closely are one burst. An odd number of them is
//! an edge that rang, and stays where it began. An even number is a spike, and goes.

use super::line::each_of;
use super::timing::Timing;
use crate::input::{Sample, MAX_CHANNELS};
use std::collections::VecDeque;

/// The most changes held back while a burst goes on.
const MAX_HELD: usize = 256;

/// A change of levels, without glitches.
#[derive(Clone, Copy, Debug)]
pub struct Step {
    pub seconds: f64,
    pub old: u64,
    pub new: u64,
    /// The levels as they were recorded.
    pub raw: u64,
}

/// A change that later edges may still undo.
struct Held {
    sample: Sample,
    /// The channels whose burst began here.
    began: u64,
    /// Those of them that have moved an odd number of times since.
    moved: u64,
}

#[derive(Clone, Copy, Default)]
struct Burst {
    /// The number of the change at which it began, counted from 1.
    start: u64,
    last_edge_seconds: f64,
    dropped: u64,
}

pub struct Deglitcher {
    timing: Timing,
    channels: u64,
    held: VecDeque<Held>,
    released: u64,
    bursts: [Burst; MAX_CHANNELS],
    levels: Option<u64>,
    now_seconds: f64,
}

impl Deglitcher {
    /// Follows the channels in the mask `channels`, by the clock's `timing`.
    pub fn new(timing: Timing, channels: u64) -> Self {
        Self {
            timing,
            channels,
            held: VecDeque::new(),
            released: 0,
            bursts: [Burst::default(); MAX_CHANNELS],
            levels: None,
            now_seconds: 0.0,
        }
    }

    /// Takes a change. Call [`Self::pop`] until it has no more before the next one.
    pub fn push(&mut self, old: Sample, new: Sample) {
        self.now_seconds = new.seconds;
        let mut began = 0;
        for channel in each_of((old.levels ^ new.levels) & self.channels) {
            let burst = &mut self.bursts[channel];
            let width = new.seconds - std::mem::replace(&mut burst.last_edge_seconds, new.seconds);
            let place = burst.start.checked_sub(self.released + 1);
            match place.filter(|_| self.timing.is_glitch(width)) {
                Some(place) => {
                    let first = &mut self.held[place as usize];
                    first.moved ^= 1 << channel;
                    burst.dropped += u64::from(first.moved & (1 << channel) == 0);
                }
                None => {
                    burst.start = self.released + self.held.len() as u64 + 1;
                    began |= 1 << channel;
                }
            }
        }
        if began != 0 || self.levels.is_none() {
            self.held.push_back(Held {
                sample: new,
                began,
                moved: began,
            });
        }
    }

    /// Says that no change will follow.
    pub fn finish(&mut self) {
        self.now_seconds = f64::INFINITY;
    }

    /// The next step that is certain. The first one changes nothing.
    pub fn pop(&mut self) -> Option<Step> {
        let goes_on = |channel: usize| {
            let burst = &self.bursts[channel];
            let quiet_seconds = self.now_seconds - burst.last_edge_seconds;
            burst.start == self.released + 1 && self.timing.is_within_glitch(quiet_seconds)
        };
        if each_of(self.held.front()?.began).any(goes_on) && self.held.len() < MAX_HELD {
            return None;
        }
        let Held { sample, moved, .. } = self.held.pop_front()?;
        self.released += 1;
        let old = self.levels.unwrap_or(sample.levels);
        self.levels = Some(old ^ moved);
        Some(Step {
            seconds: sample.seconds,
            old,
            new: old ^ moved,
            raw: sample.levels,
        })
    }

    /// How many glitches have been dropped from `channel`.
    pub fn dropped(&self, channel: usize) -> u64 {
        self.bursts[channel].dropped
    }
}
