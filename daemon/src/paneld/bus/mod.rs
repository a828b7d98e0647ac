// SPDX-License-Identifier: MIT

//! The daemon's side of D-Bus. The doc comments of the interfaces are their introspection data.

mod control;
mod display;
mod keys;
mod signals;
mod simulator;
mod text;

pub use signals::Signals;

use crate::error::Result;
use crate::panel::{Panel, Sent};
use ccb_panel::{BUS_NAME, ROOT_PATH};
use futures_lite::StreamExt;
use std::sync::Arc;
use tokio::sync::RwLock;
use zbus::{
    fdo::{DBusProxy, NameOwnerChangedStream, ObjectManager, RequestNameFlags},
    message::{Flags, Header},
    Connection,
};

/// The connection, from the moment it owns our name. The bus's policy goes by that name, so a
/// signal sent any earlier would reach everyone.
#[derive(Clone)]
pub struct Link {
    session: bool,
    connection: Arc<RwLock<Option<Connection>>>,
}

/// Clients as they leave the bus.
pub struct Departures(NameOwnerChangedStream);

impl Departures {
    /// `None` when the bus itself has gone.
    pub async fn next(&mut self) -> Option<String> {
        loop {
            if let Ok(change) = self.0.next().await?.args() {
                return Some(change.name.to_string());
            }
        }
    }
}

impl Link {
    pub fn new(session: bool) -> Self {
        Self {
            session,
            connection: Arc::default(),
        }
    }

    async fn connection(&self) -> Option<Connection> {
        self.connection.read().await.clone()
    }

    /// Takes the name once every panel is there to be found.
    pub async fn connect(
        &self,
        panels: impl Iterator<Item = &Arc<Panel>>,
    ) -> std::result::Result<Departures, String> {
        let connect = async {
            let connection = match self.session {
                true => Connection::session().await?,
                false => Connection::system().await?,
            };
            let bus = DBusProxy::new(&connection).await?;
            let departures = bus.receive_name_owner_changed_with_args(&[(2, "")]).await?;
            for panel in panels {
                export(&connection, panel).await?;
            }
            // A call can be served before we learn that the name is ours. Its signals wait for this.
            let mut named = self.connection.write().await;
            let take_name = async {
                let flags = RequestNameFlags::DoNotQueue.into();
                connection.request_name_with_flags(BUS_NAME, flags).await?;
                *named = Some(connection.clone());
                drop(named);
                Ok(())
            };
            // The ObjectManager has to be there once the name is, and zbus announces every panel as
            // it adds one. It reads their properties first, though, and keeps calls waiting
            // meanwhile. So `Framebuffer` waits for the name, and holds back both.
            let announce = connection.object_server().at(ROOT_PATH, ObjectManager);
            futures_lite::future::try_zip(announce, take_name).await?;
            Ok(Departures(departures))
        };
        let bus = if self.session { "session" } else { "system" };
        connect.await.map_err(|error| match error {
            zbus::Error::NameTaken => format!("another ccb-paneld is on the {bus} bus"),
            error => format!("cannot serve on the {bus} bus: {error}"),
        })
    }

    pub async fn disconnect(&self) {
        *self.connection.write().await = None;
    }

    pub fn signals(&self, panel: &str) -> Signals {
        Signals::new(self.clone(), format!("{ROOT_PATH}/{panel}"))
    }

    pub async fn add(&self, panel: &Arc<Panel>) {
        if let Some(connection) = self.connection().await {
            if let Err(error) = export(&connection, panel).await {
                log!("{}: cannot put it on the bus: {error}", panel.name);
            }
        }
    }

    pub async fn remove(&self, panel: &Panel) {
        let Some(connection) = self.connection().await else {
            return;
        };
        let (server, path) = (connection.object_server(), panel.signals.path());
        // Not every panel has every interface.
        let _ = server.remove::<display::Display, _>(path).await;
        let _ = server.remove::<control::Control, _>(path).await;
        let _ = server.remove::<text::Text, _>(path).await;
        let _ = server.remove::<keys::Keys, _>(path).await;
        let _ = server.remove::<simulator::Simulator, _>(path).await;
    }
}

/// Display1 comes last, so a client that waits for it finds the others.
async fn export(connection: &Connection, panel: &Arc<Panel>) -> zbus::Result<()> {
    let (server, path) = (connection.object_server(), panel.signals.path());
    if let Some(faceplate) = &panel.faceplate {
        server
            .at(path, simulator::Simulator(faceplate.clone()))
            .await?;
    }
    if panel.facts.has_keys {
        server.at(path, keys::Keys(panel.clone())).await?;
    }
    server.at(path, control::Control(panel.clone())).await?;
    server.at(path, text::Text(panel.clone())).await?;
    server.at(path, display::Display(panel.clone())).await?;
    Ok(())
}

fn sender<'a>(call: &'a Header<'_>) -> &'a str {
    call.sender().map_or("", |name| name.as_str())
}

/// Waits for the wire only if the caller does. The bus limits how many replies a client may
/// wait for, but not how many calls it sends without waiting.
async fn finish(call: &Header<'_>, sent: Result<Sent>) -> Result {
    match call.primary().flags().contains(Flags::NoReplyExpected) {
        true => sent.map(drop),
        false => sent?.wait().await,
    }
}

/// A client can leave between its call and our handling of it. The bus is asked once for each
/// client, since a flood of calls would otherwise pile up behind the answers.
async fn forget_if_gone(connection: &Connection, panel: &Panel, client: &str) {
    if !panel.state().clients.insert(client.into()) {
        return;
    }
    let (name, path) = (Some("org.freedesktop.DBus"), "/org/freedesktop/DBus");
    let reply = connection
        .call_method(name, path, name, "NameHasOwner", &client)
        .await;
    if !reply
        .and_then(|reply| reply.body().deserialize())
        .unwrap_or(false)
    {
        panel.forget_clients(|other| other == client);
    }
}
