// SPDX-License-Identifier: MIT

//! What blinks on a layer. All that blinks at one pace keeps one beat.

use super::pace::{Pace, Periods};
use ccb_protocol::segments::Segments;
use ccb_wait::sooner;
use std::time::{Duration, Instant};

#[derive(Clone, Copy, PartialEq)]
pub struct Beat {
    /// On, and then off. `None` is the daemon's pace.
    period: Option<Duration>,
    since: Instant,
}

#[derive(Clone)]
struct Group {
    beat: Beat,
    segments: Segments,
}

#[derive(Clone, Default)]
pub struct Blinking {
    groups: Vec<Group>,
}

impl Blinking {
    /// The beat that is kept at this pace, or else one that starts lit at `now`.
    pub fn beat_at(&self, period: Option<Duration>, now: Instant) -> Beat {
        let mut beats = self.groups.iter().map(|group| group.beat);
        let kept = beats.find(|beat| beat.period == period);
        kept.unwrap_or(Beat { period, since: now })
    }

    /// The beat to which all of `segments` blink.
    pub fn beat_of(&self, segments: &Segments) -> Option<Beat> {
        let mut groups = self.groups.iter();
        let group = groups.find(|group| group.segments.includes(segments))?;
        Some(group.beat)
    }

    pub fn start(&mut self, segments: Segments, beat: Beat) {
        if segments.is_empty() {
            return;
        }
        match self.groups.iter_mut().find(|group| group.beat == beat) {
            Some(group) => group.segments |= segments,
            None => self.groups.push(Group { beat, segments }),
        }
    }

    pub fn stop(&mut self, region: &Segments) {
        self.groups.retain_mut(|group| {
            group.segments = group.segments - *region;
            !group.segments.is_empty()
        });
    }

    /// Darkens what is in its off phase, and returns when some of `lit` next goes on or off.
    pub fn darken(&self, lit: &mut Segments, now: Instant, pace: &Pace) -> Option<Instant> {
        let mut changes = None;
        for Group { beat, segments } in &self.groups {
            if !segments.intersects(lit) {
                continue;
            }
            let period = beat.period.unwrap_or(pace.blink);
            let phases = Periods::of(period, now - beat.since);
            let is_off_phase = phases.whole % 2 == 1;
            if is_off_phase {
                *lit = *lit - *segments;
            }
            changes = sooner(changes, Some(now + period - phases.remainder));
        }
        changes
    }
}
