// SPDX-License-Identifier: MIT

//! `org.ccbpanel.Keys1`.

use super::{finish, forget_if_gone, sender};
use crate::{error::Result, panel::Panel, profiles::Chosen};
use std::{collections::HashMap, sync::Arc};
use zbus::{interface, message::Header, object_server::SignalEmitter, Connection};

pub fn names(chosen: &Chosen) -> HashMap<u16, String> {
    let keys = chosen
        .profile()
        .into_iter()
        .flat_map(|profile| profile.keys());
    keys.map(|key| (key.kd, key.name.clone())).collect()
}

pub struct Keys(pub Arc<Panel>);

#[interface(name = "org.ccbpanel.Keys1")]
impl Keys {
    /// Grabs the input device and sends new presses to the caller alone, until it leaves the bus.
    async fn grab(
        &self,
        #[zbus(header)] call: Header<'_>,
        #[zbus(connection)] bus: &Connection,
    ) -> Result<()> {
        let sent = self.0.grab(sender(&call), true);
        forget_if_gone(bus, &self.0, sender(&call)).await;
        finish(&call, sent).await
    }

    /// Ends the caller's grab.
    async fn ungrab(&self, #[zbus(header)] call: Header<'_>) -> Result<()> {
        finish(&call, self.0.grab(sender(&call), false)).await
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
        self.0.state().held.iter().collect()
    }

    /// The profile's name for each KD number.
    #[zbus(property)]
    fn names(&self) -> HashMap<u16, String> {
        names(&self.0.state().chosen)
    }

    /// Whether the chip was asleep when the keys were last read.
    #[zbus(property)]
    fn sleep_ack(&self) -> bool {
        self.0.state().status.sleep_ack
    }

    /// Whether DO is stuck low or floating. There are no keys meanwhile.
    #[zbus(property)]
    fn fault(&self) -> bool {
        self.0.state().status.key_fault
    }

    /// How many reads were not believed, and so gave no keys.
    #[zbus(property)]
    fn rejected_reads(&self) -> u32 {
        self.0.state().status.key_rejects.count
    }

    /// Why the latest read was rejected: request-stayed, no-key, unscanned-row, not-asleep or none.
    #[zbus(property)]
    fn reject_cause(&self) -> &str {
        self.0.state().status.key_rejects.cause_name()
    }
}
