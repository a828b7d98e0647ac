// SPDX-License-Identifier: MIT

//! The lamp, as one setting that is off or has a value.

use ccb_client::PanelInfo;
use ccb_profile::{name, Profile};

pub const ON: &str = "ON";
pub const OFF: &str = "OFF";
pub const FULL_BRIGHTNESS: u8 = 100;
const BRIGHTNESS: &str = "brightness";

#[derive(PartialEq)]
pub enum Kind {
    Dimmer,
    /// A named port, with the values that light it: its colours, or just `on`.
    Port(Vec<String>),
}

pub struct Lamp {
    /// Its panel's place in the file.
    pub panel: usize,
    pub setting: String,
    pub kind: Kind,
    pub is_on: bool,
    /// The value that it has, or had when it was last on.
    pub lit_value: String,
}

impl Lamp {
    /// A held value is not the lamp's own, so the night does not count as switching it off.
    pub fn of(panel: usize, info: &PanelInfo, profile: &Profile) -> Option<Self> {
        let (setting, live, kind) = match info.settings.get(BRIGHTNESS) {
            Some(live) => (BRIGHTNESS, live, Kind::Dimmer),
            None => {
                let mut ports = profile.named_ports().iter().filter(|it| it.is_lamp());
                ports.find_map(|port| {
                    let lit = port.values().filter(|it| !name::same(it, OFF));
                    let kind = Kind::Port(lit.map(String::from).collect());
                    Some((port.name(), info.port_values.get(port.name())?, kind))
                })?
            }
        };
        let held = info.held.iter().find(|it| it.name == setting);
        let value = held.map_or(live, |it| &it.own_value);
        let is_on = !name::same(value, kind.off());
        let lit_value = match &kind {
            // A mixture of ports has no name.
            _ if is_on && !value.is_empty() => value.clone(),
            Kind::Dimmer => FULL_BRIGHTNESS.to_string(),
            Kind::Port(values) => values.first()?.clone(),
        };
        Some(Self {
            panel,
            setting: setting.into(),
            kind,
            is_on,
            lit_value,
        })
    }

    /// Keeps, while it is off, the value that it had `before`.
    pub fn after(mut self, before: Option<Self>) -> Self {
        if let Some(before) = before.filter(|it| !self.is_on && it.kind == self.kind) {
            self.lit_value = before.lit_value;
        }
        self
    }

    /// The setting's value for a message, or else the messages that there are.
    pub fn value_for(&self, message: &str) -> Result<String, String> {
        match &self.kind {
            _ if name::same(message, ON) => Ok(self.lit_value.clone()),
            _ if name::same(message, OFF) => Ok(self.kind.off().into()),
            Kind::Dimmer => match message.parse() {
                Ok(percent @ 0..=FULL_BRIGHTNESS) => Ok(percent.to_string()),
                _ => Err(format!("{ON}, {OFF}, 0 to {FULL_BRIGHTNESS}")),
            },
            Kind::Port(values) => match values.iter().find(|it| name::same(it, message)) {
                Some(value) => Ok(value.clone()),
                None => Err([&[ON, OFF][..], &self.colours()].concat().join(", ")),
            },
        }
    }

    pub fn colours(&self) -> Vec<&str> {
        let Kind::Port(values) = &self.kind else {
            return Vec::new();
        };
        let values = values.iter().map(String::as_str);
        values.filter(|it| !name::same(it, ON)).collect()
    }
}

impl Kind {
    fn off(&self) -> &'static str {
        match self {
            Self::Dimmer => "0",
            Self::Port(_) => "off",
        }
    }
}
