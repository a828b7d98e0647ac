// SPDX-License-Identifier: MIT

//! A list of stations as people download it: M3U or PLS, in any common encoding.

use super::station::{is_stream, Station};
use ccb_profile::read_file;
use std::{collections::BTreeMap, path::Path};

const MAX_STATIONS: usize = 10_000;
const MAX_FILE_BYTES: usize = 8 << 20;
/// Bad lines past this many are only counted.
const MAX_NAMED_FAULTS: usize = 20;

/// In one string, since two for each station would take twice the memory.
#[derive(Default)]
pub struct StationList {
    /// Each station's name, a line break and its URI.
    text: String,
    ends: Vec<u32>,
}

/// A list, and what is wrong with the lines that were skipped.
#[derive(Default)]
struct Reading {
    list: StationList,
    faults: Vec<String>,
    fault_count: usize,
}

impl StationList {
    /// Returns the list, and lines for the log.
    pub fn read(path: &Path) -> Result<(Self, Vec<String>), String> {
        let name = path.display().to_string();
        let bytes = read_file(path, MAX_FILE_BYTES).map_err(|error| format!("{name}: {error}"))?;
        Self::parse(&name, &bytes)
    }

    pub fn parse(name: &str, bytes: &[u8]) -> Result<(Self, Vec<String>), String> {
        let recoded;
        let text = match std::str::from_utf8(bytes) {
            // The usual case needs no copy.
            Ok(text) if !text.contains('\0') && (text.contains('\n') || !text.contains('\r')) => {
                text
            }
            _ => {
                recoded = decode(name, bytes)?;
                &recoded
            }
        };
        let lines = (1..).zip(
            text.lines()
                .map(|it| it.trim_matches(['\u{feff}', ' ', '\t', '\r'])),
        );
        let lines = lines.filter(|(_, line)| !line.is_empty());
        let mut reading = Reading::default();
        match lines
            .clone()
            .any(|(_, line)| line.eq_ignore_ascii_case("[playlist]"))
        {
            true => reading.pls(lines),
            false => reading.m3u(lines),
        }
        let mut faults = Vec::from_iter(
            reading
                .faults
                .iter()
                .map(|it| format!("{name}:{it}; it is skipped")),
        );
        if reading.fault_count > faults.len() {
            faults.push(format!(
                "{name}: {} lines are skipped in all",
                reading.fault_count
            ));
        }
        match reading.list.len() {
            0 => Err(format!(
                "{name}: it has no station; it should be an .m3u or .pls list"
            )),
            1..=MAX_STATIONS => {
                reading.list.text.shrink_to_fit();
                Ok((reading.list, faults))
            }
            _ => Err(format!("{name}: it has more than {MAX_STATIONS} stations")),
        }
    }

    pub fn len(&self) -> usize {
        self.ends.len()
    }

    pub fn push(&mut self, station: &Station) {
        self.text
            .extend([station.name.as_deref().unwrap_or(""), "\n", &station.uri]);
        self.ends.push(self.text.len() as u32);
    }

    fn name_and_uri(&self, place: usize) -> Option<(&str, &str)> {
        let start = place
            .checked_sub(1)
            .map_or(Some(&0), |it| self.ends.get(it))?;
        self.text[*start as usize..*self.ends.get(place)? as usize].rsplit_once('\n')
    }

    pub fn get(&self, place: usize) -> Option<Station> {
        let (name, uri) = self.name_and_uri(place)?;
        Some(Station {
            name: Some(name).filter(|it| !it.is_empty()).map(String::from),
            uri: uri.into(),
        })
    }

    pub fn place_of(&self, uri: &str) -> Option<usize> {
        (0..self.len()).find(|&place| self.name_and_uri(place).is_some_and(|it| it.1 == uri))
    }
}

/// UTF-16, or else the likeliest of the older character sets.
fn decode(name: &str, bytes: &[u8]) -> Result<String, String> {
    ccb_files::decode(name, bytes).or_else(|error| {
        if bytes.contains(&0) {
            return Err(error.to_string());
        }
        let mut detector = chardetng::EncodingDetector::new();
        let lines = bytes.split_inclusive(|byte| b"\r\n".contains(byte));
        for line in lines.filter(|it| !it.is_ascii()) {
            detector.feed(line, false);
        }
        let (text, ..) = detector.guess(None, false).decode(bytes);
        Ok(text.replace("\r\n", "\n").replace('\r', "\n"))
    })
}

fn without_prefix<'a>(line: &'a str, prefix: &str) -> Option<&'a str> {
    let (start, rest) = line.split_at_checked(prefix.len())?;
    start.eq_ignore_ascii_case(prefix).then_some(rest)
}

/// What follows the first comma that is not in an attribute's quotes.
fn name_in_extinf(info: &str) -> Option<&str> {
    let mut is_quoted = false;
    let comma = info.find(|c| {
        is_quoted ^= c == '"';
        c == ',' && !is_quoted
    })?;
    Some(&info[comma + 1..])
}

impl Reading {
    fn m3u<'a>(&mut self, lines: impl Iterator<Item = (usize, &'a str)>) {
        let mut name = None;
        for (number, line) in lines {
            if let Some(info) = without_prefix(line, "#EXTINF:") {
                name = name_in_extinf(info);
            } else if !line.starts_with('#') {
                self.add(number, line, name.take());
            }
        }
    }

    /// The files and the titles may come in any order.
    fn pls<'a>(&mut self, lines: impl Iterator<Item = (usize, &'a str)> + Clone) {
        let entry = |line: &'a str, key| {
            let (index, value) = without_prefix(line, key)?.split_once('=')?;
            Some((index.trim().parse::<u32>().ok()?, value.trim()))
        };
        let titles = lines.clone().filter_map(|(_, line)| entry(line, "Title"));
        let titles = BTreeMap::from_iter(titles.take(2 * MAX_STATIONS));
        for (number, line) in lines {
            match entry(line, "File") {
                Some((index, uri)) => self.add(number, uri, titles.get(&index).copied()),
                None if line.contains('=') || line.starts_with(['[', ';', '#']) => {}
                None => self.skip(number, "this is no KEY=VALUE"),
            }
        }
    }

    fn add(&mut self, line: usize, uri: &str, name: Option<&str>) {
        match Station::new(uri, name) {
            Ok(_) if !is_stream(uri) => self.skip(line, "this is no address of a stream"),
            Ok(_) if self.list.len() > MAX_STATIONS => {}
            Ok(station) => self.list.push(&station),
            Err(fault) => self.skip(line, &format!("the address {fault}")),
        }
    }

    fn skip(&mut self, line: usize, why: &str) {
        self.fault_count += 1;
        if self.faults.len() < MAX_NAMED_FAULTS {
            self.faults.push(format!("{line}: {why}"));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use encoding_rs::{WINDOWS_1251, WINDOWS_1252};

    fn read(bytes: &[u8]) -> Vec<String> {
        let (list, faults) = StationList::parse("list", bytes).unwrap();
        let stations = (0..list.len()).map(|place| list.get(place).unwrap());
        stations
            .map(|it| format!("{} {}", it.label(), it.uri))
            .chain(faults)
            .collect()
    }

    #[test]
    fn a_list_reads_the_same_however_it_was_saved() {
        for (name, older_set) in [
            ("Радио Маяк, Москва", WINDOWS_1251),
            ("Süddeutscher Hörfunk, Köln", WINDOWS_1252),
        ] {
            let m3u = format!(
                "#EXTM3U\n#extinf:-1 group=\"a,b\",{name}\nhttp://a/1\n\noops\nhttp://b/2\n"
            );
            let pls = format!("[Playlist]\nTitle1={name}\nfile1=http://a/1\nLength1=-1\nFile2=oops\nFile3 = http://b/2");
            let first = format!("{name} http://a/1");
            let expected = [
                &first,
                "b http://b/2",
                "list:5: this is no address of a stream; it is skipped",
            ];
            for text in [m3u, pls] {
                let windows = format!("\u{feff}{}", text.replace('\n', "\r\n"));
                let utf16 = Vec::from_iter(windows.encode_utf16().flat_map(u16::to_le_bytes));
                let (older, mac) = (older_set.encode(&text).0, text.replace('\n', "\r"));
                for bytes in [
                    text.as_bytes(),
                    windows.as_bytes(),
                    &utf16,
                    &older,
                    mac.as_bytes(),
                ] {
                    assert_eq!(read(bytes), expected);
                }
            }
        }
    }

    #[test]
    fn a_list_has_from_one_to_ten_thousand_stations() {
        let refusal = |text: &str| StationList::parse("list", text.as_bytes()).err();
        assert_eq!(refusal(&"http://a/\n".repeat(10_000)), None);
        assert!(refusal(&"http://a/\n".repeat(10_001))
            .unwrap()
            .contains("more than 10000"));
        assert!(refusal("<html>\n").unwrap().contains("has no station"));
    }

    #[test]
    fn whatever_is_read_is_a_station_that_can_be_played() {
        let parts = [
            "#EXTINF:",
            "[playlist]",
            "File1=",
            "Title1=",
            "http://a",
            ",",
            "\"",
            "\n",
            "\r",
            "é",
            "\t",
        ];
        let mut random = fastrand::Rng::with_seed(27);
        for _ in 0..3000 {
            let mut bytes =
                Vec::from_iter((0..12).flat_map(|_| random.choice(parts).unwrap().bytes()));
            bytes.insert(random.usize(..bytes.len()), random.u8(..));
            let (list, _) = StationList::parse("list", &bytes).unwrap_or_default();
            for station in (0..list.len()).map(|place| list.get(place).unwrap()) {
                assert!(is_stream(&station.uri) && Station::new(&station.uri, None).is_ok());
            }
        }
    }
}
