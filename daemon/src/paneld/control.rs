// SPDX-License-Identifier: MIT

//! What can be set besides segments: the chip's settings, and the refresh period.

use crate::error::{Error, Result};
use ccb_protocol::{
    config::Config,
    list::{self, Quoted},
    panel::MAX_REFRESH_MS,
    setting::Setting,
};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Control {
    Chip(Setting),
    RefreshMs,
}

impl Control {
    /// Those that a chip has.
    pub fn available(config: &Config) -> impl Iterator<Item = Self> + '_ {
        let settings = Setting::ALL
            .into_iter()
            .filter(|&s| config.choices(s).is_some());
        settings.map(Self::Chip).chain([Self::RefreshMs])
    }

    /// The name in sysfs.
    pub fn name(self) -> &'static str {
        match self {
            Self::Chip(setting) => setting.name(),
            Self::RefreshMs => "refresh_ms",
        }
    }

    /// The name of its D-Bus property.
    pub fn property(self) -> String {
        let capitalise = |word: &str| word[..1].to_uppercase() + &word[1..];
        self.name().split('_').map(capitalise).collect()
    }

    /// Finds one of a chip's controls by either name, in any letter case.
    pub fn find(config: &Config, name: &str) -> Result<Self> {
        Self::available(config)
            .find(|control| ccb_panel::same_setting(control.name(), name))
            .ok_or_else(|| {
                let names: Vec<_> = Self::available(config).map(Self::name).collect();
                let (part, name, names) = (config.chip().part, Quoted(name), names.join(", "));
                Error::NotSupported(format!("the {part} has no setting {name}; it has {names}"))
            })
    }

    pub fn show(self, value: u32) -> String {
        match self {
            Self::Chip(setting) => setting.show(value as u16).to_string(),
            Self::RefreshMs => value.to_string(),
        }
    }

    /// The values that a chip takes, in words.
    pub fn choices(self, config: &Config) -> String {
        match self {
            Self::Chip(setting) => config
                .allowed(setting)
                .map(|allowed| allowed.to_string())
                .unwrap_or_default(),
            Self::RefreshMs => format!("0-{MAX_REFRESH_MS}"),
        }
    }

    /// Parses a value that the chip takes.
    pub fn parse(self, config: &Config, text: &str) -> Result<u32> {
        let value = match self {
            Self::Chip(setting) => {
                let accept = |value| config.allowed(setting)?.accept(value);
                setting.parse(text).and_then(accept).map(u32::from)
            }
            Self::RefreshMs => list::unsigned(text.trim()).filter(|&ms| ms <= MAX_REFRESH_MS),
        };
        value.ok_or_else(|| {
            let (name, text, choices) = (self.name(), Quoted(text), self.choices(config));
            Error::invalid(format!("{name} cannot be {text}; it takes {choices}"))
        })
    }
}
