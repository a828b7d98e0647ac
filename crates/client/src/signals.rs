// SPDX-License-Identifier: MIT

//! The signals of the daemon and of the bus, decoded and in the order in which they came.

use crate::subscriptions::{KeyAction, KeyEvent};
use ccb_api::names::{
    BUS_NAME, CONTROL, DISPLAY, KEYS, MESSAGE_BUS, OBJECT_MANAGER, PROPERTIES, ROOT_PATH, TEXT,
};
use ccb_api::proxies::Address;
use ccb_api::{Error, Result};
use futures_lite::StreamExt;
use std::collections::HashMap;
use tokio::{sync::mpsc, task::JoinSet};
use zbus::{
    fdo::DBusProxy,
    message::{Sequence, Type},
    zvariant::{ObjectPath, Value},
    Connection, MatchRule, Message, MessageStream,
};

pub(crate) enum Signal {
    /// The daemon or a panel has come, so it is worth listing the panels.
    Arrival,
    /// The run of the daemon with this unique name has ended.
    DaemonLeft(String),
    /// Anyone may send us a signal that looks like the daemon's, so check the address.
    Panel(Address, PanelSignal),
}

pub(crate) enum PanelSignal {
    Removed {
        at: Sequence,
    },
    Key(KeyEvent),
    ScreenShown {
        number: u32,
        shown: bool,
    },
    TextShown {
        number: u32,
        tag: u32,
        is_whole: bool,
    },
    ProfileChanged,
    SettingChanged,
    OtherPropertyChanged,
}

/// Asks the bus for the signals. The rules go by the daemon's well-known name, so they outlast it.
pub(crate) async fn subscribe(connection: &Connection) -> Result {
    let from_daemon = MatchRule::builder()
        .msg_type(Type::Signal)
        .sender(BUS_NAME)?
        .path_namespace(ROOT_PATH)?;
    let about_daemon = MatchRule::builder()
        .msg_type(Type::Signal)
        .sender(MESSAGE_BUS)?
        .member("NameOwnerChanged")?
        .arg(0, BUS_NAME)?;
    let bus = DBusProxy::new(connection).await?;
    bus.add_match_rule(from_daemon.build()).await?;
    bus.add_match_rule(about_daemon.build()).await?;
    Ok(())
}

pub(crate) struct Signals {
    queue: mpsc::UnboundedReceiver<Signal>,
    _reader: JoinSet<()>,
}

impl Signals {
    /// zbus stops reading replies while a stream is full. So the stream has a task of its own,
    /// which empties it even while whoever handles the signals waits for a reply.
    pub fn new(connection: &Connection) -> Self {
        let mut messages = MessageStream::from(connection);
        let (sender, queue) = mpsc::unbounded_channel();
        let mut reader = JoinSet::new();
        reader.spawn(async move {
            while let Some(Ok(message)) = messages.next().await {
                if let Some(signal) = decode(&message) {
                    // The queue goes only as this task is stopped.
                    let _ = sender.send(signal);
                }
            }
        });
        Self {
            queue,
            _reader: reader,
        }
    }

    pub async fn next(&mut self) -> Result<Signal> {
        self.queue.recv().await.ok_or(Error::BusGone)
    }

    pub async fn wait_for_arrival(&mut self) -> Result {
        while !matches!(self.next().await?, Signal::Arrival) {}
        Ok(())
    }
}

/// `None` for a message that is of no interest, or malformed.
fn decode(message: &Message) -> Option<Signal> {
    if message.message_type() != Type::Signal {
        return None;
    }
    let (header, body) = (message.header(), message.body());
    let sender = header.sender()?.as_str();
    let mut path = header.path()?.to_string();

    let signal = match (header.interface()?.as_str(), header.member()?.as_str()) {
        (MESSAGE_BUS, "NameOwnerChanged") if sender == MESSAGE_BUS => {
            // The daemon neither queues for its name nor takes it over, so one owner is empty.
            let (_name, old_owner, new_owner): (&str, &str, &str) = body.deserialize().ok()?;
            return Some(match new_owner {
                "" => Signal::DaemonLeft(old_owner.into()),
                _ => Signal::Arrival,
            });
        }
        (OBJECT_MANAGER, "InterfacesAdded") => return Some(Signal::Arrival),
        (OBJECT_MANAGER, "InterfacesRemoved") => {
            let (panel, interfaces): (ObjectPath<'_>, Vec<&str>) = body.deserialize().ok()?;
            if !interfaces.contains(&DISPLAY) {
                return None;
            }
            path = panel.to_string();
            PanelSignal::Removed {
                at: message.recv_position(),
            }
        }
        (PROPERTIES, "PropertiesChanged") => {
            let (interface, _values, _invalidated): (&str, HashMap<&str, Value<'_>>, Vec<&str>) =
                body.deserialize().ok()?;
            match interface {
                TEXT => PanelSignal::ProfileChanged,
                CONTROL => PanelSignal::SettingChanged,
                _ => PanelSignal::OtherPropertyChanged,
            }
        }
        (TEXT, "ScreenShown") => {
            let (number, shown) = body.deserialize().ok()?;
            PanelSignal::ScreenShown { number, shown }
        }
        (TEXT, "TextShown") => {
            let (number, tag, is_whole) = body.deserialize().ok()?;
            PanelSignal::TextShown {
                number,
                tag,
                is_whole,
            }
        }
        (KEYS, member) => {
            let action = KeyAction::of_signal(member)?;
            let (kd, name) = body.deserialize().ok()?;
            PanelSignal::Key(KeyEvent { action, kd, name })
        }
        _ => return None,
    };
    let daemon = sender.into();
    Some(Signal::Panel(Address { daemon, path }, signal))
}
