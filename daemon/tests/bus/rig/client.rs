// SPDX-License-Identifier: MIT

//! A blocking client of the first panel. It reads its socket only while a test waits on it.

use super::{settles, PATIENCE};
use ccb_panel::{BUS_NAME, DISPLAY, KEYS, SIMULATOR, TEXT};
use ccb_protocol::segments::Segments;
use futures_lite::StreamExt;
use serde::Serialize;
use std::{collections::HashMap, fmt::Debug, future::Future};
use tokio::runtime::Runtime;
use zbus::{
    message::{Flags, Type},
    zvariant::{DynamicType, OwnedValue, Value},
    Connection, MatchRule, Message, MessageStream,
};

const PANEL: &str = "/org/ccbpanel/ccb0";
const PROPERTIES: &str = "org.freedesktop.DBus.Properties";

pub trait Body: Serialize + DynamicType {}
impl<T: Serialize + DynamicType> Body for T {}

/// A reply, or an error as `Name: message`, without the name's prefix if it is the daemon's.
pub type Reply = Result<Message, String>;

/// The arguments of `Text1.Update`.
#[derive(Default)]
pub struct Update<'a> {
    pub screen: u32,
    pub texts: HashMap<&'a str, &'a str>,
    pub icons: HashMap<&'a str, bool>,
    pub meters: HashMap<&'a str, u8>,
    pub options: HashMap<&'a str, Value<'a>>,
}

impl<'a> Update<'a> {
    pub fn text(text: &'a str) -> Self {
        Self {
            texts: [("", text)].into(),
            ..Self::default()
        }
    }

    pub fn on(self, screen: u32) -> Self {
        Self { screen, ..self }
    }

    pub fn option(mut self, name: &'a str, value: impl Into<Value<'a>>) -> Self {
        self.options.insert(name, value.into());
        self
    }
}

pub struct Client {
    connection: Connection,
    runtime: Runtime,
}

#[track_caller]
fn wait<T>(runtime: &Runtime, job: impl Future<Output = T>) -> T {
    let timed = runtime.block_on(async { tokio::time::timeout(PATIENCE, job).await });
    timed.expect("nothing came from the bus")
}

impl Client {
    pub fn connect(address: &str) -> Self {
        let mut runtime = tokio::runtime::Builder::new_current_thread();
        let runtime = runtime.enable_all().build().unwrap();
        let builder = zbus::connection::Builder::address(address).unwrap();
        let connection = wait(&runtime, builder.build()).unwrap();
        Self {
            connection,
            runtime,
        }
    }

    #[track_caller]
    pub fn call_at(
        &self,
        name: &str,
        path: &str,
        interface: &str,
        method: &str,
        body: impl Body,
    ) -> Reply {
        let call = self
            .connection
            .call_method(Some(name), path, Some(interface), method, &body);
        match wait(&self.runtime, call) {
            Ok(reply) => Ok(reply),
            Err(zbus::Error::MethodError(name, why, _)) => {
                let name = name.trim_start_matches("org.ccbpanel.Error.");
                Err(format!("{name}: {}", why.unwrap_or_default()))
            }
            Err(error) => panic!("{method}: {error}"),
        }
    }

    #[track_caller]
    pub fn call(&self, interface: &str, method: &str, body: impl Body) -> Reply {
        self.call_at(BUS_NAME, PANEL, interface, method, body)
    }

    /// Sends a call and does not wait. Unless `wants_reply`, the daemon sends no reply either.
    pub fn send(&self, wants_reply: bool, interface: &str, method: &str, body: impl Body) {
        let call = Message::method_call(PANEL, method).unwrap();
        let mut call = call
            .destination(BUS_NAME)
            .unwrap()
            .interface(interface)
            .unwrap();
        if !wants_reply {
            call = call.with_flags(Flags::NoReplyExpected).unwrap();
        }
        wait(
            &self.runtime,
            self.connection.send(&call.build(&body).unwrap()),
        )
        .unwrap();
    }

    pub fn has_owner(&self, name: &str) -> bool {
        let bus = "org.freedesktop.DBus";
        let reply = self.call_at(bus, "/", bus, "NameHasOwner", name).unwrap();
        reply.body().deserialize().unwrap()
    }

    #[track_caller]
    pub fn get<T: TryFrom<OwnedValue, Error: Debug>>(&self, interface: &str, name: &str) -> T {
        let reply = self.call(PROPERTIES, "Get", (interface, name)).unwrap();
        let value: OwnedValue = reply.body().deserialize().unwrap();
        value.try_into().unwrap()
    }

    pub fn get_all(&self, interface: &str) -> HashMap<String, OwnedValue> {
        let reply = self.call(PROPERTIES, "GetAll", interface).unwrap();
        reply.body().deserialize().unwrap()
    }

    pub fn set<'a>(&self, interface: &str, name: &str, value: impl Into<Value<'a>>) -> Reply {
        self.call(PROPERTIES, "Set", (interface, name, value.into()))
    }

    pub fn update(&self, update: Update<'_>) -> Reply {
        let Update {
            screen,
            texts,
            icons,
            meters,
            options,
        } = update;
        self.call(TEXT, "Update", (screen, texts, icons, meters, options))
    }

    #[track_caller]
    pub fn text(&self, text: &str) {
        self.call(TEXT, "SetText", ("", text)).unwrap();
    }

    /// Opens a screen and writes on it.
    pub fn screen(&self, priority: i32, expiry_ms: u32, text: &str) -> u32 {
        let reply = self
            .call(TEXT, "OpenScreen", (priority, expiry_ms))
            .unwrap();
        let screen = reply.body().deserialize().unwrap();
        self.update(Update::text(text).on(screen)).unwrap();
        screen
    }

    /// What the chip model shows, having seen nothing but the pins.
    pub fn glass(&self) -> Segments {
        self.get::<Vec<u16>>(SIMULATOR, "Glass")
            .into_iter()
            .collect()
    }

    pub fn profile(&self) -> ccb_profile::Profile {
        let reply = self.call(TEXT, "ReadWholeProfile", ()).unwrap();
        let toml: String = reply.body().deserialize().unwrap();
        ccb_profile::Profile::parse("test", toml.as_bytes()).unwrap()
    }

    /// The glass as text.
    pub fn reads(&self) -> String {
        self.profile().describe(&self.glass())
    }

    /// Holds these keys and no others, and waits until the daemon knows.
    #[track_caller]
    pub fn hold(&self, keys: &[u16]) {
        self.call(SIMULATOR, "Hold", keys).unwrap();
        settles(|| self.get::<Vec<u16>>(KEYS, "Held"), keys);
    }

    /// Whether another client has the keys. Asking this way does not take them.
    pub fn keys_are_grabbed(&self) -> bool {
        let reply = self.call(KEYS, "Ungrab", ());
        reply.is_err_and(|error| error.starts_with("Busy: "))
    }

    pub fn tap(&self, kd: u16) {
        self.hold(&[kd]);
        self.hold(&[]);
    }

    /// The panel's signals from now on.
    pub fn listen(&self) -> Signals<'_> {
        let rule = MatchRule::builder().msg_type(Type::Signal);
        let rule = rule.path(PANEL).unwrap().build();
        let stream = MessageStream::for_match_rule(rule, &self.connection, Some(1 << 16));
        Signals {
            stream: Some(wait(&self.runtime, stream).unwrap()),
            runtime: &self.runtime,
        }
    }
}

pub struct Signals<'a> {
    stream: Option<MessageStream>,
    runtime: &'a Runtime,
}

impl Signals<'_> {
    /// The next signal of `interface` that `pick` takes, given its name.
    #[track_caller]
    fn next<T>(&mut self, interface: &str, pick: impl Fn(&str, &Message) -> Option<T>) -> T {
        let mut picked = self.stream.as_mut().unwrap().filter_map(|signal| {
            let signal = signal.unwrap();
            let header = signal.header();
            header.interface().filter(|name| *name == interface)?;
            pick(header.member()?, &signal)
        });
        wait(self.runtime, picked.next()).unwrap()
    }

    /// The next key signal, as in `Pressed 25 power`.
    #[track_caller]
    pub fn key(&mut self) -> String {
        self.next(KEYS, |action, signal| {
            let (kd, name): (u16, String) = signal.body().deserialize().unwrap();
            Some(format!("{action} {kd} {name}"))
        })
    }

    #[track_caller]
    pub fn screen_shown(&mut self) -> (u32, bool) {
        self.next(TEXT, |_, signal| signal.body().deserialize().ok())
    }

    #[track_caller]
    pub fn text_shown(&mut self) -> (u32, u32, bool) {
        self.next(TEXT, |_, signal| signal.body().deserialize().ok())
    }

    /// A property's next value.
    #[track_caller]
    pub fn changed<T: TryFrom<OwnedValue, Error: Debug>>(
        &mut self,
        interface: &str,
        name: &str,
    ) -> T {
        let value = self.next(PROPERTIES, |_, signal| {
            let (changed, mut values, _): (String, HashMap<String, OwnedValue>, Vec<String>) =
                signal.body().deserialize().unwrap();
            values.remove(name).filter(|_| changed == interface)
        });
        value.try_into().unwrap()
    }

    /// The next framebuffer.
    #[track_caller]
    pub fn frame(&mut self) -> Segments {
        let bytes: Vec<u8> = self.changed(DISPLAY, "Framebuffer");
        Segments::from_bytes(&bytes, bytes.len() as u16 * 8).unwrap()
    }
}

/// A stream spawns a task to remove its match rule.
impl Drop for Signals<'_> {
    fn drop(&mut self) {
        let _runtime = self.runtime.enter();
        self.stream = None;
    }
}
