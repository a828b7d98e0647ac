// SPDX-License-Identifier: MIT

//! What can be set besides segments: the chip's settings, the refresh period and a lamp.

use ccb_protocol::{
    config::Config as ChipConfig,
    list::{self, Quoted},
    panel::{MAX_REFRESH_MS, REFRESH_MS},
    setting::Setting,
};
use std::collections::BTreeMap;

pub const FULL_BRIGHTNESS: u32 = 100;

/// The value of each control.
pub type Controls = BTreeMap<Control, u32>;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Control {
    Chip(Setting),
    RefreshMs,
    /// A lamp's, in percent.
    Brightness,
}

impl Control {
    /// Those that a chip has.
    pub fn available(config: &ChipConfig) -> impl Iterator<Item = Self> + '_ {
        let settings = Setting::ALL
            .into_iter()
            .filter(|&s| config.choices(s).is_some());
        settings.map(Self::Chip).chain([Self::RefreshMs])
    }

    /// Those of a whole panel.
    pub fn all(config: &ChipConfig, has_lamp: bool) -> impl Iterator<Item = Self> + '_ {
        Self::available(config).chain(has_lamp.then_some(Self::Brightness))
    }

    /// The name in sysfs.
    pub fn name(self) -> &'static str {
        match self {
            Self::Chip(setting) => setting.name(),
            Self::RefreshMs => REFRESH_MS,
            Self::Brightness => "brightness",
        }
    }

    /// Finds one of a panel's controls by any spelling of its name.
    pub fn find(config: &ChipConfig, has_lamp: bool, name: &str) -> Result<Self, String> {
        let is_named = |control: &Self| ccb_profile::name::same_setting(control.name(), name);
        Self::all(config, has_lamp).find(is_named).ok_or_else(|| {
            let names: Vec<_> = Self::all(config, has_lamp).map(Self::name).collect();
            format!(
                "the {} has no setting {}; it has {}",
                config.chip().part,
                Quoted(name),
                names.join(", ")
            )
        })
    }

    /// A value as [`Self::parse`] reads it.
    pub fn show(self, value: u32) -> String {
        match self {
            Self::Chip(setting) => setting.show(value as u16).to_string(),
            Self::RefreshMs | Self::Brightness => value.to_string(),
        }
    }

    /// The values that a chip takes, in words.
    pub fn choices(self, config: &ChipConfig) -> String {
        match self {
            Self::Chip(setting) => config
                .allowed(setting)
                .map(|allowed| allowed.to_string())
                .unwrap_or_default(),
            Self::RefreshMs => format!("0-{MAX_REFRESH_MS}"),
            Self::Brightness => format!("0-{FULL_BRIGHTNESS}"),
        }
    }

    /// Parses a value that the chip takes.
    pub fn parse(self, config: &ChipConfig, text: &str) -> Result<u32, String> {
        let value = match self {
            Self::Chip(setting) => {
                let accept = |value| config.allowed(setting)?.accept(value);
                setting.parse(text).and_then(accept).map(u32::from)
            }
            Self::RefreshMs => list::unsigned(text.trim()).filter(|&ms| ms <= MAX_REFRESH_MS),
            Self::Brightness => list::unsigned(text.trim()).filter(|&it| it <= FULL_BRIGHTNESS),
        };
        value.ok_or_else(|| {
            let choices = self.choices(config);
            format!(
                "{} cannot be {}; it takes {choices}",
                self.name(),
                Quoted(text)
            )
        })
    }
}
