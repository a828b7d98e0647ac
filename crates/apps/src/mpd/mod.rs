// SPDX-License-Identifier: MIT

//! The `[mpd]` application: a radio's display and keys for the Music Player Daemon.
//!
//! Three loops share the `radio`, which makes the decisions: the keys here, `player` for MPD, and
//! `display` for the panel. None of them waits for another.

mod address;
mod connection;
mod controls;
mod display;
mod notice;
mod player;
mod presets;
mod radio;
mod reply_filter;
mod settings;
mod shared;
mod status;
#[cfg(test)]
mod tests;

pub use settings::Settings;

use crate::context::{Context, Failure};
use ccb_client::KeyAction;
use player::Player;
use radio::Radio;
use shared::SharedRadio;
use std::convert::Infallible;

pub async fn run(settings: &Settings, context: &Context) -> Result<Infallible, Failure> {
    let radio = SharedRadio::new(Radio::new(settings.steps()));
    let player = Player::new(settings, context.state_folder.as_deref(), &radio);
    tokio::select! {
        failed = hear_keys(context, &radio) => failed,
        failed = display::run(settings, context, &radio) => failed,
        never = player.run() => match never {},
    }
}

async fn hear_keys(context: &Context, radio: &SharedRadio) -> Result<Infallible, Failure> {
    let mut keys = context.panel.keys();
    loop {
        let key = keys.next().await?;
        // The radio ignores the rest of a press whose start it did not hear.
        if key.action == KeyAction::Pressed && context.taken_keys.borrow().contains(&key.kd) {
            continue;
        }
        if let Some(role) = context.roles.of_key(key.kd) {
            radio.change(|radio| radio.key(role, key.action));
        }
    }
}
