// SPDX-License-Identifier: MIT

//! An MPRIS player's properties and methods.

use super::{loose::Loose, peer::Peer};
use crate::music::remote::Order;
use crate::music::status::{Song, State, Status};
use crate::music::titles;
use ccb_client::names::PROPERTIES;

/// Each player's name starts so.
pub const NAME: &str = "org.mpris.MediaPlayer2";
pub const PATH: &str = "/org/mpris/MediaPlayer2";
const PLAYER: &str = "org.mpris.MediaPlayer2.Player";

pub async fn read(peer: &Peer) -> zbus::Result<Loose> {
    Loose::of(&peer.call(PATH, PROPERTIES, "GetAll", &PLAYER).await?)
}

/// It has no length, since players give false ones for live streams. So a held key only skips.
pub fn status(properties: &Loose) -> Status {
    let tag = |name| properties.get("Metadata").get(name);
    // A stream's title is its address until it sends one, and that may hold a password.
    let title = Some(tag("xesam:title").text()).filter(|it| !it.contains("://"));
    Status {
        state: match properties.get("PlaybackStatus").text() {
            "Playing" => State::Playing,
            "Paused" => State::Paused,
            _ => State::Stopped,
        },
        repeat: matches!(properties.get("LoopStatus").text(), "Track" | "Playlist"),
        random: matches!(properties.get("Shuffle"), Loose::Flag(true)),
        volume: properties
            .get("Volume")
            .number()
            .map(|it| (it.clamp(0.0, 1.0) * 100.0).round() as u8),
        song: Some(Song {
            uri: tag("xesam:url").text().into(),
            title: title.and_then(|it| titles::with_artists(tag("xesam:artist").texts(), it)),
            station: None,
        }),
        ..Status::default()
    }
}

pub async fn carry_out(peer: &Peer, properties: &Loose, order: Order) -> zbus::Result<()> {
    let now = status(properties);
    let call = async |method| peer.call(PATH, PLAYER, method, &()).await;
    let reply = match order {
        Order::PlayOrPause => call("PlayPause").await,
        Order::Pause => call("Pause").await,
        Order::Stop => call("Stop").await,
        Order::Next => call("Next").await,
        Order::Previous => call("Previous").await,
        Order::ToggleRepeat => {
            let mode = if now.repeat { "None" } else { "Playlist" };
            peer.set(PATH, PLAYER, "LoopStatus", mode.into()).await
        }
        Order::ToggleRandom => {
            peer.set(PATH, PLAYER, "Shuffle", (!now.random).into())
                .await
        }
        Order::SetVolume(percent) => {
            let volume = f64::from(percent) / 100.0;
            match peer.set(PATH, PLAYER, "Volume", volume.into()).await {
                // shairport-sync's property is read-only, and it has a method of its own.
                Err(zbus::Error::MethodError(..)) => {
                    peer.call(PATH, PLAYER, "SetVolume", &volume).await
                }
                reply => reply,
            }
        }
        Order::Seek { .. } | Order::PlayPreset(_) | Order::StorePreset(_) => return Ok(()),
    };
    reply.map(drop)
}
