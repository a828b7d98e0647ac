// SPDX-License-Identifier: MIT

//! The topics: their names, what has come on them, and what they should retain.

use super::{inbox::Inbox, Settings};
use std::collections::BTreeMap;
use tokio::sync::watch;

pub const AVAILABILITY: &str = "availability";
pub const NOTIFY: &str = "notify";
pub const TEXT: &str = "text";
pub const SET_TEXT: &str = "text/set";
pub const LAMP: &str = "lamp";
pub const LAMP_VALUE: &str = "lamp/value";
pub const SET_LAMP: &str = "lamp/set";

pub const ONLINE: &str = "online";
pub const OFFLINE: &str = "offline";

pub struct Topics {
    base: String,
    pub notification: Inbox,
    pub text: Inbox,
    pub lamp: Inbox,
    /// Home Assistant's own availability, if discovery is on.
    pub home_assistant: Option<Inbox>,
    /// The payload of each topic that the broker should retain.
    pub retained: watch::Sender<BTreeMap<String, String>>,
}

impl Topics {
    pub fn new(settings: &Settings) -> Self {
        let base = format!("ccb-panel/{}", settings.id.0);
        let prefix = settings.discovery_prefix.0.as_ref();
        Self {
            notification: Inbox::of_events(format!("{base}/{NOTIFY}")),
            text: Inbox::of_states(format!("{base}/{SET_TEXT}")),
            lamp: Inbox::of_events(format!("{base}/{SET_LAMP}")),
            home_assistant: prefix.map(|it| Inbox::of_events(format!("{it}/status"))),
            retained: watch::Sender::default(),
            base,
        }
    }

    /// The whole name of one of this panel's topics.
    pub fn own(&self, name: &str) -> String {
        format!("{}/{name}", self.base)
    }

    /// It goes by number, since a name such as `vol+` cannot be in a topic.
    pub fn of_key(&self, key: u16) -> String {
        self.own(&format!("key/{key}"))
    }

    pub fn inboxes(&self) -> impl Iterator<Item = &Inbox> {
        let own = [&self.notification, &self.text, &self.lamp];
        own.into_iter().chain(&self.home_assistant)
    }

    pub fn retain(&self, topic: String, payload: impl Into<String>) {
        self.retained
            .send_modify(|all| drop(all.insert(topic, payload.into())));
    }
}
