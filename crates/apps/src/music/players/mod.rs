// SPDX-License-Identifier: MIT

//! `[players]`: finds the MPRIS players and BlueZ on the bus, and gives each a task.

mod bluez;
mod loose;
mod mpris;
mod peer;
mod player;

use super::shared::SharedDeck;
use crate::context::Failure;
use crate::one_or_more::OneOrMore;
use ccb_client::{names::MESSAGE_BUS, Bus, Client};
use ccb_files::QuietLog;
use futures_lite::StreamExt;
use peer::Peer;
use player::Player;
use serde::Deserialize;
use std::{collections::BTreeMap, convert::Infallible, rc::Rc};
use tokio::task::JoinSet;
use zbus::{fdo::DBusProxy, message::Type, Connection, Message, MessageStream};

const MAX_PLAYERS: usize = 32;

#[derive(Default, Deserialize)]
#[serde(deny_unknown_fields, default)]
pub struct Settings {
    /// Every player, if there is no list.
    names: Option<OneOrMore<MAX_PLAYERS>>,
}

impl Settings {
    /// What the glass calls the player with this name on the bus, if it is one to follow.
    fn title_of(&self, bus_name: &str) -> Option<String> {
        let own = match bus_name {
            bluez::NAME => "bluetooth",
            _ => bus_name.strip_prefix(mpris::NAME)?.strip_prefix('.')?,
        };
        let program = own.split('.').next()?;
        let title = match program {
            "bluetooth" => "Bluetooth",
            "ShairportSync" => "AirPlay",
            "spotifyd" => "Spotify",
            other => other,
        };
        let is_named = |it: &String| {
            [bus_name, own, program, title]
                .iter()
                .any(|name| name.eq_ignore_ascii_case(it))
        };
        let is_wanted = match &self.names {
            Some(names) => names.0.iter().any(is_named),
            // It only mirrors another.
            None => program != "playerctld",
        };
        is_wanted.then(|| title.into())
    }
}

/// Dropping it ends the player's task.
struct Followed {
    peer: Rc<Peer>,
    _task: JoinSet<()>,
}

struct Finder<'a> {
    settings: &'a Settings,
    bus: Connection,
    deck: &'a Rc<SharedDeck>,
    /// By name on the bus.
    players: BTreeMap<String, Followed>,
    log: QuietLog,
}

pub async fn run(
    settings: &Settings,
    bus: &Bus,
    deck: &Rc<SharedDeck>,
) -> Result<Infallible, Failure> {
    // A connection of their own, so that no player's flood is in the way of the drawing.
    let bus = Client::connect(bus.clone()).await?.connection().clone();
    let proxy = DBusProxy::new(&bus).await?;
    for rule in [
        format!(
            "sender='{MESSAGE_BUS}',member='NameOwnerChanged',arg0namespace='{}'",
            mpris::NAME
        ),
        format!(
            "sender='{MESSAGE_BUS}',member='NameOwnerChanged',arg0='{}'",
            bluez::NAME
        ),
        format!("member='PropertiesChanged',path='{}'", mpris::PATH),
        format!(
            "sender='{}',member='PropertiesChanged',arg0='{}'",
            bluez::NAME,
            bluez::PLAYER
        ),
        format!(
            "sender='{}',member='PropertiesChanged',arg0='{}'",
            bluez::NAME,
            bluez::TRANSPORT
        ),
        format!(
            "sender='{}',interface='{}'",
            bluez::NAME,
            ccb_client::names::OBJECT_MANAGER
        ),
    ] {
        proxy
            .add_match_rule(format!("type='signal',{rule}").as_str().try_into()?)
            .await?;
    }
    // zbus reads no reply while a stream is full, so nothing below waits for one without reading it.
    let mut messages = MessageStream::from(&bus);
    let mut names = Box::pin(proxy.list_names());
    let mut has_listed = false;
    let mut finder = Finder {
        settings,
        bus: bus.clone(),
        deck,
        players: BTreeMap::new(),
        log: QuietLog::default(),
    };
    loop {
        tokio::select! {
            listed = &mut names, if !has_listed => {
                has_listed = true;
                listed?.iter().for_each(|name| finder.follow(name));
                log!("players: looking on the bus");
            }
            message = messages.next() => finder.hear(&message.ok_or(ccb_client::Error::BusGone)??),
        }
    }
}

impl Finder<'_> {
    fn follow(&mut self, name: &str) {
        let Some(title) = self
            .settings
            .title_of(name)
            .filter(|_| !self.players.contains_key(name))
        else {
            return;
        };
        if self.players.len() == MAX_PLAYERS {
            return self
                .log
                .write(format!("players: only {MAX_PLAYERS} are followed"));
        }
        let (peer, mut task) = (Rc::new(Peer::new(&self.bus, name)), JoinSet::new());
        task.spawn_local(Player::new(peer.clone(), &title, self.deck.clone()).run());
        self.players
            .insert(name.into(), Followed { peer, _task: task });
    }

    /// A signal is only a reason to ask again, so nothing in a player's is decoded.
    fn hear(&mut self, message: &Message) {
        let (header, body) = (message.header(), message.body());
        let Some(sender) = header
            .sender()
            .filter(|_| message.message_type() == Type::Signal)
        else {
            return;
        };
        if sender != MESSAGE_BUS {
            self.players
                .values()
                .for_each(|it| it.peer.hear_from(sender));
        } else if let Ok((name, _old, owner)) = body.deserialize::<(&str, &str, &str)>() {
            self.players.remove(name);
            if !owner.is_empty() {
                self.follow(name);
            }
        }
    }
}
