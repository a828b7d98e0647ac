// SPDX-License-Identifier: MIT

//! The deck's decisions, with no player, no panel and no clock.

use super::alarm::{Alarm, Alarms};
use super::deck::{Deck, MPD};
use super::keypad::Keypad;
use super::remote::{Order, Remote, Steps};
use super::station::Station;
use super::status::{Song, State, Status};
use super::tuner::Reception;
use crate::roles::KeyRole::{self, *};
use ccb_client::KeyAction::{self, LongPressed, Pressed, Released, Repeated};
use jiff::{tz::TimeZone, Timestamp};
use std::time::{Duration, Instant};

struct Bench {
    deck: Deck,
    keypad: Keypad,
    now: Instant,
}

fn status(state: State) -> Status {
    Status {
        state,
        volume: Some(50),
        song: Some(Song::default()),
        ..Status::default()
    }
}

impl Bench {
    /// MPD is stopped, and its presets are the stations a, b and c.
    fn new() -> Self {
        let steps = Steps {
            volume_percent: 2,
            seek_seconds: 2,
        };
        let mut deck = Deck::new(steps, true, true);
        let stations =
            ["a", "b", "c"].map(|it| Station::new(&format!("http://{it}"), None).unwrap());
        deck.tuner.presets = Some((1..).zip(stations).collect());
        deck.with_remote(MPD, |it| it.learn(status(State::Stopped), None));
        let (keypad, now) = (Keypad::default(), Instant::now());
        Self { deck, keypad, now }
    }

    fn keys(&mut self, key: KeyRole, actions: &[KeyAction]) {
        for &action in actions {
            self.keypad.key(&mut self.deck, Some(key), action, self.now);
            self.deck.settle();
        }
    }

    fn tap(&mut self, keys: &[KeyRole]) {
        keys.iter()
            .for_each(|&key| self.keys(key, &[Pressed, Released]));
    }

    fn wait(&mut self, seconds: u64) {
        let end = self.now + Duration::from_secs(seconds);
        while let Some(at) = self.deck.deadline().filter(|&at| at <= end) {
            self.deck.tick(at);
            self.deck.settle();
        }
        self.now = end;
    }

    fn station(&self) -> &str {
        self.deck.tuner.wanted().map_or("", Station::label)
    }

    fn volume(&self) -> u8 {
        self.deck.source(MPD).unwrap().remote.volume().unwrap()
    }

    fn ring(&mut self) {
        let alarm: Alarm =
            toml::from_str("at = '0:00'\npreset = 2\nfallback = 'bell.wav'").unwrap();
        let midnight = Timestamp::UNIX_EPOCH.to_zoned_datetime(TimeZone::UTC);
        self.deck
            .ring_if_due(&Alarms::try_from(vec![alarm]).unwrap(), &midnight, self.now);
        self.wait(0);
    }
}

#[test]
fn one_knob_tunes_and_sets_the_sleep_timer_and_is_then_the_volume_again() {
    let mut bench = Bench::new();
    bench.deck.tuner.memory.station = bench.deck.tuner.preset(1).cloned();
    bench.tap(&[Knob, Knob, VolumeDown]);
    assert_eq!(
        (bench.station(), bench.deck.tuner.dialled().unwrap().label()),
        ("a", "c")
    );
    bench.wait(1);
    bench.tap(&[Knob, VolumeUp, VolumeUp]);
    bench.wait(5);
    bench.tap(&[VolumeUp]);
    bench.wait(30 * 60 - 6);
    assert_eq!((bench.station(), bench.volume()), ("c", 52));
    bench.wait(1);
    assert_eq!((bench.station(), bench.deck.deadline()), ("", None));
}

#[test]
fn an_alarm_rises_snoozes_and_ends() {
    let mut bench = Bench::new();
    bench.ring();
    bench.deck.tuner.reception = Reception::Playing;
    assert_eq!((bench.station(), bench.volume()), ("b", 10));
    bench.wait(15);
    assert!((30..=31).contains(&bench.volume()));
    bench.tap(&[Preset(3)]);
    bench.wait(9 * 60 - 1);
    assert_eq!(
        (bench.station(), bench.volume(), bench.deck.is_ringing()),
        ("", 50, false)
    );
    bench.wait(1);
    assert_eq!(
        (bench.station(), bench.volume(), bench.deck.is_ringing()),
        ("b", 10, true)
    );
    bench.tap(&[Power]);
    bench.wait(3600);
    assert_eq!(
        (bench.station(), bench.volume(), bench.deck.is_ringing()),
        ("", 50, false)
    );
}

#[test]
fn a_silent_station_gives_way_to_the_fallback_which_is_not_remembered() {
    let mut bench = Bench::new();
    bench.ring();
    bench.wait(10);
    assert_eq!(bench.station(), "bell");
    bench.tap(&[Power, Power]);
    assert_eq!(bench.station(), "b");
}

#[test]
fn an_alarm_that_is_switched_off_does_not_ring() {
    let mut bench = Bench::new();
    bench.keys(Menu, &[Pressed, LongPressed, Released]);
    bench.ring();
    assert!(!bench.deck.is_ringing() && bench.deck.tuner.memory.alarms_off);
}

/// Any keys, while two more players start and stop as they like.
#[test]
fn no_press_starts_two_players() {
    let keys = [
        Play,
        Stop,
        Next,
        Previous,
        VolumeUp,
        Power,
        Knob,
        Menu,
        Sleep,
        Preset(1),
    ];
    for seed in 0..300 {
        let (mut bench, mut random) = (Bench::new(), fastrand::Rng::with_seed(seed));
        let ids = [
            MPD,
            bench.deck.add_source("one"),
            bench.deck.add_source("two"),
        ];
        for _ in 0..40 {
            let (key, mut started) = (random.choice(keys).unwrap(), Vec::new());
            let is_long = random.bool();
            for &action in if is_long {
                &[Pressed, Repeated, LongPressed, Released][..]
            } else {
                &[Pressed, Released]
            } {
                let state = random
                    .choice([State::Playing, State::Paused, State::Stopped])
                    .unwrap();
                bench.deck.with_remote(random.choice(ids).unwrap(), |it| {
                    it.learn(status(state), None)
                });
                bench.deck.settle();
                let request = bench.deck.tuner.request();
                bench.keys(key, &[action]);
                let has_tuned =
                    bench.deck.tuner.request() != request && !bench.station().is_empty();
                started.extend(has_tuned.then_some(MPD));
                for id in ids {
                    while let Some(order) = bench.deck.with_remote(id, Remote::take_order).flatten()
                    {
                        started.extend(order.starts_a_song(State::Stopped).then_some(id));
                        assert!(id == MPD || !matches!(order, Order::PlayPreset(_)));
                    }
                }
            }
            started.dedup();
            assert!(
                started.len() <= 1,
                "seed {seed}: {key:?} started {started:?}"
            );
            bench.wait(random.u64(..3));
        }
    }
}
