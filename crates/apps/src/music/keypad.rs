// SPDX-License-Identifier: MIT

//! What each key does to the deck. `docs/mpd.md` has the table.

use super::deck::{Deck, SourceId, View, MAX_SLEEP_MINUTES, MPD};
use super::notice::Notice;
use super::status::State;
use crate::roles::KeyRole;
use ccb_client::KeyAction::{self, LongPressed, Pressed, Released, Repeated};
use std::{
    collections::BTreeMap,
    time::{Duration, Instant},
};

/// The knob is the volume again when it has been left alone for this long.
const TURN_TIME: Duration = Duration::from_secs(5);
const SLEEP_STEP_MINUTES: u32 = 15;

/// What a turn of the knob does.
#[derive(Clone, Copy, PartialEq)]
enum Turn {
    Volume,
    Tune,
    Sleep,
    Alarm,
}

/// Who has the rest of a press.
#[derive(Clone, Copy)]
enum Press {
    Deck,
    /// It stays with this source, whichever begins to play meanwhile.
    Source(SourceId),
}

#[derive(Default)]
pub struct Keypad {
    /// A key that has done its job is not among them.
    down: BTreeMap<KeyRole, Press>,
    /// What the knob does, and until when.
    turn: Option<(Turn, Instant)>,
}

impl Keypad {
    /// A key with no role can only snooze an alarm.
    pub fn key(&mut self, deck: &mut Deck, key: Option<KeyRole>, action: KeyAction, now: Instant) {
        if action == Pressed && deck.is_ringing() && answer_alarm(deck, key, now) {
            return;
        }
        let Some(key) = key else {
            return;
        };
        if action == Pressed {
            self.down.insert(key, self.taker(deck, key, now));
        }
        let is_done = match self.down.get(&key) {
            Some(&Press::Source(id)) => {
                deck.with_remote(id, |remote| remote.key(key, action));
                false
            }
            Some(Press::Deck) => self.act(deck, key, action, now),
            None => false,
        };
        if is_done || action == Released {
            self.down.remove(&key);
        }
    }

    fn turn(&self, now: Instant) -> Turn {
        self.turn
            .filter(|it| now < it.1)
            .map_or(Turn::Volume, |it| it.0)
    }

    fn taker(&self, deck: &Deck, key: KeyRole, now: Instant) -> Press {
        let Some(source) = deck.active().map(|it| it.id) else {
            return Press::Deck;
        };
        let has_station = deck.tuner.memory.station.is_some() || deck.tuner.dialled().is_some();
        let is_off = deck.state() == State::Stopped;
        let has_no_queue = deck.status().is_some_and(|it| it.is_queue_empty);
        let is_radio =
            source == MPD && (has_station || deck.station().is_some() || is_off && has_no_queue);
        let is_decks = match key {
            KeyRole::Preset(_) => return Press::Source(MPD),
            KeyRole::Power | KeyRole::Knob | KeyRole::Menu | KeyRole::Sleep | KeyRole::Alarm => {
                true
            }
            KeyRole::VolumeUp | KeyRole::VolumeDown => self.turn(now) != Turn::Volume,
            KeyRole::Next | KeyRole::Previous => self.turn(now) != Turn::Volume || is_radio,
            KeyRole::Stop => is_radio,
            KeyRole::Play => is_radio && deck.status().is_none_or(|it| it.state == State::Stopped),
            KeyRole::Mute | KeyRole::Repeat | KeyRole::Random => false,
        };
        if is_decks {
            Press::Deck
        } else {
            Press::Source(source)
        }
    }

    /// Tells whether the press has done all that it will.
    fn act(&mut self, deck: &mut Deck, key: KeyRole, action: KeyAction, now: Instant) -> bool {
        let is_off = deck.state() == State::Stopped;
        match (key, action) {
            (KeyRole::Knob, Released) if deck.is_ringing() => snooze(deck, now),
            (KeyRole::Knob, LongPressed) if deck.ringer.is_some() => end_alarm(deck),
            (KeyRole::Stop, Pressed) if deck.ringer.is_some() => end_alarm(deck),
            (KeyRole::Power | KeyRole::Knob, Released)
            | (KeyRole::Play, Pressed)
            | (KeyRole::Knob, LongPressed)
                if is_off =>
            {
                deck.turn_on(now)
            }
            (KeyRole::Stop, Pressed) if is_off && deck.tuner.dialled().is_none() => {
                deck.tuner.forget()
            }
            (KeyRole::Power, Released)
            | (KeyRole::Knob, LongPressed)
            | (KeyRole::Stop | KeyRole::Play, Pressed) => {
                self.turn = None;
                deck.turn_off();
            }
            (KeyRole::Knob, Released) => self.choose_next_turn(deck, now),
            (KeyRole::Menu, Released) => {
                deck.view = match deck.view {
                    View::Title => View::Station,
                    View::Station => View::Time,
                    View::Time => View::Title,
                }
            }
            (KeyRole::Sleep, Pressed) | (KeyRole::Power, LongPressed) => {
                let more = next_sleep_step(deck, true, now);
                deck.sleep_in(if more > MAX_SLEEP_MINUTES { 0 } else { more }, now);
            }
            (KeyRole::Alarm, Pressed) | (KeyRole::Menu, LongPressed) => {
                deck.switch_alarms(!deck.are_alarms_on())
            }
            (
                KeyRole::VolumeUp | KeyRole::VolumeDown | KeyRole::Next | KeyRole::Previous,
                Pressed | Repeated,
            ) => {
                self.step(deck, matches!(key, KeyRole::VolumeUp | KeyRole::Next), now);
                return false;
            }
            _ => return false,
        }
        true
    }

    fn choose_next_turn(&mut self, deck: &mut Deck, now: Instant) {
        let (turn, notice) = match self.turn(now) {
            Turn::Volume => (Turn::Tune, Some(Notice::Tune)),
            Turn::Tune => (Turn::Sleep, Some(Notice::Sleep(deck.sleep_minutes(now)))),
            Turn::Sleep if deck.has_alarms => {
                (Turn::Alarm, Some(Notice::Alarm(deck.are_alarms_on())))
            }
            _ => (
                Turn::Volume,
                deck.active()
                    .and_then(|it| it.remote.volume())
                    .map(Notice::Volume),
            ),
        };
        self.turn = Some((turn, now + TURN_TIME));
        notice.into_iter().for_each(|it| deck.tell(it));
    }

    fn step(&mut self, deck: &mut Deck, is_up: bool, now: Instant) {
        let turn = self.turn(now);
        self.turn = Some((turn, now + TURN_TIME));
        match turn {
            Turn::Sleep => deck.sleep_in(
                next_sleep_step(deck, is_up, now).min(MAX_SLEEP_MINUTES),
                now,
            ),
            Turn::Alarm => deck.switch_alarms(is_up),
            Turn::Tune | Turn::Volume if !deck.has_mpd() => {
                let key = if is_up {
                    KeyRole::Next
                } else {
                    KeyRole::Previous
                };
                let source = deck.active().map_or(MPD, |it| it.id);
                deck.with_remote(source, |it| {
                    [Pressed, Released].map(|action| it.key(key, action))
                });
            }
            Turn::Tune | Turn::Volume => {
                if !deck.tuner.step(is_up, now) {
                    deck.tell(Notice::NoStation);
                }
            }
        }
    }
}

fn next_sleep_step(deck: &Deck, is_up: bool, now: Instant) -> u32 {
    let steps = deck.sleep_minutes(now).div_ceil(SLEEP_STEP_MINUTES);
    SLEEP_STEP_MINUTES
        * if is_up {
            steps + 1
        } else {
            steps.saturating_sub(1)
        }
}

/// Tells whether that is all that the key does.
fn answer_alarm(deck: &mut Deck, key: Option<KeyRole>, now: Instant) -> bool {
    match key {
        // A short press and a long one differ.
        Some(KeyRole::Knob) => return false,
        // Someone is up, and listening.
        Some(KeyRole::VolumeUp | KeyRole::VolumeDown) => {
            (deck.ringer, deck.tuner.must_go_on) = (None, false);
            return false;
        }
        Some(KeyRole::Power | KeyRole::Stop | KeyRole::Alarm) => end_alarm(deck),
        _ => snooze(deck, now),
    }
    true
}

fn snooze(deck: &mut Deck, now: Instant) {
    deck.hush();
    deck.ringer.iter_mut().for_each(|ringer| ringer.snooze(now));
    deck.tell(Notice::Snooze);
}

fn end_alarm(deck: &mut Deck) {
    deck.hush();
    deck.ringer = None;
    deck.tell(Notice::Stopped);
}
