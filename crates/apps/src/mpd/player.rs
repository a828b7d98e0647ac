// SPDX-License-Identifier: MIT

//! Staying in touch with MPD: telling the radio its status, and carrying out the radio's orders.

use super::connection::Connection;
use super::controls::{Controls, Outcome};
use super::notice::Notice;
use super::presets::Presets;
use super::radio::{Order, Radio};
use super::settings::Settings;
use super::shared::SharedRadio;
use super::status::Status;
use crate::context::Failure;
use ccb_files::QuietLog;
use std::{convert::Infallible, fmt::Display, io, path::Path, time::Duration};

const FIRST_PAUSE: Duration = Duration::from_millis(250);
const LONGEST_PAUSE: Duration = Duration::from_secs(4);

pub struct Player<'a> {
    settings: &'a Settings,
    radio: &'a SharedRadio,
    presets: Presets<'a>,
    /// Before the next attempt to connect.
    pause: Duration,
    quiet_log: QuietLog,
    /// MPD repeats an error in each status until it next starts a song.
    known_error: Option<String>,
}

impl<'a> Player<'a> {
    pub fn new(
        settings: &'a Settings,
        state_folder: Option<&Path>,
        radio: &'a SharedRadio,
    ) -> Self {
        Self {
            settings,
            radio,
            presets: Presets::new(&settings.presets, state_folder),
            pause: FIRST_PAUSE,
            quiet_log: QuietLog::default(),
            known_error: None,
        }
    }

    pub async fn run(mut self) -> Infallible {
        if let Err(error) = self.load_presets().await {
            self.log(error);
        }
        loop {
            let Err(cause) = self.converse().await;
            self.radio.change(Radio::lose);
            self.log(format!("{}: {cause}; trying again", self.settings.address));
            tokio::time::sleep(self.pause).await;
            self.pause = LONGEST_PAUSE.min(self.pause * 2);
        }
    }

    fn log(&mut self, line: impl Display) {
        self.quiet_log.write(format!("mpd: {line}"));
    }

    fn complain(&mut self, cause: impl Display) -> Option<Notice> {
        self.log(cause);
        Some(Notice::Error)
    }

    /// Lasts as long as one connection.
    async fn converse(&mut self) -> Result<Infallible, Failure> {
        let (settings, radio) = (self.settings, self.radio);
        let password = settings.password()?;
        let patience = settings.timeout_seconds.as_seconds();
        let mut mpd = Connection::open(&settings.address, patience).await?;
        if let Some(password) = password {
            mpd.ask("password", &[password.reveal()]).await?;
        }
        let mut status = mpd.status().await?;
        self.known_error = status.error.clone();
        self.pause = FIRST_PAUSE;
        self.log(format!("connected to {}", settings.address));
        loop {
            self.pass_on(&status);
            match radio.peek(Radio::take_order) {
                None => mpd.idle(radio.wait_for_order()).await?,
                Some(order) => {
                    let (mpd, status) = (&mut mpd, &status);
                    let notice = match self.carry_out(order, Controls { mpd, status }).await {
                        Err(error) if error.is_refusal() => self.complain(error),
                        outcome => outcome?,
                    };
                    self.tell(notice);
                }
            }
            status = mpd.status().await?;
        }
    }

    fn tell(&self, notice: Option<Notice>) {
        if let Some(notice) = notice {
            self.radio.change(|radio| radio.tell(notice));
        }
    }

    fn pass_on(&mut self, status: &Status) {
        let preset = status
            .current()
            .and_then(|song| self.presets.number_of(&song.uri));
        self.radio
            .change(|radio| radio.learn(status.clone(), preset));
        if status.error != self.known_error {
            self.known_error = status.error.clone();
            let notice = status.error.as_ref().and_then(|error| self.complain(error));
            self.tell(notice);
        }
    }

    async fn carry_out(&mut self, order: Order, controls: Controls<'_>) -> Outcome {
        let status = controls.status;
        let outcome = match order {
            Order::PlayOrPause => controls.play_or_pause().await,
            Order::Stop => controls.stop().await,
            Order::Next => controls.skip("next").await,
            Order::Previous => controls.skip("previous").await,
            Order::Seek { seconds } => controls.seek(seconds).await,
            Order::SetVolume(percent) => controls.set_volume(percent).await,
            Order::ToggleRepeat => controls.switch("repeat", !status.repeat).await,
            Order::ToggleRandom => controls.switch("random", !status.random).await,
            Order::PlayPreset(preset) => self.play_preset(preset, controls).await,
            Order::StorePreset(preset) => Ok(self.store_preset(preset, status).await),
        };
        if order.starts_a_song(status.state) && matches!(outcome, Ok(None)) {
            // That has cleared MPD's error, so the same one again would be news.
            self.known_error = None;
        }
        outcome
    }

    async fn load_presets(&mut self) -> io::Result<()> {
        if let Some(set_aside) = self.presets.load().await? {
            self.log(set_aside);
        }
        Ok(())
    }

    async fn play_preset(&mut self, preset: u8, controls: Controls<'_>) -> Outcome {
        // The presets of the settings play whatever is wrong with the file.
        if let Err(error) = self.load_presets().await {
            self.log(error);
        }
        match self.presets.choose(preset) {
            Some(uri) => controls.play_uri(&uri).await,
            None => Ok(Some(Notice::EmptyPreset(preset))),
        }
    }

    async fn store_preset(&mut self, preset: u8, status: &Status) -> Option<Notice> {
        let Some(song) = status.current() else {
            return Some(Notice::NoSong);
        };
        let store = async {
            self.load_presets().await?;
            self.presets.store(preset, &song.uri).await
        };
        match store.await {
            Ok(()) => {
                // The new number comes first, or its own notice would hide this one.
                self.pass_on(status);
                Some(Notice::Stored(preset))
            }
            Err(error) => self.complain(format!("preset {preset} is not stored: {error}")),
        }
    }
}
