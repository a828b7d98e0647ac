// SPDX-License-Identifier: MIT

//! Calls to a program that may hang, or answer with anything.

use ccb_client::names::PROPERTIES;
use serde::Serialize;
use std::{cell::OnceCell, io::ErrorKind, time::Duration};
use tokio::sync::Notify;
use zbus::zvariant::{DynamicType, Value};
use zbus::{fdo::DBusProxy, Connection, Message};

const PATIENCE: Duration = Duration::from_secs(3);
/// Some send the cover's picture among their properties.
const MAX_REPLY_BYTES: usize = 4 << 20;

/// The owner of a name. It is called by its unique name, so that no call can start a program.
pub struct Peer {
    bus: Connection,
    pub name: String,
    owner: OnceCell<String>,
    pub has_news: Notify,
}

impl Peer {
    pub fn new(bus: &Connection, name: &str) -> Self {
        Self {
            bus: bus.clone(),
            name: name.into(),
            owner: OnceCell::new(),
            has_news: Notify::new(),
        }
    }

    pub fn hear_from(&self, sender: &str) {
        if self.owner.get().is_some_and(|owner| owner == sender) {
            self.has_news.notify_one();
        }
    }

    pub async fn call(
        &self,
        path: &str,
        interface: &str,
        method: &str,
        arguments: &(impl Serialize + DynamicType),
    ) -> zbus::Result<Message> {
        if self.owner.get().is_none() {
            let bus = DBusProxy::new(&self.bus).await?;
            let owner = bus.get_name_owner(self.name.as_str().try_into()?).await?;
            self.owner.get_or_init(|| owner.to_string());
        }
        let owner = self.owner.get().map(String::as_str);
        let call = self
            .bus
            .call_method(owner, path, Some(interface), method, arguments);
        let too_slow = |_| std::io::Error::from(ErrorKind::TimedOut);
        let reply = tokio::time::timeout(PATIENCE, call)
            .await
            .map_err(too_slow)??;
        match reply.body().len() {
            ..=MAX_REPLY_BYTES => Ok(reply),
            _ => Err(zbus::Error::ExcessData),
        }
    }

    pub async fn set(
        &self,
        path: &str,
        interface: &str,
        name: &str,
        value: Value<'_>,
    ) -> zbus::Result<Message> {
        self.call(path, PROPERTIES, "Set", &(interface, name, value))
            .await
    }
}
