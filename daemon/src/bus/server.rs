// SPDX-License-Identifier: MIT

//! Connects to the bus, and puts panels on it and takes them off.

use super::{announcer::Announcer, departures::Departures, emitter::Emitter, gate, link::Link};
use super::{
    control1::Control1, daemon1::Daemon1, display1::Display1, keys1::Keys1, simulator1::Simulator1,
    text1::Text1,
};
use crate::panel::{Listener, Panel};
use ccb_api::names::ROOT_PATH;
use std::sync::Arc;
use zbus::{fdo::ObjectManager, Address, Connection};

#[derive(Clone, Copy, PartialEq)]
pub enum BusKind {
    Session,
    System,
}

impl BusKind {
    fn name(self) -> &'static str {
        match self {
            Self::Session => "session",
            Self::System => "system",
        }
    }
}

pub struct Server {
    kind: BusKind,
    daemon: Daemon1,
    link: Link,
}

impl Server {
    pub fn new(kind: BusKind, daemon: Daemon1) -> Self {
        Self {
            kind,
            daemon,
            link: Link::default(),
        }
    }

    /// Takes the name once every panel is there to be found.
    pub async fn connect(
        &self,
        panels: impl Iterator<Item = &Arc<Panel>>,
    ) -> Result<Departures, String> {
        let bus = self.kind.name();
        self.serve(panels).await.map_err(|error| match error {
            zbus::Error::NameTaken => format!("another ccb-paneld is on the {bus} bus"),
            error => format!("cannot serve on the {bus} bus: {error}"),
        })
    }

    async fn serve(&self, panels: impl Iterator<Item = &Arc<Panel>>) -> zbus::Result<Departures> {
        let address = match self.kind {
            BusKind::Session => Address::session()?,
            BusKind::System => Address::system()?,
        };
        let connection = gate::connect(address, self.link.clone()).await?;
        let departures = Departures::subscribe(&connection).await?;
        let daemon = self.daemon.clone();
        connection.object_server().at(ROOT_PATH, daemon).await?;
        for panel in panels {
            self.export(&connection, panel).await?;
        }
        // Clients expect the ObjectManager once the name is there, and InterfacesAdded from that name.
        // But zbus sends the signal as it adds the manager. It reads each panel's properties first,
        // with calls held back, so the getter of `Framebuffer` serves as a start-up lock: it waits
        // until we have the name.
        let add_manager = connection.object_server().at(ROOT_PATH, ObjectManager);
        match self.link.take_name(&connection, add_manager).await {
            // Clients may have seen us by now, so a bus that goes here is no failure to start.
            // `departures` reports it, as at any later time.
            Ok(()) | Err(zbus::Error::InputOutput(_)) => Ok(departures),
            Err(error) => Err(error),
        }
    }

    pub async fn disconnect(&self) {
        self.link.disconnect().await;
    }

    /// What turns the news of the panel of this name into signals.
    pub fn listener(&self, panel: &str) -> Box<dyn Listener> {
        let emitter = Emitter::new(self.link.clone(), object_path(panel));
        Box::new(Announcer::new(emitter))
    }

    /// Does nothing while there is no bus, since [`Self::connect`] adds every panel.
    pub async fn add(&self, panel: &Arc<Panel>) {
        let Some(connection) = self.link.connection().await else {
            return;
        };
        if let Err(error) = self.export(&connection, panel).await {
            log!("{}: cannot put it on the bus: {error}", panel.name());
        }
    }

    pub async fn remove(&self, panel: &Panel) {
        let Some(connection) = self.link.connection().await else {
            return;
        };
        let objects = connection.object_server();
        let path = &*object_path(panel.name());
        // Not every panel has every interface.
        let _ = objects.remove::<Display1, _>(path).await;
        let _ = objects.remove::<Control1, _>(path).await;
        let _ = objects.remove::<Text1, _>(path).await;
        let _ = objects.remove::<Keys1, _>(path).await;
        let _ = objects.remove::<Simulator1, _>(path).await;
    }

    /// Display1 comes last, so a client that waits for it finds the others.
    async fn export(&self, connection: &Connection, panel: &Arc<Panel>) -> zbus::Result<()> {
        let objects = connection.object_server();
        let path = &*object_path(panel.name());
        if let Some(faceplate) = panel.faceplate() {
            objects.at(path, Simulator1::new(panel, faceplate)).await?;
        }
        if panel.facts().has_any_keys() {
            objects.at(path, Keys1::new(panel)).await?;
        }
        objects.at(path, Control1::new(panel)).await?;
        objects.at(path, Text1::new(panel)).await?;
        objects.at(path, Display1::new(panel, &self.link)).await?;
        Ok(())
    }
}

fn object_path(panel: &str) -> String {
    format!("{ROOT_PATH}/{panel}")
}
