// SPDX-License-Identifier: MIT

//! Sends one panel's signals. Those that cannot be sent are dropped, since the bus has then gone.

use super::link::Link;
use crate::panel::Audience;
use serde::Serialize;
use std::collections::BTreeMap;
use zbus::zvariant::{DynamicType, Value};

const PROPERTIES: &str = "org.freedesktop.DBus.Properties";

/// The values of properties, by name.
pub type Properties<'a> = BTreeMap<&'a str, Value<'a>>;

pub struct Emitter {
    link: Link,
    path: String,
}

impl Emitter {
    pub fn new(link: Link, path: String) -> Self {
        Self { link, path }
    }

    pub async fn signal(
        &self,
        to: &Audience,
        interface: &str,
        name: &str,
        body: &(impl Serialize + DynamicType),
    ) {
        let destination = match to {
            Audience::Everyone => None,
            Audience::Client(client) => Some(client.as_str()),
        };
        if let Some(connection) = self.link.connection().await {
            let path = self.path.as_str();
            let _ = connection
                .emit_signal(destination, path, interface, name, body)
                .await;
        }
    }

    /// Sends PropertiesChanged, unless there are no `values`.
    pub async fn changed(&self, to: &Audience, interface: &str, values: Properties<'_>) {
        if !values.is_empty() {
            let invalidated = Vec::<&str>::new();
            let body = (interface, values, invalidated);
            self.signal(to, PROPERTIES, "PropertiesChanged", &body)
                .await;
        }
    }
}
