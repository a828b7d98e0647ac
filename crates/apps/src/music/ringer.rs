// SPDX-License-Identifier: MIT

//! An alarm from its first sound to its end: the rising volume, the fallback and the snooze.

use super::alarm::Alarm;
use std::time::{Duration, Instant};

const STEP: Duration = Duration::from_secs(1);
/// A station that has been silent for this long gives way to the fallback.
const PATIENCE: Duration = Duration::from_secs(10);
/// For an alarm that names no volume, on a player that has been turned right down.
const AUDIBLE: u8 = 50;

/// What the deck has to do for it.
#[derive(Debug, PartialEq)]
pub enum Cue {
    Start,
    SetVolume(u8),
    FallBack,
    /// Nobody has come.
    GiveUp,
}

pub struct Ringer {
    pub alarm: Alarm,
    /// Where the volume ends.
    pub volume: u8,
    /// `None` while it snoozes.
    since: Option<Instant>,
    next_step: Instant,
    last_heard: Option<Instant>,
}

impl Ringer {
    /// It starts at its first step.
    pub fn new(alarm: Alarm, volume_now: Option<u8>, now: Instant) -> Self {
        let given = alarm.volume.map(|it| it.0 as u8);
        Self {
            volume: given.or(volume_now.filter(|&it| it > 0)).unwrap_or(AUDIBLE),
            alarm,
            since: None,
            next_step: now,
            last_heard: None,
        }
    }

    pub fn is_ringing(&self) -> bool {
        self.since.is_some()
    }

    pub fn deadline(&self) -> Instant {
        self.next_step
    }

    pub fn snooze(&mut self, now: Instant) {
        self.since = None;
        self.next_step = now + minutes(self.alarm.snooze_minutes.map_or(9, |it| it.0));
    }

    pub fn step(&mut self, now: Instant, is_heard: bool, has_failed: bool) -> Vec<Cue> {
        if now < self.next_step {
            return Vec::new();
        }
        self.next_step = now + STEP;
        let Some(since) = self.since else {
            (self.since, self.last_heard) = (Some(now), Some(now));
            return vec![
                Cue::SetVolume(self.volume_after(Duration::ZERO)),
                Cue::Start,
            ];
        };
        if now - since >= minutes(self.alarm.ring_minutes.map_or(60, |it| it.0)) {
            return vec![Cue::GiveUp];
        }
        let mut cues = vec![Cue::SetVolume(self.volume_after(now - since))];
        // It is `None` once the fallback has had its turn.
        match &mut self.last_heard {
            Some(at) if is_heard => *at = now,
            Some(at) if has_failed || now - *at >= PATIENCE => {
                self.last_heard = None;
                cues.push(Cue::FallBack);
            }
            _ => {}
        }
        cues
    }

    /// It rises from a fifth.
    fn volume_after(&self, time: Duration) -> u8 {
        let ramp = self.alarm.ramp_seconds.map_or(30, |it| it.0) as f32;
        let share = 0.2 + 0.8 * time.as_secs_f32() / ramp;
        (f32::from(self.volume)
            * if time.as_secs_f32() < ramp {
                share
            } else {
                1.0
            })
        .ceil() as u8
    }
}

pub fn minutes(count: u32) -> Duration {
    Duration::from_secs(60 * u64::from(count))
}
