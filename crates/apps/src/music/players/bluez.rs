// SPDX-License-Identifier: MIT

//! The phone that plays to the board over Bluetooth, as BlueZ has it. That is not MPRIS.

use super::{loose::Loose, peer::Peer};
use crate::music::remote::Order;
use crate::music::status::{Song, State, Status};
use crate::music::titles;
use ccb_client::names::OBJECT_MANAGER;

pub const NAME: &str = "org.bluez";
pub const PLAYER: &str = "org.bluez.MediaPlayer1";
pub const TRANSPORT: &str = "org.bluez.MediaTransport1";
const FULL_VOLUME: f64 = 127.0;

pub async fn read(peer: &Peer) -> zbus::Result<Loose> {
    Loose::of(
        &peer
            .call("/", OBJECT_MANAGER, "GetManagedObjects", &())
            .await?,
    )
}

fn state(player: &Loose) -> State {
    match player.get("Status").text() {
        "playing" | "forward-seek" | "reverse-seek" => State::Playing,
        "paused" => State::Paused,
        _ => State::Stopped,
    }
}

/// The path and the properties of each object with this interface.
fn with<'a>(objects: &'a Loose, interface: &'a str) -> impl Iterator<Item = (&'a str, &'a Loose)> {
    let all = objects
        .entries()
        .map(move |(path, it)| (path, it.entry(interface)));
    all.filter(|it| matches!(it.1, Loose::Dictionary(_)))
}

/// Of several phones, one that plays comes before one that is paused.
fn player(objects: &Loose) -> Option<(&str, &Loose)> {
    with(objects, PLAYER).min_by_key(|it| state(it.1) as u8)
}

/// The sound of that player's phone, which has the volume.
fn transport<'a>(objects: &'a Loose, player: &Loose) -> Option<(&'a str, &'a Loose)> {
    let mut with_volume =
        with(objects, TRANSPORT).filter(|it| it.1.get("Volume").number().is_some());
    with_volume.find(|it| it.1.get("Device").text() == player.get("Device").text())
}

pub fn status(objects: &Loose) -> Option<Status> {
    let (_, player) = player(objects)?;
    let (track, is_on) = (player.get("Track"), |mode| {
        !matches!(player.get(mode).text(), "" | "off")
    });
    let volume = transport(objects, player).and_then(|it| it.1.get("Volume").number());
    Some(Status {
        state: state(player),
        repeat: is_on("Repeat"),
        random: is_on("Shuffle"),
        volume: volume.map(|it| (it.clamp(0.0, FULL_VOLUME) * 100.0 / FULL_VOLUME).round() as u8),
        song: Some(Song {
            title: titles::with_artists(track.get("Artist").texts(), track.get("Title").text()),
            ..Song::default()
        }),
        ..Status::default()
    })
}

pub async fn carry_out(peer: &Peer, objects: &Loose, order: Order) -> zbus::Result<()> {
    let Some(((path, player), now)) = player(objects).zip(status(objects)) else {
        return Ok(());
    };
    let call = async |method| peer.call(path, PLAYER, method, &()).await;
    let toggle = async |mode, is_on| {
        let value = if is_on { "off" } else { "alltracks" };
        peer.set(path, PLAYER, mode, value.into()).await
    };
    let reply = match (order, transport(objects, player)) {
        (Order::PlayOrPause, _) if now.state != State::Playing => call("Play").await,
        (Order::PlayOrPause | Order::Pause, _) => call("Pause").await,
        (Order::Stop, _) => call("Stop").await,
        (Order::Next, _) => call("Next").await,
        (Order::Previous, _) => call("Previous").await,
        (Order::ToggleRepeat, _) => toggle("Repeat", now.repeat).await,
        (Order::ToggleRandom, _) => toggle("Shuffle", now.random).await,
        (Order::SetVolume(percent), Some((transport, _))) => {
            let volume = (f64::from(percent) * FULL_VOLUME / 100.0).round() as u16;
            peer.set(transport, TRANSPORT, "Volume", volume.into())
                .await
        }
        _ => return Ok(()),
    };
    reply.map(drop)
}
