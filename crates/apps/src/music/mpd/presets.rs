// SPDX-License-Identifier: MIT

//! The songs and stations behind the preset keys: those of the settings, and over them those that
//! a long press has stored.

use crate::music::station::{self, Station};
use crate::roles::PRESETS;
use ccb_files::state_file::{parse_table, Fault, StateFile};
use ccb_protocol::list::{number, Quoted};
use serde::Deserialize;
use std::{collections::BTreeMap, fmt::Write, io, path::Path};
use toml::Table;

const FILE_NAME: &str = "mpd-presets.toml";
/// The second adds names. It is written only if there is one.
const FORMATS: [i64; 2] = [1, 2];

/// What each preset plays, if it has anything.
#[derive(Clone, Debug, Default, PartialEq, Deserialize)]
#[serde(try_from = "Table")]
pub struct Uris(BTreeMap<u8, Station>);

impl TryFrom<Table> for Uris {
    type Error = String;

    fn try_from(table: Table) -> Result<Self, String> {
        let mut uris = Self::default();
        for (key, value) in table {
            let preset = number(&key).and_then(|n| u8::try_from(n).ok());
            let Some(preset @ 1..=PRESETS) = preset else {
                return Err(format!(
                    "preset {} must be a number from 1 to {PRESETS}",
                    Quoted(&key)
                ));
            };
            if uris.0.contains_key(&preset) {
                return Err(format!("preset {preset} is given twice"));
            }
            uris.set(preset, Station::try_from(value))?;
        }
        Ok(uris)
    }
}

impl Uris {
    fn set(&mut self, preset: u8, station: Result<Station, station::Fault>) -> Result<(), String> {
        let station = station.map_err(|fault| match fault {
            station::Fault::Form => format!("preset {preset} {fault}"),
            station::Fault::Uri(_) => format!("the URI of preset {preset} {fault}"),
        })?;
        self.0.insert(preset, station);
        Ok(())
    }

    fn parse(bytes: &[u8]) -> Result<Self, Fault> {
        let table = match parse_table(bytes, FORMATS[0], "presets") {
            Err(Fault::Newer(_)) => parse_table(bytes, FORMATS[1], "presets"),
            table => table,
        };
        Self::try_from(table?).map_err(Fault::Damaged)
    }

    fn write(&self) -> String {
        let format = FORMATS[usize::from(self.0.values().any(|it| it.name.is_some()))];
        let mut text = format!("# Written by ccb-apps.\nformat = {format}\n\n[presets]\n");
        for (preset, station) in &self.0 {
            let _ = writeln!(text, "{preset} = {}", station.toml());
        }
        text
    }
}

pub struct Presets<'a> {
    configured: &'a Uris,
    stored: Uris,
    file: Option<StateFile>,
    /// It speaks for a URI that several presets have.
    last_used: Option<u8>,
}

impl<'a> Presets<'a> {
    pub fn new(configured: &'a Uris, state_folder: Option<&Path>) -> Self {
        Self {
            configured,
            stored: Uris::default(),
            file: state_folder.map(|folder| StateFile::new(folder, FILE_NAME)),
            last_used: None,
        }
    }

    /// Reads the file afresh, since it may have been edited or damaged meanwhile. Returns what
    /// became of a damaged one.
    pub async fn load(&mut self) -> io::Result<Option<String>> {
        let Some(file) = self.file.clone() else {
            return Ok(None);
        };
        self.stored = Uris::default();
        let loaded = tokio::task::spawn_blocking(move || file.load(Uris::parse)).await??;
        self.stored = loaded.entries;
        Ok(loaded.notice)
    }

    /// Call it only after a `load` that succeeded, or a file that was not understood is replaced.
    pub async fn store(&mut self, preset: u8, uri: &str, name: Option<&str>) -> io::Result<()> {
        let no_folder = "there is no folder for presets; start ccb-apps with --state FOLDER";
        let file = self.file.clone().ok_or(io::Error::other(no_folder))?;
        let mut stored = self.stored.clone();
        stored
            .set(preset, Station::new(uri, name))
            .map_err(io::Error::other)?;
        let text = stored.write();
        let replace = move || file.draft(&text)?.put_in_place().and_then(|()| file.sync());
        tokio::task::spawn_blocking(replace).await??;
        self.stored = stored;
        self.last_used = Some(preset);
        Ok(())
    }

    pub fn choose(&mut self, preset: u8) -> Option<Station> {
        let station = self.get(preset)?.clone();
        self.last_used = Some(preset);
        Some(station)
    }

    pub fn number_of(&self, uri: &str) -> Option<u8> {
        let mut presets = self.last_used.into_iter().chain(1..=PRESETS);
        presets.find(|&preset| self.get(preset).is_some_and(|it| it.is_at(uri)))
    }

    pub fn get(&self, preset: u8) -> Option<&Station> {
        self.stored
            .0
            .get(&preset)
            .or(self.configured.0.get(&preset))
    }

    pub fn all(&self) -> BTreeMap<u8, Station> {
        (1..=PRESETS)
            .filter_map(|it| Some((it, self.get(it)?.clone())))
            .collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const FORMAT_1: &str = include_str!("../../../../../daemon/tests/presets-format-1.toml");

    #[test]
    fn a_file_of_format_1_keeps_opening_however_it_was_saved() {
        let uris = [
            (1, "http://radio.example/live.mp3?bitrate=128"),
            (2, "Кино/Don't.flac"),
            (6, r#"12" mixes/a\b.flac"#),
        ];
        let expected = Uris(
            uris.map(|(n, uri)| (n, Station::new(uri, None).unwrap()))
                .into(),
        );
        let windows = format!("\u{feff}{}", FORMAT_1.replace('\n', "\r\n"));
        let utf16 = Vec::from_iter(windows.encode_utf16().flat_map(u16::to_le_bytes));
        for bytes in [FORMAT_1.as_bytes(), windows.as_bytes(), &utf16] {
            assert_eq!(Uris::parse(bytes).as_ref(), Ok(&expected));
        }
    }

    #[test]
    fn a_file_of_format_2_has_names() {
        let text = include_str!("../../../../../daemon/tests/presets-format-2.toml");
        let uris = Uris::parse(text.as_bytes()).unwrap();
        assert_eq!((uris.0[&1].label(), uris.write()), ("Jazz FM", text.into()));
    }

    #[test]
    fn a_bad_preset_is_named() {
        let long = format!("1 = '{}'", "x".repeat(2001));
        for (line, why) in [
            ("0 = 'a'", "preset '0' must be a number from 1 to 9"),
            ("257 = 'a'", "preset '257' must be a number from 1 to 9"),
            (
                "1 = 2",
                r#"preset 1 must be a URI in quotes, or { name = "...", uri = "..." }"#,
            ),
            ("1 = 'a'\n01 = 'b'", "preset 1 is given twice"),
            ("1 = ''", "the URI of preset 1 is empty"),
            (
                r#"1 = "a\nclear""#,
                "the URI of preset 1 has a control character",
            ),
            (&long, "the URI of preset 1 is over 2000 bytes"),
        ] {
            let text = format!("format = 1\n[presets]\n{line}");
            assert_eq!(
                Uris::parse(text.as_bytes()),
                Err(Fault::Damaged(why.into()))
            );
        }
    }

    #[test]
    fn whatever_can_be_stored_is_read_back() {
        let mut random = fastrand::Rng::with_seed(1);
        let characters = Vec::from_iter("a \"'\\#=[]я🎵\u{2028}\u{feff}".chars());
        for _ in 0..500 {
            let mut uris = Uris::default();
            for _ in 0..random.usize(..5) {
                let uri = (0..random.usize(1..9)).map(|_| random.choice(&characters).unwrap());
                let uri = String::from_iter(uri);
                let name = random.bool().then_some("Jazz \"FM\"");
                uris.set(random.u8(1..=PRESETS), Station::new(&uri, name))
                    .unwrap();
            }
            assert_eq!(Uris::parse(uris.write().as_bytes()), Ok(uris));
        }
    }
}
