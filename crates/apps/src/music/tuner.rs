// SPDX-License-Identifier: MIT

//! Which station is wanted, and how it is doing. MPD's side reads the one and reports the other.

use super::memory::Memory;
use super::station::Station;
use super::station_list::StationList;
use ccb_wait::sooner;
use std::{
    collections::BTreeMap,
    time::{Duration, Instant},
};

/// How long the dial rests on a station before that plays.
const DIAL_REST: Duration = Duration::from_millis(700);
/// A station's name shows for this long before the glass says that it is still connecting.
const NAME_TIME: Duration = Duration::from_secs(2);

#[derive(Clone, Debug, Default, PartialEq)]
pub enum Reception {
    /// It was just chosen.
    Starting {
        until: Instant,
    },
    #[default]
    Connecting,
    Playing,
    /// The cause is in a word or two.
    Failed {
        cause: String,
        until: Instant,
    },
}

#[derive(Default)]
pub struct Tuner {
    pub memory: Memory,
    /// `None` until they have been loaded.
    pub presets: Option<BTreeMap<u8, Station>>,
    /// With no list, the presets are the stations.
    pub list: Option<StationList>,
    wanted: Option<Station>,
    /// It grows with each new wish, even for the same station.
    request: u64,
    /// Whether what is wanted starts again if it is a song and ends.
    pub must_go_on: bool,
    pub reception: Reception,
    /// The place in the list of the last station that was stepped to. A list may have one twice.
    place: usize,
    /// The station that a step has come to, and when it will have rested there.
    dial: Option<(Station, Instant)>,
}

impl Tuner {
    pub fn recall(&mut self, memory: Memory) {
        self.wanted = memory.station.clone().filter(|_| memory.is_on);
        self.memory = memory;
    }

    pub fn wanted(&self) -> Option<&Station> {
        self.wanted.as_ref()
    }

    pub fn request(&self) -> u64 {
        self.request
    }

    pub fn dialled(&self) -> Option<&Station> {
        self.dial.as_ref().map(|(station, _)| station)
    }

    pub fn preset(&self, number: u8) -> Option<&Station> {
        self.presets.as_ref()?.get(&number)
    }

    /// Plays a station, and remembers it.
    pub fn tune(&mut self, mut station: Station, now: Instant) {
        let listed = self
            .list
            .as_ref()
            .and_then(|it| it.get(it.place_of(&station.uri)?));
        station.name = station.name.or(listed.and_then(|it| it.name));
        self.memory.station = Some(station.clone());
        self.play(station, now);
        self.memory.is_on = true;
    }

    /// Plays something that is not to be taken for the last station.
    pub fn play(&mut self, station: Station, now: Instant) {
        self.turn_off();
        self.wanted = Some(station);
        self.reception = Reception::Starting {
            until: now + NAME_TIME,
        };
    }

    pub fn turn_off(&mut self) {
        self.request += 1;
        (self.wanted, self.dial) = (None, None);
        (self.memory.is_on, self.must_go_on) = (false, false);
    }

    /// The user has gone back to their own music.
    pub fn forget(&mut self) {
        self.turn_off();
        self.memory.station = None;
    }

    /// Moves the dial by one station, or with no last station to the first. Tells whether there are any.
    pub fn step(&mut self, is_up: bool, now: Instant) -> bool {
        let mut presets = StationList::default();
        let all = self.presets.iter().flat_map(BTreeMap::values);
        all.filter(|it| super::station::is_stream(&it.uri))
            .for_each(|it| presets.push(it));
        let list = self.list.as_ref().unwrap_or(&presets);
        let from = self
            .dialled()
            .or(self.memory.station.as_ref())
            .and_then(|it| {
                let is_still_there = list
                    .get(self.place)
                    .is_some_and(|there| there.uri == it.uri);
                is_still_there
                    .then_some(self.place)
                    .or_else(|| list.place_of(&it.uri))
            });
        let count = list.len().max(1);
        self.place = match (from, is_up) {
            (None, true) => 0,
            (Some(place), true) => (place + 1) % count,
            (place, false) => (place.unwrap_or(0) + count - 1) % count,
        };
        self.dial = list
            .get(self.place)
            .map(|station| (station, now + DIAL_REST));
        self.dial.is_some()
    }

    fn reception_changes(&self) -> Option<Instant> {
        match self.reception {
            Reception::Starting { until } | Reception::Failed { until, .. } => Some(until),
            Reception::Connecting | Reception::Playing => None,
        }
    }

    pub fn deadline(&self) -> Option<Instant> {
        sooner(self.dial.as_ref().map(|it| it.1), self.reception_changes())
    }

    /// Returns the station on which the dial has come to rest.
    pub fn tick(&mut self, now: Instant) -> Option<Station> {
        if self.reception_changes().is_some_and(|at| at <= now) {
            self.reception = Reception::Connecting;
        }
        self.dial.take_if(|it| it.1 <= now).map(|it| it.0)
    }
}
