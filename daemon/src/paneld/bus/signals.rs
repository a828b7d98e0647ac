// SPDX-License-Identifier: MIT

//! One panel's signals. Those that cannot be sent are dropped, since the bus has then gone.

use super::{control, keys, text, Link};
use crate::{device::Status, keys::Action, profiles::Chosen, scene::Shown};
use ccb_panel::{CONTROL, DISPLAY, KEYS, TEXT};
use serde::Serialize;
use std::collections::BTreeMap;
use zbus::zvariant::{DynamicType, Value};

pub struct Signals {
    link: Link,
    path: String,
}

impl Signals {
    pub(super) fn new(link: Link, path: String) -> Self {
        Self { link, path }
    }

    pub(super) fn path(&self) -> &str {
        &self.path
    }

    /// Waits while the connection is asking for our name.
    pub(super) async fn wait_for_name(&self) {
        self.link.connection().await;
    }

    async fn emit(
        &self,
        to: Option<&str>,
        interface: &str,
        name: &str,
        body: &(impl Serialize + DynamicType),
    ) {
        if let Some(connection) = self.link.connection().await {
            let _ = connection
                .emit_signal(to, self.path(), interface, name, body)
                .await;
        }
    }

    async fn changed(&self, to: Option<&str>, interface: &str, values: BTreeMap<&str, Value<'_>>) {
        if !values.is_empty() {
            let body = (interface, values, Vec::<&str>::new());
            self.emit(
                to,
                "org.freedesktop.DBus.Properties",
                "PropertiesChanged",
                &body,
            )
            .await;
        }
    }

    pub async fn framebuffer_changed(&self, bytes: Vec<u8>) {
        self.changed(None, DISPLAY, [("Framebuffer", bytes.into())].into())
            .await;
    }

    pub async fn status_changed(&self, old: &Status, new: &Status) {
        let changed = new
            .controls
            .iter()
            .filter(|&(control, value)| old.controls.get(control) != Some(value));
        let changed: Vec<_> = changed
            .map(|(&c, &value)| (c.property(), control::value(c, value)))
            .collect();
        let mut values: BTreeMap<_, _> = changed
            .iter()
            .map(|(name, value)| (name.as_str(), value.clone()))
            .collect();
        if !values.is_empty() {
            values.insert("Settings", control::texts(new).into());
        }
        self.changed(None, CONTROL, values).await;

        let key_values = |status: &Status| -> [(&str, Value<'_>); 4] {
            [
                ("SleepAck", status.sleep_ack.into()),
                ("Fault", status.key_fault.into()),
                ("RejectedReads", status.key_rejects.count.into()),
                ("RejectCause", status.key_rejects.cause_name().into()),
            ]
        };
        let mut values = BTreeMap::from(key_values(new));
        let before = BTreeMap::from(key_values(old));
        values.retain(|name, value| before.get(name) != Some(value));
        self.changed(None, KEYS, values).await;
    }

    pub async fn profile_changed(&self, chosen: &Chosen, has_keys: bool) {
        let values = [
            ("Profile", text::origin(chosen).into()),
            ("ProfileError", chosen.error.as_str().into()),
            ("Fields", text::fields(chosen).into()),
            ("Icons", text::icons(chosen).into()),
            ("Meters", text::meters(chosen).into()),
        ];
        self.changed(None, TEXT, values.into()).await;
        if has_keys {
            let names = [("Names", keys::names(chosen).into())];
            self.changed(None, KEYS, names.into()).await;
        }
    }

    pub async fn screens_shown(&self, changes: Vec<Shown>) {
        for Shown {
            owner,
            screen,
            shown,
        } in changes
        {
            self.emit(Some(&owner), TEXT, "ScreenShown", &(screen, shown))
                .await;
        }
    }

    pub async fn held_changed(&self, to: Option<&str>, held: Vec<u16>) {
        self.changed(to, KEYS, [("Held", held.into())].into()).await;
    }

    pub async fn key(&self, to: Option<&str>, action: Action, kd: u16, name: &str) {
        let signal = match action {
            Action::Pressed => "Pressed",
            Action::Repeated => "Repeated",
            Action::LongPressed => "LongPressed",
            Action::Released => "Released",
        };
        self.emit(to, KEYS, signal, &(kd, name)).await;
    }
}
