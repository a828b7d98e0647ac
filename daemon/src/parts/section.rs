// SPDX-License-Identifier: MIT

//! The `[[input]]` and `[[lamp]]` sections of the configuration.

use ccb_profile::name;
use serde::Deserialize;
use std::{
    collections::BTreeMap,
    path::{Path, PathBuf},
};
use toml::Spanned;

/// Of each kind.
pub const MAX_SECTIONS: usize = 16;
const MAX_KEYS: usize = 256;

#[derive(Clone, Debug, Deserialize, PartialEq)]
#[serde(try_from = "String")]
pub struct KeyName(pub String);

impl TryFrom<String> for KeyName {
    type Error = String;

    fn try_from(name: String) -> Result<Self, String> {
        name::check(&name).map(|()| Self(name))
    }
}

/// Each key's code as it is spelled, and its name, in the order of the file.
#[derive(Clone, Debug, Default, Deserialize, PartialEq)]
#[serde(try_from = "BTreeMap<String, Spanned<KeyName>>")]
pub struct Keys(pub Vec<(String, Spanned<KeyName>)>);

impl TryFrom<BTreeMap<String, Spanned<KeyName>>> for Keys {
    type Error = String;

    fn try_from(keys: BTreeMap<String, Spanned<KeyName>>) -> Result<Self, String> {
        if keys.len() > MAX_KEYS {
            return Err(format!("a device has at most {MAX_KEYS} keys"));
        }
        let mut keys = Vec::from_iter(keys);
        keys.sort_by_key(|(_, name)| name.span().start);
        Ok(Self(keys))
    }
}

/// The names of a knob's detents: down, and up.
#[derive(Clone, Debug, Deserialize, PartialEq)]
#[serde(try_from = "Vec<Spanned<KeyName>>")]
pub struct Turn([Spanned<KeyName>; 2]);

impl TryFrom<Vec<Spanned<KeyName>>> for Turn {
    type Error = &'static str;

    fn try_from(names: Vec<Spanned<KeyName>>) -> Result<Self, Self::Error> {
        let fault = |_| r#"turn takes two names, as in ["volume-down", "volume-up"]"#;
        names.try_into().map(Self).map_err(fault)
    }
}

#[derive(Clone, Debug, Deserialize, PartialEq)]
#[serde(deny_unknown_fields)]
pub struct InputSection {
    pub panel: Option<Spanned<String>>,
    /// Its name, or its path.
    pub device: Spanned<String>,
    pub turn: Option<Turn>,
    #[serde(default)]
    pub keys: Keys,
}

impl InputSection {
    /// In the order of their numbers: the detents, and then the keys.
    pub fn names(&self) -> impl Iterator<Item = &Spanned<KeyName>> {
        let detents = self.turn.iter().flat_map(|turn| &turn.0);
        detents.chain(self.keys.0.iter().map(|(_, name)| name))
    }
}

/// A folder of `/sys/class`.
#[derive(Clone, Debug, Deserialize, PartialEq)]
#[serde(try_from = "String")]
pub struct LampDevice(String);

impl TryFrom<String> for LampDevice {
    type Error = &'static str;

    fn try_from(text: String) -> Result<Self, Self::Error> {
        let device = text.trim_start_matches("/sys/class/").trim_end_matches('/');
        match device.split_once('/') {
            Some(("leds" | "backlight", name)) if !name.contains('/') && name != ".." => {
                Ok(Self(device.into()))
            }
            _ => Err(r#"a lamp is "leds/NAME" or "backlight/NAME", as under /sys/class"#),
        }
    }
}

#[derive(Clone, Debug, Deserialize, PartialEq)]
#[serde(deny_unknown_fields)]
pub struct LampSection {
    pub panel: Option<Spanned<String>>,
    pub device: Spanned<LampDevice>,
}

impl LampSection {
    pub fn folder(&self) -> PathBuf {
        Path::new("/sys/class").join(&self.device.get_ref().0)
    }
}
