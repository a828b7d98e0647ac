// SPDX-License-Identifier: MIT

//! Learning that a client has left the bus.

use crate::panel::Panel;
use futures_lite::StreamExt;
use zbus::{
    fdo::{DBusProxy, NameOwnerChangedStream},
    Connection,
};

/// Clients as they leave the bus.
pub struct Departures(NameOwnerChangedStream);

impl Departures {
    pub(super) async fn subscribe(connection: &Connection) -> zbus::Result<Self> {
        const NEW_OWNER_ARGUMENT: u8 = 2;
        let has_no_new_owner = [(NEW_OWNER_ARGUMENT, "")];
        let bus = DBusProxy::new(connection).await?;
        let changes = bus
            .receive_name_owner_changed_with_args(&has_no_new_owner)
            .await?;
        Ok(Self(changes))
    }

    /// `None` when the bus itself has gone.
    pub async fn next(&mut self) -> Option<String> {
        loop {
            if let Ok(change) = self.0.next().await?.args() {
                return Some(change.name.to_string());
            }
        }
    }
}

/// A client can leave between its call and our handling of it. The bus is asked once for each
/// client, since a flood of calls would otherwise pile up behind the answers.
pub async fn forget_if_gone(connection: &Connection, panel: &Panel, client: &str) {
    let is_new = panel.note_client(client);
    if is_new && !is_on_bus(connection, client).await.unwrap_or(false) {
        panel.forget_clients(|other| other == client);
    }
}

async fn is_on_bus(connection: &Connection, client: &str) -> zbus::Result<bool> {
    const BUS: Option<&str> = Some("org.freedesktop.DBus");
    let reply = connection
        .call_method(BUS, "/org/freedesktop/DBus", BUS, "NameHasOwner", &client)
        .await?;
    reply.body().deserialize()
}
