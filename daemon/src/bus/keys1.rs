// SPDX-License-Identifier: MIT

//! `org.ccbpanel.Keys1`.

use super::call::{finish, sender};
use super::departures::forget_if_gone;
use super::emitter::{Emitter, Properties};
use super::error::BusError;
use crate::device::{Facts, Status};
use crate::panel::{Action, Audience, Chosen, News, Panel};
use ccb_api::names::KEYS;
use std::{collections::HashMap, sync::Arc};
use zbus::{interface, message::Header, object_server::SignalEmitter, Connection};

pub struct Keys1 {
    panel: Arc<Panel>,
}

impl Keys1 {
    pub fn new(panel: &Arc<Panel>) -> Self {
        Self {
            panel: panel.clone(),
        }
    }
}

#[interface(name = "org.ccbpanel.Keys1")]
impl Keys1 {
    /// Grabs the input device and sends new presses to the caller alone, until it leaves the bus.
    async fn grab(
        &self,
        #[zbus(header)] call: Header<'_>,
        #[zbus(connection)] bus: &Connection,
    ) -> Result<(), BusError> {
        let sent = self.panel.grab(sender(&call));
        forget_if_gone(bus, &self.panel, sender(&call)).await;
        Ok(finish(&call, sent?).await?)
    }

    /// Ends the caller's grab.
    async fn ungrab(&self, #[zbus(header)] call: Header<'_>) -> Result<(), BusError> {
        let sent = self.panel.ungrab(sender(&call))?;
        Ok(finish(&call, sent).await?)
    }

    /// A key went down. "key" is its KD number, and "name" the profile's name or "KDn".
    #[zbus(signal)]
    async fn pressed(emitter: &SignalEmitter<'_>, key: u16, name: &str) -> zbus::Result<()>;

    /// A key is still down; sent again and again after a delay.
    #[zbus(signal)]
    async fn repeated(emitter: &SignalEmitter<'_>, key: u16, name: &str) -> zbus::Result<()>;

    /// A key has been down for long; sent once.
    #[zbus(signal)]
    async fn long_pressed(emitter: &SignalEmitter<'_>, key: u16, name: &str) -> zbus::Result<()>;

    /// A key went up, or its device has gone.
    #[zbus(signal)]
    async fn released(emitter: &SignalEmitter<'_>, key: u16, name: &str) -> zbus::Result<()>;

    /// The KD numbers held.
    #[zbus(property)]
    fn held(&self) -> Vec<u16> {
        self.panel.held().into_iter().collect()
    }

    /// The name of each key, from the profile or an [[input]] section.
    #[zbus(property)]
    fn names(&self) -> HashMap<u16, String> {
        names(&self.panel.chosen(), self.panel.facts())
    }

    /// Whether the chip was asleep when the keys were last read.
    #[zbus(property)]
    fn sleep_ack(&self) -> bool {
        self.panel.status().sleep_ack
    }

    /// Whether DO is stuck low or floating. There are no keys meanwhile.
    #[zbus(property)]
    fn fault(&self) -> bool {
        self.panel.status().key_fault
    }

    /// How many reads were not believed, and so gave no keys.
    #[zbus(property)]
    fn rejected_reads(&self) -> u32 {
        self.panel.status().key_rejects.count
    }

    /// Why the latest read was rejected: request-stayed, no-key, unscanned-row, not-asleep or none.
    #[zbus(property)]
    fn reject_cause(&self) -> &str {
        self.panel.status().key_rejects.cause_name()
    }
}

pub async fn announce(emitter: &Emitter, facts: &Facts, news: &News) {
    match news {
        News::Key {
            to,
            action,
            kd,
            name,
        } => {
            let body = (*kd, name.as_str());
            emitter.signal(to, KEYS, signal_name(*action), &body).await;
        }
        News::Held { to, keys } => {
            let held: Vec<u16> = keys.iter().copied().collect();
            let values = Properties::from([("Held", held.into())]);
            emitter.changed(to, KEYS, values).await;
        }
        News::Profile(chosen) => {
            let values = Properties::from([("Names", names(chosen, facts).into())]);
            emitter.changed(&Audience::Everyone, KEYS, values).await;
        }
        News::Status { old, new } => {
            let before = status_properties(old);
            let mut values = status_properties(new);
            values.retain(|name, value| before.get(name) != Some(value));
            emitter.changed(&Audience::Everyone, KEYS, values).await;
        }
        _ => {}
    }
}

fn signal_name(action: Action) -> &'static str {
    match action {
        Action::Pressed => "Pressed",
        Action::Repeated => "Repeated",
        Action::LongPressed => "LongPressed",
        Action::Released => "Released",
    }
}

fn status_properties(status: &Status) -> Properties<'static> {
    Properties::from([
        ("SleepAck", status.sleep_ack.into()),
        ("Fault", status.key_fault.into()),
        ("RejectedReads", status.key_rejects.count.into()),
        ("RejectCause", status.key_rejects.cause_name().into()),
    ])
}

fn names(chosen: &Chosen, facts: &Facts) -> HashMap<u16, String> {
    let names = chosen.key_names(facts);
    names.map(|(kd, name)| (kd, name.into())).collect()
}
