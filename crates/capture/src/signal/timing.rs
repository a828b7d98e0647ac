// SPDX-License-Identifier: MIT

//! How long each channel's pulses are, which tells a glitch from a clock.

use super::line::each_of;
use crate::error::Error;
use crate::input::Capture;
use std::collections::BTreeMap;

/// A pulse shorter than this share of the clock's own is a glitch: one sample in four is, and one
/// in three is not.
const GLITCH_SHARE: f64 = 0.3;
/// Among this many pulses in a row at one level, one is the clock's even if every edge rings twice.
const RUN: usize = 5;
/// A clock whose pulses last fewer samples than this may lose some, or the order of its edges.
const ENOUGH_SAMPLES: f64 = 3.5;
/// Exports round times to a nanosecond, so two equal gaps may differ by up to two.
const ROUNDING_SECONDS: f64 = 2.5e-9;

/// The widths of one channel's pulses at one level.
#[derive(Clone, Default)]
struct Widths {
    recent: [f64; RUN],
    count: usize,
    /// How often the longest of a run had a width, by quarter octaves, with the least such width.
    longest: BTreeMap<u64, (usize, f64)>,
}

impl Widths {
    fn push(&mut self, seconds: f64) {
        self.recent[self.count % RUN] = seconds;
        self.count += 1;
        if self.count >= RUN {
            let width = self.recent.into_iter().fold(0.0, f64::max);
            let exponent_and_two_bits = width.to_bits() >> (f64::MANTISSA_DIGITS - 3);
            let entry = self.longest.entry(exponent_and_two_bits);
            let (runs, least) = entry.or_insert((0, width));
            *runs += 1;
            *least = least.min(width);
        }
    }

    /// The width at the fastest pace that the channel keeps up. A bus may have several paces, so
    /// this passes over only as many runs as a burst of noise would make.
    fn fastest(&self) -> Option<f64> {
        let mut to_pass = (self.count / 4).min(8).max(self.count / 200);
        self.longest.values().find_map(|&(runs, width)| {
            let is_reached = runs > to_pass;
            to_pass = to_pass.saturating_sub(runs);
            is_reached.then_some(width)
        })
    }
}

/// The pace of one channel, taken as a clock.
#[derive(Clone, Copy, Debug)]
pub struct Timing {
    /// The shorter half of the clock's period; 0 if the channel hardly moves.
    pub pulse_seconds: f64,
    /// The file's sample period, or else the finest step that its times show.
    pub sample_seconds: f64,
    /// Whether the file has no pause at all, as when its times are only a count of the changes.
    pub is_only_order: bool,
}

impl Timing {
    /// The timing of each channel.
    pub fn measure(capture: &Capture) -> Result<Vec<Self>, Error> {
        let channels = capture.header.names.len();
        let mut widths = vec![[Widths::default(), Widths::default()]; channels];
        let mut last_edges = vec![None; channels];
        let (mut least_gap, mut finest_step) = (f64::INFINITY, f64::INFINITY);
        let (mut gaps, mut seconds, mut last_gap) = (0.0, 0.0, 0.0);
        capture.replay(|old, new| {
            let gap = new.seconds - old.seconds;
            if gap > 0.0 {
                // Each gap is a whole number of samples, and so is the difference of any two.
                let steps = [gap - least_gap, gap - last_gap].map(f64::abs).into_iter();
                let steps = steps.filter(|&step| step > ROUNDING_SECONDS);
                finest_step = steps.fold(finest_step.min(gap), f64::min);
                (least_gap, last_gap) = (least_gap.min(gap), gap);
                gaps += 1.0;
                seconds += gap;
            }
            for channel in each_of(old.levels ^ new.levels) {
                if let Some(start) = last_edges[channel].replace(new.seconds) {
                    widths[channel][usize::from(old.is_high(channel))].push(new.seconds - start);
                }
            }
            Ok(())
        })?;
        let timing = |levels: &[Widths; 2]| {
            let halves = levels.iter().filter_map(Widths::fastest);
            Self {
                pulse_seconds: halves.reduce(f64::min).unwrap_or(0.0),
                sample_seconds: capture.header.sample_seconds.unwrap_or(finest_step),
                is_only_order: seconds < 1.1 * gaps * least_gap,
            }
        };
        Ok(widths.iter().map(timing).collect())
    }

    /// Whether a pulse this long is far shorter than the clock's. One of no length is only a sign
    /// that the file's times were rounded.
    pub fn is_glitch(self, seconds: f64) -> bool {
        seconds > 0.0 && self.is_within_glitch(seconds)
    }

    /// Whether a pulse that has lasted this long could still end as a glitch.
    pub fn is_within_glitch(self, seconds: f64) -> bool {
        seconds < self.pulse_seconds * GLITCH_SHARE
    }

    pub fn is_within_one_sample(self, seconds: f64) -> bool {
        seconds < 1.5 * self.sample_seconds
    }

    /// Whether the clock has too few samples to be sure of.
    pub fn is_coarse(self) -> bool {
        self.pulse_seconds > 0.0 && self.pulse_seconds < ENOUGH_SAMPLES * self.sample_seconds
    }

    /// What to do about a coarse capture.
    pub fn advice(self) -> Option<String> {
        self.is_coarse().then(|| {
            let samples = (self.pulse_seconds / self.sample_seconds).round().max(1.0);
            format!(
                "the clock's pulses last only {samples} sample{}, so the sample rate is too low; \
                 sample faster, at {} times the rate or more",
                if samples > 1.0 { "s" } else { "" },
                (8.0 / samples).ceil()
            )
        })
    }
}
