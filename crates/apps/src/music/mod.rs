// SPDX-License-Identifier: MIT

//! The music: MPD with its stations, other players, and the alarm, on one display and one set of keys.
//!
//! Each has a loop of its own, and none waits for another. They share the `deck`, which makes the
//! decisions.

mod alarm;
mod deck;
mod display;
mod keypad;
mod memory;
mod mpd;
mod notice;
mod players;
mod remote;
mod ringer;
mod shared;
mod station;
mod station_list;
mod status;
#[cfg(test)]
mod tests;
mod titles;
mod tuner;

pub use alarm::Alarms;
pub use mpd::Settings as MpdSettings;
pub use players::Settings as PlayersSettings;

use crate::context::{Context, Failure};
use crate::supervisor::keep_running;
use crate::wall_clock::{Alarm as WallTimer, Zone};
use ccb_client::KeyAction;
use deck::Deck;
use jiff::Timestamp;
use keypad::Keypad;
use shared::SharedDeck;
use std::{convert::Infallible, future::pending, rc::Rc, time::Instant};

pub struct Settings<'a> {
    pub mpd: Option<&'a MpdSettings>,
    pub players: Option<&'a PlayersSettings>,
    pub alarms: &'a Alarms,
    pub zone: &'a Zone,
    /// Whether the clock is beneath.
    pub has_clock: bool,
}

pub async fn run(settings: &Settings<'_>, context: &Context) -> Result<Infallible, Failure> {
    let usual = MpdSettings::default();
    let pace = settings.mpd.unwrap_or(&usual);
    let deck = Deck::new(
        pace.steps(),
        settings.mpd.is_some(),
        !settings.alarms.is_empty(),
    );
    let deck = Rc::new(SharedDeck::load(deck, context.state_folder.as_deref()).await);
    let mpd = async {
        match settings.mpd {
            Some(mpd) => mpd::run(mpd, context.state_folder.as_deref(), &deck).await,
            None => pending().await,
        }
    };
    let players = async {
        match settings.players {
            Some(it) => keep_running("players", || players::run(it, &context.bus, &deck)).await,
            None => pending().await,
        }
    };
    let popup_ms = pace.popup_seconds.0 * 1000;
    tokio::select! {
        failed = hear_keys(context, &deck) => failed,
        failed = display::run(settings, popup_ms, context, &deck) => failed,
        never = mpd => match never {},
        never = players => match never {},
        never = keep_time(&deck) => match never {},
        never = deck.keep_saved() => match never {},
        failed = ring_alarms(settings, &deck), if !settings.alarms.is_empty() => failed,
    }
}

async fn hear_keys(context: &Context, deck: &SharedDeck) -> Result<Infallible, Failure> {
    let (mut keys, mut keypad) = (context.panel.keys(), Keypad::default());
    loop {
        let key = keys.next().await?;
        // The keypad ignores the rest of a press whose start it did not hear.
        if key.action == KeyAction::Pressed && context.taken_keys.borrow().contains(&key.kd) {
            continue;
        }
        let role = context.roles.of_key(key.kd);
        deck.change(|deck| keypad.key(deck, role, key.action, Instant::now()));
    }
}

/// It has no timer while nothing is due.
async fn keep_time(deck: &SharedDeck) -> Infallible {
    loop {
        let deadline = deck.peek(|deck| deck.deadline());
        tokio::select! {
            () = ccb_wait::until(deadline) => deck.change(|deck| deck.tick(Instant::now())),
            () = deck.until(|deck| deck.deadline() != deadline) => {}
        }
    }
}

async fn ring_alarms(settings: &Settings<'_>, deck: &SharedDeck) -> Result<Infallible, Failure> {
    let timer = WallTimer::new()?;
    deck.until(|deck| deck.knows_its_stations()).await;
    loop {
        let now = Timestamp::now().to_zoned_datetime(settings.zone.get());
        if ccb_wait::is_clock_set() {
            deck.change(|deck| deck.ring_if_due(settings.alarms, &now, Instant::now()));
        }
        timer.wait_until(settings.alarms.next_look(&now)).await?;
    }
}
