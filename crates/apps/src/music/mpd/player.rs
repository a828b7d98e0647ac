// SPDX-License-Identifier: MIT

//! Staying in touch with MPD: telling the deck its status, and carrying out the deck's orders.

use super::connection::Connection;
use super::controls::{Controls, Outcome};
use super::presets::Presets;
use super::receiver::Receiver;
use super::settings::Settings;
use crate::context::Failure;
use crate::music::deck::MPD;
use crate::music::notice::Notice;
use crate::music::remote::{Order, Remote};
use crate::music::shared::SharedDeck;
use crate::music::station::{is_stream, without_passwords};
use crate::music::station_list::StationList;
use crate::music::status::{State, Status};
use crate::music::tuner::Reception;
use ccb_files::QuietLog;
use futures_lite::FutureExt;
use std::{
    convert::Infallible,
    fmt::Display,
    io,
    path::Path,
    time::{Duration, Instant},
};

const FIRST_PAUSE: Duration = Duration::from_millis(250);
const LONGEST_PAUSE: Duration = Duration::from_secs(4);

struct Player<'a> {
    settings: &'a Settings,
    deck: &'a SharedDeck,
    presets: Presets<'a>,
    /// Before the next attempt to connect.
    pause: Duration,
    quiet_log: QuietLog,
    /// MPD repeats an error in each status until it next starts a song.
    known_error: Option<String>,
}

pub async fn run(
    settings: &Settings,
    state_folder: Option<&Path>,
    deck: &SharedDeck,
) -> Infallible {
    let mut player = Player {
        settings,
        deck,
        presets: Presets::new(&settings.presets, state_folder),
        pause: FIRST_PAUSE,
        quiet_log: QuietLog::default(),
        known_error: None,
    };
    player.load_stations().await;
    if let Err(error) = player.load_presets().await {
        player.log(error);
    }
    loop {
        let Err(cause) = player.converse().await;
        deck.change(|deck| {
            deck.with_remote(MPD, Remote::lose);
            deck.tuner.reception = Reception::Connecting;
        });
        player.log(format!("{}: {cause}; trying again", settings.address));
        tokio::time::sleep(player.pause).await;
        player.pause = LONGEST_PAUSE.min(player.pause * 2);
    }
}

impl Player<'_> {
    fn log(&mut self, line: impl Display) {
        self.quiet_log
            .write(without_passwords(&format!("mpd: {line}")));
    }

    fn complain(&mut self, cause: impl Display) -> Option<Notice> {
        self.log(cause);
        Some(Notice::Error)
    }

    /// Lasts as long as one connection.
    async fn converse(&mut self) -> Result<Infallible, Failure> {
        let (settings, deck) = (self.settings, self.deck);
        let password = settings.password()?;
        let patience = settings.timeout_seconds.as_seconds();
        let mut mpd = Connection::open(&settings.address, patience).await?;
        if let Some(password) = password {
            mpd.ask("password", &[password.reveal()]).await?;
        }
        let mut report = mpd.status().await?;
        self.known_error = report.status.error.clone();
        self.pause = FIRST_PAUSE;
        self.pass_on(&report.status);
        self.log(format!("connected to {}", settings.address));
        let mut receiver = Receiver::new(deck, settings.address.is_local());
        loop {
            if !receiver.follow(&mut mpd, &report).await? {
                self.pass_on(&report.status);
                match deck.peek(|deck| deck.with_remote(MPD, Remote::take_order).flatten()) {
                    None => {
                        let order = deck.until(|deck| {
                            deck.source(MPD).is_some_and(|it| it.remote.has_orders())
                        });
                        mpd.idle(order.or(receiver.wait_for_work())).await?;
                    }
                    Some(order) => {
                        let (mpd, status) = (&mut mpd, &report.status);
                        let done = self.carry_out(order, Controls { mpd, status }, &mut receiver);
                        let notice = match done.await {
                            Err(error) if error.is_refusal() => self.complain(error),
                            outcome => outcome?,
                        };
                        self.tell(notice);
                    }
                }
            }
            report = mpd.status().await?;
        }
    }

    fn tell(&self, notice: Option<Notice>) {
        if let Some(notice) = notice {
            self.deck
                .change(|deck| deck.with_remote(MPD, |it| it.tell(notice)));
        }
    }

    /// While a station plays, the modes are still the user's, and its errors are the receiver's.
    fn pass_on(&mut self, status: &Status) {
        let mut status = status.clone();
        self.deck.change(|deck| {
            let (station, modes) = (
                deck.tuner.wanted(),
                deck.tuner.memory.modes.unwrap_or_default(),
            );
            let uri = station
                .map(|it| &it.uri)
                .or(status.current().map(|it| &it.uri));
            let preset = uri.and_then(|uri| self.presets.number_of(uri));
            status.error.take_if(|_| station.is_some());
            (status.repeat, status.random) =
                (status.repeat || modes.repeat, status.random || modes.random);
            deck.with_remote(MPD, |it| it.learn(status.clone(), preset));
        });
        if status.error != self.known_error {
            self.known_error = status.error.clone();
            let notice = status.error.as_ref().and_then(|error| self.complain(error));
            self.tell(notice);
        }
    }

    async fn carry_out(
        &mut self,
        order: Order,
        controls: Controls<'_>,
        receiver: &mut Receiver<'_>,
    ) -> Outcome {
        let status = controls.status;
        let own_modes = self.deck.peek(|deck| deck.tuner.memory.modes);
        let outcome = match (order, own_modes) {
            (Order::PlayOrPause, _) => match receiver
                .interrupted
                .take_if(|_| status.state == State::Stopped)
            {
                Some((id, elapsed)) => controls.resume(&id, elapsed).await,
                None => controls.play_or_pause().await,
            },
            (Order::Pause, _) => controls.pause().await,
            (Order::Stop, _) => controls.stop().await,
            (Order::Next, _) => controls.skip("next").await,
            (Order::Previous, _) => controls.skip("previous").await,
            (Order::Seek { seconds }, _) => controls.seek(seconds).await,
            (Order::SetVolume(percent), _) => controls.set_volume(percent).await,
            (Order::ToggleRepeat | Order::ToggleRandom, Some(mut modes)) => {
                modes.repeat ^= order == Order::ToggleRepeat;
                modes.random ^= order == Order::ToggleRandom;
                self.deck
                    .change(|deck| deck.tuner.memory.modes = Some(modes));
                Ok(None)
            }
            (Order::ToggleRepeat, None) => controls.switch("repeat", !status.repeat).await,
            (Order::ToggleRandom, None) => controls.switch("random", !status.random).await,
            (Order::PlayPreset(preset), _) => self.play_preset(preset, controls, receiver).await,
            (Order::StorePreset(preset), _) => Ok(self.store_preset(preset, status).await),
        };
        if order.starts_a_song(status.state) && matches!(outcome, Ok(None)) {
            // That has cleared MPD's error, so the same one again would be news.
            self.known_error = None;
        }
        outcome
    }

    async fn load_stations(&mut self) {
        let Some(path) = self.settings.stations.clone() else {
            return;
        };
        let read = tokio::task::spawn_blocking(move || StationList::read(&path)).await;
        match read.unwrap_or_else(|error| Err(error.to_string())) {
            Ok((list, faults)) => {
                faults.iter().for_each(|fault| self.log(fault));
                self.deck.change(|deck| deck.tuner.list = Some(list));
            }
            Err(fault) => self.log(format!("{fault}; the presets are the stations")),
        }
    }

    async fn load_presets(&mut self) -> io::Result<()> {
        let loaded = self.presets.load().await;
        self.publish_presets();
        if let Some(set_aside) = loaded? {
            self.log(set_aside);
        }
        Ok(())
    }

    fn publish_presets(&self) {
        self.deck
            .change(|deck| deck.tuner.presets = Some(self.presets.all()));
    }

    async fn play_preset(
        &mut self,
        preset: u8,
        controls: Controls<'_>,
        receiver: &mut Receiver<'_>,
    ) -> Outcome {
        // The presets of the settings play whatever is wrong with the file.
        if let Err(error) = self.load_presets().await {
            self.log(error);
        }
        let Some(station) = self.presets.choose(preset) else {
            return Ok(Some(Notice::EmptyPreset(preset)));
        };
        if is_stream(&station.uri) {
            let is_heard = controls.status.state == State::Playing;
            self.deck.change(|deck| {
                match is_heard && deck.tuner.wanted().is_some_and(|it| it.uri == station.uri) {
                    true => deck.pause_other_players(),
                    false => deck.tune(station, Instant::now()),
                }
            });
            return Ok(None);
        }
        let Controls { mpd, status } = controls;
        Controls { mpd, status }.play_uri(&station.uri).await?;
        // Mopidy reports the station for a moment more, and the receiver would stop what follows it.
        receiver.remove_entry(mpd).await?;
        self.deck.change(|deck| {
            deck.pause_other_players();
            deck.tuner.forget();
        });
        Ok(None)
    }

    async fn store_preset(&mut self, preset: u8, status: &Status) -> Option<Notice> {
        let station = self.deck.peek(|deck| deck.tuner.wanted().cloned());
        let (song, station) = (status.current(), station.as_ref());
        let Some(uri) = station.map(|it| &it.uri).or(song.map(|it| &it.uri)) else {
            return Some(Notice::NoSong);
        };
        let streams_own = song
            .and_then(|it| it.station.as_deref())
            .filter(|_| is_stream(uri));
        let name = station.and_then(|it| it.name.as_deref()).or(streams_own);
        let store = async {
            self.load_presets().await?;
            self.presets.store(preset, uri, name).await
        };
        match store.await {
            Ok(()) => {
                self.publish_presets();
                // The new number comes first, or its own notice would hide this one.
                self.pass_on(status);
                Some(Notice::Stored(preset))
            }
            Err(error) => self.complain(format!("preset {preset} is not stored: {error}")),
        }
    }
}
