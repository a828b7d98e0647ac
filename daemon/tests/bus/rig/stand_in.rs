// SPDX-License-Identifier: MIT

//! A daemon whose panel comes and goes, which a simulated panel never does.
//!
//! It owns the daemon's name on one bus, and passes calls on to a real daemon on another. It leaves
//! out the members that the first release lacks, and passes on no signals.

use ccb_panel::{BUS_NAME, DISPLAY, ROOT_PATH, SIMULATOR};
use futures_lite::StreamExt;
use std::collections::HashMap;
use std::sync::{
    atomic::{AtomicBool, AtomicUsize, Ordering::SeqCst},
    Arc,
};
use zbus::{
    connection::Builder,
    fdo::{self, ManagedObjects},
    message::Type,
    zvariant::{ObjectPath, Structure, Value},
    Connection, Message, MessageStream,
};

const OBJECT_MANAGER: &str = "org.freedesktop.DBus.ObjectManager";
const PANEL: ObjectPath<'_> = ObjectPath::from_static_str_unchecked("/org/ccbpanel/ccb0");
/// From the first release's XML. `tests/release/first-daemon.sh` runs that daemon itself.
const FIRST_PROPERTIES: &str = "Available Bias Blank Choices Contrast FrameDivider KeyScan \
    LowCurrent Ports RefreshMs Settings Sleep WakeRows Address Backend Chip Duty Framebuffer KeyRows \
    Label Layout LayoutEvidence PortCount SegmentCount UsableSegments Fault Held Names SleepAck \
    Glass Violations Fields Icons Meters Profile ProfileError";
const NEWER_METHODS: [&str; 4] = ["ReadWholeProfile", "ListScreens", "Hold", "Release"];

pub struct StandIn {
    front: Connection,
    real: Connection,
    has_panel: AtomicBool,
    listings: AtomicUsize,
}

impl StandIn {
    /// Takes the name on the bus `front`, with no panel yet.
    pub async fn start(front: &str, real: &str) -> zbus::Result<Arc<Self>> {
        let stand_in = Arc::new(Self {
            front: Builder::address(front)?.build().await?,
            real: Builder::address(real)?.build().await?,
            has_panel: AtomicBool::new(false),
            listings: AtomicUsize::new(0),
        });
        let mut messages = MessageStream::from(&stand_in.front);
        let server = stand_in.clone();
        tokio::spawn(async move {
            while let Some(Ok(message)) = messages.next().await {
                if message.message_type() == Type::MethodCall {
                    server.answer(&message).await.unwrap();
                }
            }
        });
        stand_in.front.request_name(BUS_NAME).await?;
        Ok(stand_in)
    }

    /// How often it has been asked for its panels.
    pub fn listings(&self) -> usize {
        self.listings.load(SeqCst)
    }

    pub async fn add_panel(&self) -> zbus::Result<()> {
        self.has_panel.store(true, SeqCst);
        let interfaces = HashMap::from([(DISPLAY, HashMap::<&str, Value<'_>>::new())]);
        let body = (PANEL, interfaces);
        self.front
            .emit_signal(
                None::<&str>,
                ROOT_PATH,
                OBJECT_MANAGER,
                "InterfacesAdded",
                &body,
            )
            .await
    }

    pub async fn remove_panel(&self) -> zbus::Result<()> {
        self.has_panel.store(false, SeqCst);
        let body = (PANEL, vec![DISPLAY]);
        self.front
            .emit_signal(
                None::<&str>,
                ROOT_PATH,
                OBJECT_MANAGER,
                "InterfacesRemoved",
                &body,
            )
            .await
    }

    async fn answer(&self, call: &Message) -> zbus::Result<()> {
        let header = call.header();
        let member = header.member().unwrap().as_str();
        // The simulator has always had a Hold.
        if NEWER_METHODS.contains(&member) && header.interface().unwrap() != SIMULATOR {
            let unknown = fdo::Error::UnknownMethod(member.into());
            return self.front.reply_dbus_error(&header, unknown).await;
        }
        let reply = self.pass_on(call).await?.body();
        if header.member().unwrap() == "GetManagedObjects" {
            let objects = self.censor(reply.deserialize()?);
            self.listings.fetch_add(1, SeqCst);
            self.front.reply(&header, &objects).await
        } else if reply.is_empty() {
            self.front.reply(&header, &()).await
        } else {
            let values: Structure<'_> = reply.deserialize()?;
            self.front.reply(&header, &values).await
        }
    }

    async fn pass_on(&self, call: &Message) -> zbus::Result<Message> {
        let (header, body) = (call.header(), call.body());
        let (path, interface) = (header.path().unwrap(), header.interface());
        let (real, name, member) = (&self.real, Some(BUS_NAME), header.member().unwrap());
        if body.is_empty() {
            return real.call_method(name, path, interface, member, &()).await;
        }
        let arguments: Structure<'_> = body.deserialize()?;
        real.call_method(name, path, interface, member, &arguments)
            .await
    }

    fn censor(&self, mut objects: ManagedObjects) -> ManagedObjects {
        if !self.has_panel.load(SeqCst) {
            objects.clear();
        }
        for properties in objects.values_mut().flat_map(HashMap::values_mut) {
            properties.retain(|name, _| FIRST_PROPERTIES.split(' ').any(|it| it == name));
        }
        objects
    }
}
