// SPDX-License-Identifier: MIT

//! A client of the daemon on the system bus.

use crate::{wait_for, PATIENCE};
use ccb_api::names::{BUS_NAME, DISPLAY, ROOT_PATH};
use futures_lite::StreamExt;
use serde::Serialize;
use std::{future::Future, sync::LazyLock};
use tokio::runtime::{Builder, Runtime};
use zbus::{
    zvariant::{DynamicType, OwnedValue, Value},
    Connection, Message, MessageStream,
};

const PROPERTIES: &str = "org.freedesktop.DBus.Properties";

static RUNTIME: LazyLock<Runtime> =
    LazyLock::new(|| Builder::new_current_thread().enable_all().build().unwrap());

fn wait<T>(future: impl Future<Output = T>) -> T {
    let timed = async { tokio::time::timeout(PATIENCE, future).await };
    RUNTIME.block_on(timed).expect("the bus should answer")
}

/// A connection, and the panel that it talks to.
pub struct Client {
    connection: Option<Connection>,
    pub path: String,
}

impl Client {
    /// A client of `ccb0`.
    #[allow(clippy::new_without_default)] // Connecting is no default.
    pub fn new() -> Self {
        Self::of(0)
    }

    pub fn of(panel: usize) -> Self {
        Self {
            connection: Some(wait(Connection::system()).unwrap()),
            path: format!("{ROOT_PATH}/ccb{panel}"),
        }
    }

    fn connection(&self) -> &Connection {
        self.connection.as_ref().unwrap()
    }

    pub fn sees_daemon(&self) -> bool {
        let (bus, path) = (Some("org.freedesktop.DBus"), "/org/freedesktop/DBus");
        let reply = wait(
            self.connection()
                .call_method(bus, path, bus, "NameHasOwner", &BUS_NAME),
        );
        reply.unwrap().body().deserialize().unwrap()
    }

    pub fn sees_panel(&self) -> bool {
        self.try_call(PROPERTIES, "Get", &(DISPLAY, "Chip")).is_ok()
    }

    #[track_caller]
    pub fn wait_for_panel(&self) {
        wait_for("the panel on the bus", || self.sees_panel());
    }

    /// An error is its name, a colon and its message.
    pub fn try_call(
        &self,
        interface: &str,
        method: &str,
        body: &(impl Serialize + DynamicType),
    ) -> Result<Message, String> {
        let (to, interface) = (Some(BUS_NAME), Some(interface));
        let call = self
            .connection()
            .call_method(to, &*self.path, interface, method, body);
        wait(call).map_err(|error| error.to_string())
    }

    #[track_caller]
    pub fn call(
        &self,
        interface: &str,
        method: &str,
        body: &(impl Serialize + DynamicType),
    ) -> Message {
        self.try_call(interface, method, body).unwrap()
    }

    #[track_caller]
    pub fn get<T: TryFrom<OwnedValue, Error: std::fmt::Debug>>(
        &self,
        interface: &str,
        name: &str,
    ) -> T {
        let body = self.call(PROPERTIES, "Get", &(interface, name)).body();
        body.deserialize::<OwnedValue>()
            .unwrap()
            .try_into()
            .unwrap()
    }

    pub fn try_set<'a>(
        &self,
        interface: &str,
        name: &str,
        value: impl Into<Value<'a>>,
    ) -> Result<(), String> {
        self.try_call(PROPERTIES, "Set", &(interface, name, value.into()))
            .map(drop)
    }

    /// The daemon's signals on an interface, from now on.
    pub fn signals(&self, interface: &str) -> Signals {
        let rule = format!("type='signal',interface='{interface}'");
        let stream = MessageStream::for_match_rule(&*rule, self.connection(), Some(10_000));
        Signals(Some(wait(stream).unwrap()))
    }
}

/// The socket closes only when the runtime has dropped the connection's tasks.
impl Drop for Client {
    fn drop(&mut self) {
        let connection = self.connection.take().unwrap();
        // The bus may have gone first.
        let _ = wait(connection.close());
    }
}

pub struct Signals(Option<MessageStream>);

impl Signals {
    pub fn message(&mut self) -> Message {
        wait(self.0.as_mut().unwrap().next()).unwrap().unwrap()
    }

    /// The next signal of `Keys1`, as in `Repeated 25 power`.
    pub fn action(&mut self) -> String {
        let signal = self.message();
        let (kd, name): (u16, String) = signal.body().deserialize().unwrap();
        format!("{} {kd} {name}", signal.header().member().unwrap())
    }

    /// The next press or release.
    pub fn key(&mut self) -> String {
        loop {
            let action = self.action();
            if action.starts_with("Pressed") || action.starts_with("Released") {
                return action;
            }
        }
    }
}

/// A stream removes its match rule from a task.
impl Drop for Signals {
    fn drop(&mut self) {
        let _inside = RUNTIME.enter();
        self.0 = None;
    }
}
