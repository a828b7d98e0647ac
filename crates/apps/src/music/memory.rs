// SPDX-License-Identifier: MIT

//! What the radio remembers over a restart and a reboot.

use super::station::Station;
use ccb_files::state_file::{parse_table, Fault};
use serde::Deserialize;
use std::fmt::Write;

pub const FILE_NAME: &str = "radio.toml";
const FORMAT: i64 = 1;

/// The modes that would make MPD play something else when a station ends.
#[derive(Clone, Copy, Debug, Default, Deserialize, PartialEq)]
#[serde(deny_unknown_fields)]
pub struct Modes {
    pub repeat: bool,
    pub random: bool,
    pub consume: bool,
}

impl Modes {
    /// Those that are on in either.
    pub fn or(self, other: Self) -> Self {
        Self {
            repeat: self.repeat || other.repeat,
            random: self.random || other.random,
            consume: self.consume || other.consume,
        }
    }
}

#[derive(Clone, Debug, Default, Deserialize, PartialEq)]
#[serde(deny_unknown_fields, default, rename_all = "kebab-case")]
pub struct Memory {
    /// The last station, unless the user has gone back to their own music since.
    pub station: Option<Station>,
    pub is_on: bool,
    /// The user's own, while a station has them off.
    pub modes: Option<Modes>,
    /// What we have put at the end of MPD's queue, as MPD reports it.
    pub queued: Option<String>,
    pub alarms_off: bool,
    /// The Unix times for which the latest alarms rang.
    pub rung: Vec<i64>,
}

impl Memory {
    pub fn parse(bytes: &[u8]) -> Result<Self, Fault> {
        let table = parse_table(bytes, FORMAT, "radio")?;
        // The cause might quote a password.
        let damaged = |_| Fault::Damaged("a value of [radio] is not valid".into());
        table.try_into().map_err(damaged)
    }

    pub fn write(&self) -> String {
        let Self {
            is_on,
            alarms_off,
            rung,
            ..
        } = self;
        let mut text = format!(
            "# Written by ccb-apps.\nformat = {FORMAT}\n\n[radio]\n\
            is-on = {is_on}\nalarms-off = {alarms_off}\nrung = {rung:?}\n"
        );
        if let Some(station) = &self.station {
            let _ = writeln!(text, "station = {}", station.toml());
        }
        if let Some(Modes {
            repeat,
            random,
            consume,
        }) = self.modes
        {
            let _ = writeln!(
                text,
                "modes = {{ repeat = {repeat}, random = {random}, consume = {consume} }}"
            );
        }
        if let Some(uri) = &self.queued {
            let _ = writeln!(text, "queued = {}", ccb_files::toml_text::string(uri));
        }
        text
    }
}

#[test]
fn a_file_of_format_1_opens_whole() {
    let text = include_str!("../../../../daemon/tests/radio-format-1.toml");
    let memory = Memory::parse(text.as_bytes()).unwrap();
    assert_eq!(memory.station.as_ref().unwrap().label(), "Jazz FM");
    assert_eq!(memory.write(), text);
}
