// SPDX-License-Identifier: MIT

//! The configuration file. `docs/apps.md` is its reference.

use crate::one_or_more::OneOrMore;
use crate::roles::{Overrides, MAX_PANELS};
use crate::wall_clock::Zone;
use crate::{clock, lcdproc, mqtt, music, night, status};
use ccb_files::config_file::ConfigFile;
use serde::Deserialize;
use std::path::Path;

const DEFAULT_FILE: &str = "/etc/ccb-panel/ccb-apps.toml";
const FORMAT: u32 = 1;

#[derive(Default, Deserialize)]
#[serde(deny_unknown_fields, default, rename_all = "kebab-case")]
pub struct Config {
    #[serde(skip)]
    pub file: ConfigFile,
    format: u32,
    /// Names or labels.
    pub panel: OneOrMore<MAX_PANELS>,
    pub time_zone: Zone,
    pub roles: Overrides,
    pub clock: Option<clock::Settings>,
    pub night: Option<night::Settings>,
    pub status: Option<status::Settings>,
    pub mpd: Option<music::MpdSettings>,
    pub players: Option<music::PlayersSettings>,
    pub alarm: music::Alarms,
    pub lcdproc: Option<lcdproc::Settings>,
    pub mqtt: Option<mqtt::Settings>,
}

impl Config {
    /// Reads `path`, or else the default file if there is one.
    pub fn load(path: Option<&Path>) -> Result<Self, String> {
        let file = ConfigFile::read(path, DEFAULT_FILE)?.with_secrets();
        let config = file.parse(FORMAT)?;
        Ok(Self { file, ..config })
    }

    /// `None` is the only panel that there is.
    pub fn panels(&self) -> Vec<Option<&str>> {
        match &self.panel.0[..] {
            [] => vec![None],
            names => names.iter().map(|it| Some(it.as_str())).collect(),
        }
    }

    /// The names of the applications that have a section.
    pub fn turned_on(&self) -> Vec<&'static str> {
        let sections = [
            ("clock", self.clock.is_some()),
            ("night", self.night.is_some()),
            ("status", self.status.is_some()),
            ("mpd", self.mpd.is_some()),
            ("players", self.players.is_some()),
            ("alarm", !self.alarm.is_empty()),
            ("lcdproc", self.lcdproc.is_some()),
            ("mqtt", self.mqtt.is_some()),
        ];
        let present = sections.into_iter().filter(|&(_, is_on)| is_on);
        present.map(|(name, _)| name).collect()
    }

    /// Three sections share one display and one set of keys.
    pub fn music(&self) -> Option<music::Settings<'_>> {
        let is_on = self.mpd.is_some() || self.players.is_some() || !self.alarm.is_empty();
        is_on.then(|| music::Settings {
            mpd: self.mpd.as_ref(),
            players: self.players.as_ref(),
            alarms: &self.alarm,
            zone: &self.time_zone,
            has_clock: self.clock.is_some(),
        })
    }

    pub fn summary(&self) -> String {
        let file = ccb_profile::name::printable(self.file.name());
        match self.turned_on().join(", ").as_str() {
            "" => format!("{file} turns nothing on; add a section such as [clock]"),
            names => format!("{file} turns on: {names}"),
        }
    }
}
