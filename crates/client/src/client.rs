// SPDX-License-Identifier: MIT

//! The connection, and finding panels.

use crate::call::CALL_TIMEOUT;
use crate::info::{Interfaces, PanelInfo};
use crate::signals::{self, Signals};
use ccb_api::names::{panel_number, BUS_NAME, DISPLAY, OBJECT_MANAGER, ROOT_PATH};
use ccb_api::proxies::{daemon::DaemonProxy, Address};
use ccb_api::{Error, Result};
use std::{collections::HashMap, sync::Arc};
use tokio::sync::OnceCell;
use zbus::{connection::Builder, zvariant::OwnedObjectPath, Connection};

/// The bus that the daemon is on.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Bus {
    /// Where the installed daemon is.
    System,
    /// Where `ccb-paneld --session` is.
    Session,
    /// A private bus, by its D-Bus address.
    Address(String),
}

/// A connection to the bus. Its clones share it, and are one client to the daemon.
#[derive(Clone, Debug)]
pub struct Client {
    connection: Connection,
    subscribed: Arc<OnceCell<()>>,
}

impl Client {
    /// Connects to the bus. The daemon need not be running.
    pub async fn connect(bus: Bus) -> Result<Self> {
        let (name, builder) = match &bus {
            Bus::System => ("system", Builder::system()),
            Bus::Session => ("session", Builder::session()),
            Bus::Address(address) => ("private", Builder::address(address.as_str())),
        };
        let no_bus = |error: zbus::Error| Error::NoBus {
            bus: name,
            why: error.to_string(),
        };
        let builder = builder.map_err(no_bus)?.method_timeout(CALL_TIMEOUT);
        Ok(Self {
            connection: builder.build().await.map_err(no_bus)?,
            subscribed: Arc::default(),
        })
    }

    /// The panels, in the order of their numbers.
    pub async fn panels(&self) -> Result<Vec<PanelInfo>> {
        let connection = &self.connection;
        let (daemon, interface) = (Some(BUS_NAME), Some(OBJECT_MANAGER));
        // Not through a proxy, which would not tell who replied.
        let reply = connection
            .call_method(daemon, ROOT_PATH, interface, "GetManagedObjects", &())
            .await?;
        let daemon = reply.header().sender().ok_or(Error::NoDaemon)?.to_string();
        let objects: HashMap<OwnedObjectPath, Interfaces> = reply.body().deserialize()?;

        let mut panels = Vec::new();
        for (path, interfaces) in objects {
            // A panel gains this interface last and loses it first.
            if !interfaces.contains_key(DISPLAY) {
                continue;
            }
            let address = Address {
                daemon: daemon.clone(),
                path: path.to_string(),
            };
            let listed_at = reply.recv_position();
            panels.push(PanelInfo::new(connection, address, listed_at, interfaces).await?);
        }
        panels.sort_by_key(|panel| panel_number(&panel.name));
        Ok(panels)
    }

    /// The one panel that has `wanted` as its name or label, or else the only one there is.
    pub async fn panel(&self, wanted: Option<&str>) -> Result<PanelInfo> {
        choose(&self.panels().await?, wanted).cloned()
    }

    /// The daemon itself, which answers even when it has no panel.
    pub async fn daemon(&self) -> Result<DaemonProxy<'static>> {
        let address = Address {
            daemon: BUS_NAME.into(),
            path: ROOT_PATH.into(),
        };
        Ok(address.proxy(&self.connection).await?)
    }

    /// The number of the process behind a name on the bus, if the bus tells.
    pub async fn process_of(&self, name: &str) -> Option<u32> {
        let bus = zbus::fdo::DBusProxy::new(&self.connection).await.ok()?;
        bus.get_connection_unix_process_id(name.try_into().ok()?)
            .await
            .ok()
    }

    /// The connection itself, for a program's other business on the bus.
    pub fn connection(&self) -> &Connection {
        &self.connection
    }

    /// The signals from now on. A client that never calls this is never woken by any.
    pub(crate) async fn listen(&self) -> Result<Signals> {
        let signals = Signals::new(&self.connection);
        let subscribe = || signals::subscribe(&self.connection);
        self.subscribed.get_or_try_init(subscribe).await?;
        Ok(signals)
    }
}

pub(crate) fn choose<'a>(panels: &'a [PanelInfo], wanted: Option<&str>) -> Result<&'a PanelInfo> {
    if panels.is_empty() {
        return Err(Error::NoPanel);
    }
    let describe = |panel: &PanelInfo| format!("{} ({})", panel.name, panel.label);
    let known = panels.iter().map(describe).collect::<Vec<_>>().join(", ");
    let fitting: Vec<_> = panels
        .iter()
        .filter(|panel| wanted.is_none_or(|wanted| panel.is_named(wanted)))
        .collect();
    match fitting[..] {
        [panel] => Ok(panel),
        [] => Err(Error::UnknownPanel {
            wanted: wanted.unwrap_or_default().into(),
            known,
        }),
        _ => Err(Error::SeveralPanels { known }),
    }
}
