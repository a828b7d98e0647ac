// SPDX-License-Identifier: MIT

//! Blocking calls to the daemon, with its failures in a user's words.

use crate::Result;
use ccb_panel::{panel_number, BUS_NAME, DISPLAY, ROOT_PATH, TEXT};
use ccb_profile::Profile;
use ccb_protocol::{list::Quoted, segments::Segments};
use futures_lite::StreamExt;
use serde::Serialize;
use std::{collections::HashMap, future::Future, rc::Rc, time::Duration};
use tokio::{
    runtime::Runtime,
    signal::unix::{signal, SignalKind},
};
use zbus::{
    fdo::ManagedObjects,
    message::Type,
    zvariant::{DynamicType, OwnedValue},
    Connection, MatchRule, Message, MessageStream,
};

const TIMEOUT: Duration = Duration::from_secs(25);

/// The failures that `doctor` tells apart.
#[derive(Debug, thiserror::Error)]
pub enum Failure {
    #[error("cannot reach the {0} bus: {1}")]
    NoBus(&'static str, zbus::Error),
    #[error("ccb-paneld is not running; ccbctl doctor says why")]
    NoDaemon,
    #[error("permission denied: only root and the group ccb-panel may use panels")]
    Denied,
    #[error("{0}")]
    Other(String),
}

impl From<zbus::Error> for Failure {
    fn from(error: zbus::Error) -> Self {
        let zbus::Error::MethodError(name, why, _) = &error else {
            return Self::Other(error.to_string());
        };
        match name.trim_start_matches("org.freedesktop.DBus.Error.") {
            "ServiceUnknown" | "NameHasNoOwner" => Self::NoDaemon,
            "AccessDenied" => Self::Denied,
            "UnknownObject" => Self::Other("the panel has gone".into()),
            _ => Self::Other(why.clone().unwrap_or_else(|| name.to_string())),
        }
    }
}

pub struct Client {
    connection: Connection,
    runtime: Runtime,
}

impl Client {
    pub fn connect(session: bool) -> std::result::Result<Rc<Self>, Failure> {
        let runtime = tokio::runtime::Builder::new_current_thread()
            .enable_all()
            .build();
        let runtime = runtime.map_err(|error| Failure::Other(error.to_string()))?;
        let connection = match session {
            true => runtime
                .block_on(Connection::session())
                .map_err(|e| Failure::NoBus("session", e)),
            false => runtime
                .block_on(Connection::system())
                .map_err(|e| Failure::NoBus("system", e)),
        }?;
        Ok(Rc::new(Self {
            connection,
            runtime,
        }))
    }

    fn within<T>(&self, timeout: Duration, job: impl Future<Output = T>) -> Option<T> {
        self.runtime
            .block_on(async { tokio::time::timeout(timeout, job).await.ok() })
    }

    fn call(
        &self,
        path: &str,
        interface: &str,
        method: &str,
        body: &(impl Serialize + DynamicType),
    ) -> std::result::Result<Message, Failure> {
        let call = self
            .connection
            .call_method(Some(BUS_NAME), path, Some(interface), method, body);
        Ok(self
            .within(TIMEOUT, call)
            .ok_or(Failure::Other("ccb-paneld does not answer".into()))??)
    }

    /// The panels, in the order of their numbers.
    pub fn panels(self: &Rc<Self>) -> std::result::Result<Vec<Panel>, Failure> {
        let reply = self.call(
            ROOT_PATH,
            "org.freedesktop.DBus.ObjectManager",
            "GetManagedObjects",
            &(),
        )?;
        let objects: ManagedObjects = reply.body().deserialize()?;
        let panels = objects.into_iter().map(|(path, interfaces)| Panel {
            client: self.clone(),
            path: path.to_string(),
            properties: interfaces
                .into_iter()
                .map(|(name, all)| (name.to_string(), all))
                .collect(),
        });
        let mut panels: Vec<_> = panels.filter(|panel| panel.has(DISPLAY)).collect();
        panels.sort_by_key(|panel| panel_number(panel.name()));
        Ok(panels)
    }

    /// The one panel that `wanted` names, or the only one there is.
    pub fn into_panel(self: Rc<Self>, wanted: Option<&str>) -> Result<Panel> {
        let panels = self.panels()?;
        if panels.is_empty() {
            return Err("there is no panel; ccbctl doctor says why".into());
        }
        let names: Vec<_> = panels
            .iter()
            .map(|p| format!("{} ({})", p.name(), p.label()))
            .collect();
        let names = names.join(", ");
        let mut named: Vec<_> = panels
            .into_iter()
            .filter(|panel| panel.is_named(wanted))
            .collect();
        match (named.pop(), named.is_empty()) {
            (Some(panel), true) => Ok(panel),
            (Some(_), false) => Err(format!("name one panel with --panel: {names}").into()),
            (None, _) => Err(format!(
                "there is no panel {}, only {names}",
                Quoted(wanted.unwrap_or(""))
            )
            .into()),
        }
    }
}

/// A panel, with its properties as they were when it was listed.
pub struct Panel {
    client: Rc<Client>,
    path: String,
    properties: HashMap<String, HashMap<String, OwnedValue>>,
}

impl Panel {
    pub fn name(&self) -> &str {
        self.path.rsplit('/').next().unwrap_or_default()
    }

    pub fn label(&self) -> String {
        self.get(DISPLAY, "Label").unwrap_or_default()
    }

    pub fn is_named(&self, wanted: Option<&str>) -> bool {
        let same = ccb_profile::name::same;
        wanted.is_none_or(|name| same(name, self.name()) || same(name, &self.label()))
    }

    pub fn has(&self, interface: &str) -> bool {
        self.properties.contains_key(interface)
    }

    pub fn get<T: TryFrom<OwnedValue>>(&self, interface: &str, name: &str) -> Result<T> {
        let value = self
            .properties
            .get(interface)
            .and_then(|all| all.get(name)?.try_clone().ok());
        Ok(value
            .and_then(|value| value.try_into().ok())
            .ok_or(format!("the panel has no {name}"))?)
    }

    /// The same panel, with its properties as they are now.
    pub fn again(&self) -> Result<Self> {
        let panel = self
            .client
            .panels()?
            .into_iter()
            .find(|panel| panel.path == self.path);
        Ok(panel.ok_or("the panel has gone")?)
    }

    pub fn segment_count(&self) -> Result<u16> {
        self.get(DISPLAY, "SegmentCount")
    }

    pub fn usable(&self) -> Result<Segments> {
        Ok(self
            .get::<Vec<u16>>(DISPLAY, "UsableSegments")?
            .into_iter()
            .collect())
    }

    pub fn profile(&self) -> Result<Profile> {
        let toml: String = self.call(TEXT, "ReadProfile", &())?.body().deserialize()?;
        Ok(Profile::parse("the daemon's profile", toml.as_bytes())?)
    }

    pub fn framebuffer(&self) -> Result<Segments> {
        let bytes: Vec<u8> = self.get(DISPLAY, "Framebuffer")?;
        Ok(Segments::from_bytes(&bytes, self.segment_count()?).map_err(|e| e.to_string())?)
    }

    pub fn call(
        &self,
        interface: &str,
        method: &str,
        body: &(impl Serialize + DynamicType),
    ) -> Result<Message> {
        Ok(self.client.call(&self.path, interface, method, body)?)
    }

    /// Starts listening to the panel's signals.
    pub fn signals(&self) -> Result<Signals<'_>> {
        let signals = || MatchRule::builder().msg_type(Type::Signal);
        let from_daemon = signals()
            .sender(BUS_NAME)?
            .path_namespace(ROOT_PATH)?
            .build();
        let daemon_gone = signals()
            .sender("org.freedesktop.DBus")?
            .member("NameOwnerChanged")?
            .arg(0, BUS_NAME)?
            .build();
        let Client {
            connection,
            runtime,
        } = &*self.client;
        let listen =
            |rule| runtime.block_on(MessageStream::for_match_rule(rule, connection, Some(4096)));
        let daemon = connection.call_method(
            Some("org.freedesktop.DBus"),
            "/org/freedesktop/DBus",
            Some("org.freedesktop.DBus"),
            "GetNameOwner",
            &BUS_NAME,
        );
        let streams = Some((listen(from_daemon)?, listen(daemon_gone)?));
        let daemon = runtime
            .block_on(daemon)
            .map_err(Failure::from)?
            .body()
            .deserialize()?;
        Ok(Signals {
            panel: self,
            daemon,
            streams,
        })
    }

    /// Waits, unless the user interrupts. That way the caller can undo what it did.
    pub fn pause(&self, time: Duration) -> Result {
        let interrupted = async {
            let (mut int, mut term) = (
                signal(SignalKind::interrupt())?,
                signal(SignalKind::terminate())?,
            );
            tokio::select! { _ = int.recv() => {}, _ = term.recv() => {} }
            Ok(())
        };
        self.client.within(time, interrupted).unwrap_or(Ok(()))
    }
}

pub struct Signals<'a> {
    panel: &'a Panel,
    /// The daemon's unique name. Anyone may send us a signal that looks like one of its own.
    daemon: String,
    streams: Option<(MessageStream, MessageStream)>,
}

impl Signals<'_> {
    /// The panel's next signal, or `None` after `timeout`. It is an error for the panel to go.
    pub fn next(&mut self, timeout: Duration) -> Result<Option<Message>> {
        let (from_daemon, daemon_gone) = self.streams.as_mut().ok_or("not listening")?;
        let next = async {
            loop {
                let message = tokio::select! {
                    biased;
                    Some(Ok(message)) = from_daemon.next() => message,
                    _ = daemon_gone.next() => return Err("ccb-paneld has stopped".into()),
                };
                let header = message.header();
                if header
                    .sender()
                    .is_none_or(|sender| sender.as_str() != self.daemon)
                {
                    continue;
                }
                if header
                    .path()
                    .is_some_and(|path| path.as_str() == self.panel.path)
                {
                    return Ok(Some(message));
                }
                let removed = message
                    .body()
                    .deserialize::<(zbus::zvariant::OwnedObjectPath, Vec<String>)>();
                if removed.is_ok_and(|(path, _)| path.as_str() == self.panel.path) {
                    return Err("the panel has gone".into());
                }
            }
        };
        self.panel.client.within(timeout, next).unwrap_or(Ok(None))
    }
}

/// A stream spawns a task to remove its match rule.
impl Drop for Signals<'_> {
    fn drop(&mut self) {
        let _runtime = self.panel.client.runtime.enter();
        self.streams = None;
    }
}
