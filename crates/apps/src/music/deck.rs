// SPDX-License-Identifier: MIT

//! The decisions that span the sources, with no I/O and no clock: which one has the display and the
//! keys, the power, the sleep timer and the alarm.

use super::alarm::Alarms;
use super::memory::Memory;
use super::notice::Notice;
use super::remote::{Order, Remote, Steps};
use super::ringer::{minutes, Cue, Ringer};
use super::station::Station;
use super::status::{State, Status};
use super::tuner::{Reception, Tuner};
use ccb_wait::sooner;
use jiff::ZonedDateTime;
use std::time::Instant;

pub type SourceId = u64;
pub const MPD: SourceId = 0;
pub const MAX_SLEEP_MINUTES: u32 = 120;

pub struct Source {
    pub id: SourceId,
    pub name: String,
    pub remote: Remote,
    /// Whether it was playing when the deck last looked.
    was_playing: bool,
}

/// What the main field says of the music.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum View {
    #[default]
    Title,
    Station,
    Time,
}

pub struct Deck {
    steps: Steps,
    /// The one that began to play last comes first.
    sources: Vec<Source>,
    last_id: SourceId,
    /// The source that was last seen playing.
    last_heard: Option<SourceId>,
    pub tuner: Tuner,
    pub ringer: Option<Ringer>,
    pub has_alarms: bool,
    pub view: View,
    sleep_at: Option<Instant>,
    notices: Vec<Notice>,
}

impl Deck {
    pub fn new(steps: Steps, has_mpd: bool, has_alarms: bool) -> Self {
        let mut deck = Self {
            steps,
            sources: Vec::new(),
            last_id: MPD,
            last_heard: has_mpd.then_some(MPD),
            tuner: Tuner::default(),
            ringer: None,
            has_alarms,
            view: View::default(),
            sleep_at: None,
            notices: Vec::new(),
        };
        if has_mpd {
            deck.insert(MPD, "MPD");
        }
        deck
    }

    pub fn recall(&mut self, memory: Memory) {
        match self.has_mpd() {
            true => self.tuner.recall(memory),
            false => self.tuner.memory = memory,
        }
    }

    pub fn has_mpd(&self) -> bool {
        self.source(MPD).is_some()
    }

    pub fn knows_its_stations(&self) -> bool {
        !self.has_mpd() || self.tuner.presets.is_some()
    }

    pub fn add_source(&mut self, name: &str) -> SourceId {
        self.last_id += 1;
        self.insert(self.last_id, name);
        self.last_id
    }

    fn insert(&mut self, id: SourceId, name: &str) {
        self.sources.push(Source {
            id,
            name: name.into(),
            remote: Remote::new(self.steps),
            was_playing: false,
        });
    }

    pub fn remove_source(&mut self, id: SourceId) {
        self.sources.retain(|source| source.id != id);
    }

    pub fn source(&self, id: SourceId) -> Option<&Source> {
        self.sources.iter().find(|source| source.id == id)
    }

    pub fn with_remote<T>(
        &mut self,
        id: SourceId,
        job: impl FnOnce(&mut Remote) -> T,
    ) -> Option<T> {
        let source = self.sources.iter_mut().find(|source| source.id == id);
        source.map(|source| job(&mut source.remote))
    }

    /// A station that is still connecting counts as playing.
    pub fn state_of(&self, source: &Source) -> State {
        let state = source.remote.status().map_or(State::Stopped, |it| it.state);
        let is_connecting =
            self.tuner.wanted().is_some() && self.tuner.reception != Reception::Playing;
        match source.id == MPD && is_connecting {
            true => State::Playing,
            false => state,
        }
    }

    /// The source that has the display and the keys.
    pub fn active(&self) -> Option<&Source> {
        let in_state = |state| self.sources.iter().find(|it| self.state_of(it) == state);
        let any = || self.sources.iter().find(|it| it.remote.status().is_some());
        let with_music = in_state(State::Playing).or(in_state(State::Paused));
        with_music.or(self.source(MPD)).or_else(any)
    }

    pub fn state(&self) -> State {
        self.active().map_or(State::Stopped, |it| self.state_of(it))
    }

    pub fn status(&self) -> Option<&Status> {
        self.active()?.remote.status()
    }

    /// The station, if one has the display.
    pub fn station(&self) -> Option<&Station> {
        self.tuner
            .wanted()
            .filter(|_| self.active().is_some_and(|it| it.id == MPD))
    }

    /// Follows each change: finds who has begun to play, and gathers the notices.
    pub fn settle(&mut self) {
        for place in 0..self.sources.len() {
            let is_playing = self.state_of(&self.sources[place]) == State::Playing;
            let source = &mut self.sources[place];
            if !std::mem::replace(&mut source.was_playing, is_playing) && is_playing {
                // A station that came back later would play over it.
                if source.id != MPD
                    && self.tuner.reception != Reception::Playing
                    && self.ringer.is_none()
                {
                    self.tuner.turn_off();
                }
                self.sources[..=place].rotate_right(1);
            }
        }
        let active = self.active().map(|it| (it.id, it.name.clone()));
        for source in &mut self.sources {
            let is_active = active.as_ref().is_some_and(|it| it.0 == source.id);
            let answers_a_preset_key =
                |it: &Notice| matches!(it, Notice::EmptyPreset(_) | Notice::Away | Notice::NoSong);
            let notices = source.remote.take_notices().into_iter();
            self.notices.extend(
                notices.filter(|it| is_active || source.id == MPD && answers_a_preset_key(it)),
            );
        }
        if let Some((id, name)) = active.filter(|_| self.state() == State::Playing) {
            if self.last_heard.replace(id) != Some(id) {
                self.notices.push(Notice::Source(name));
            }
        }
    }

    pub fn tell(&mut self, notice: Notice) {
        self.notices.push(notice);
    }

    /// The oldest comes first.
    pub fn take_notices(&mut self) -> Vec<Notice> {
        std::mem::take(&mut self.notices)
    }

    /// Whether a pop-up that says this may stay.
    pub fn is_true(&self, notice: &Notice) -> bool {
        let (status, remote) = (self.status(), self.active().map(|it| &it.remote));
        match *notice {
            _ if self.tuner.dialled().is_some() => false,
            Notice::Playing => self.state() == State::Playing && self.station().is_none(),
            Notice::Stopped => self.state() == State::Stopped && self.ringer.is_none(),
            Notice::Snooze => self.ringer.is_some() && !self.is_ringing(),
            Notice::Repeat(on) => status.is_some_and(|it| it.repeat == on),
            Notice::Random(on) => status.is_some_and(|it| it.random == on),
            Notice::Muted => remote.is_some_and(Remote::is_muted),
            Notice::Preset(number) => remote.is_some_and(|it| it.preset() == Some(number)),
            Notice::Away => self
                .source(MPD)
                .is_some_and(|it| it.remote.status().is_none()),
            Notice::Source(ref name) => self.active().is_some_and(|it| it.name == *name),
            _ => true,
        }
    }
}

/// The power and the timers.
impl Deck {
    /// So that what a key is about to start in MPD plays alone.
    pub fn pause_other_players(&mut self) {
        for source in self
            .sources
            .iter_mut()
            .filter(|it| it.id != MPD && it.was_playing)
        {
            source.remote.order(Order::Pause);
        }
    }

    pub fn tune(&mut self, station: Station, now: Instant) {
        self.pause_other_players();
        self.tuner.tune(station, now);
    }

    /// The last station, or else what the source has, or else the first station.
    pub fn turn_on(&mut self, now: Instant) {
        self.ringer.take_if(|it| !it.is_ringing());
        let Some(id) = self.active().map(|it| it.id) else {
            return;
        };
        let is_queue_empty = self.status().is_some_and(|it| it.is_queue_empty);
        match self.tuner.memory.station.clone().filter(|_| id == MPD) {
            Some(station) => self.tune(station, now),
            None if self.status().is_none() => self.tell(Notice::Away),
            None if is_queue_empty && self.tuner.step(true, now) => {}
            None => drop(self.with_remote(id, |it| it.order(Order::PlayOrPause))),
        }
    }

    pub fn turn_off(&mut self) {
        self.sleep_at = None;
        for place in 0..self.sources.len() {
            if self.state_of(&self.sources[place]) != State::Stopped {
                self.sources[place].remote.order(Order::Stop);
            }
        }
        self.tuner.turn_off();
    }

    /// Rounded up, and 0 with no timer.
    pub fn sleep_minutes(&self, now: Instant) -> u32 {
        let left = self.sleep_at.map(|at| at.saturating_duration_since(now));
        left.map_or(0, |it| it.as_secs_f32().ceil() as u32)
            .div_ceil(60)
    }

    pub fn has_sleep_timer(&self) -> bool {
        self.sleep_at.is_some()
    }

    pub fn sleep_in(&mut self, count: u32, now: Instant) {
        self.sleep_at = (count > 0).then(|| now + minutes(count));
        self.tell(Notice::Sleep(count));
    }

    pub fn are_alarms_on(&self) -> bool {
        self.has_alarms && !self.tuner.memory.alarms_off
    }

    pub fn switch_alarms(&mut self, on: bool) {
        self.tuner.memory.alarms_off = !on;
        self.ringer.take_if(|_| !on);
        self.tell(Notice::Alarm(self.are_alarms_on()));
    }

    pub fn is_ringing(&self) -> bool {
        self.ringer.as_ref().is_some_and(Ringer::is_ringing)
    }

    pub fn ring_if_due(&mut self, alarms: &Alarms, time: &ZonedDateTime, now: Instant) {
        let due = alarms.take_due(time, &mut self.tuner.memory.rung);
        if let Some(alarm) = due.filter(|_| self.are_alarms_on()) {
            let volume = self.ringer.as_ref().map(|it| it.volume);
            let volume = volume.or(self.source(MPD).and_then(|it| it.remote.volume()));
            self.ringer = Some(Ringer::new(alarm.clone(), volume, now));
        }
    }

    /// Silences the alarm, and leaves the volume where it would have ended.
    pub fn hush(&mut self) {
        self.turn_off();
        if let Some(volume) = self.ringer.as_ref().map(|it| it.volume) {
            self.with_remote(MPD, |it| it.set_volume(volume));
        }
    }

    pub fn deadline(&self) -> Option<Instant> {
        let ringer = self.ringer.as_ref().map(Ringer::deadline);
        sooner(sooner(self.tuner.deadline(), self.sleep_at), ringer)
    }

    pub fn tick(&mut self, now: Instant) {
        if let Some(station) = self.tuner.tick(now) {
            self.tune(station, now);
        }
        if self.sleep_at.is_some_and(|at| at <= now) {
            self.turn_off();
        }
        let is_heard = self.tuner.wanted().is_some() && self.tuner.reception == Reception::Playing;
        let has_failed = self.tuner.wanted().is_none()
            || matches!(self.tuner.reception, Reception::Failed { .. });
        let cues = self
            .ringer
            .as_mut()
            .map(|it| it.step(now, is_heard, has_failed));
        for cue in cues.unwrap_or_default() {
            self.obey(cue, now);
        }
    }

    fn obey(&mut self, cue: Cue, now: Instant) {
        let Some(alarm) = self.ringer.as_ref().map(|it| it.alarm.clone()) else {
            return;
        };
        match cue {
            Cue::GiveUp => {
                self.hush();
                self.ringer = None;
            }
            // Without MPD an alarm only flashes the glass.
            _ if !self.has_mpd() => {}
            Cue::SetVolume(volume) => drop(self.with_remote(MPD, |it| it.set_volume(volume))),
            Cue::Start => {
                self.sleep_at = None;
                let preset = alarm.preset.and_then(|it| self.tuner.preset(it.0 as u8));
                if let Some(station) = preset.or(self.tuner.memory.station.as_ref()) {
                    self.tune(station.clone(), now);
                    self.tuner.must_go_on = true;
                }
            }
            Cue::FallBack => {
                if let Some(fallback) = alarm.fallback {
                    self.tuner.play(fallback, now);
                    self.tuner.must_go_on = true;
                }
            }
        }
    }
}
