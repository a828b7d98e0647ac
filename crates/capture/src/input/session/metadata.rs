// SPDX-License-Identifier: MIT

//! The `metadata` of a sigrok session: an INI file with a section for each device.

use crate::error::printable;
use crate::input::{numbered, time, too_many_channels, MAX_CHANNELS};
use std::collections::BTreeMap;

/// The version of libsigrok that DSView states.
const DSVIEW_VERSION: &str = "0.2.0";

#[derive(Debug)]
pub struct Metadata {
    /// The name of the member with the samples, or the start of the names of several.
    pub capture_file: String,
    pub rate_hz: Option<f64>,
    pub sample_bytes: usize,
    /// The name of each bit of a sample that was recorded.
    pub probes: BTreeMap<usize, String>,
    pub warnings: Vec<String>,
}

type Section<'a> = BTreeMap<String, &'a str>;

fn sections(text: &str) -> Vec<Section<'_>> {
    let mut sections = vec![Section::new()];
    for line in text.lines().map(str::trim) {
        if line.starts_with('[') {
            sections.push(Section::new());
        } else if let (Some((key, value)), Some(last)) = (line.split_once('='), sections.last_mut())
        {
            last.insert(key.trim().to_lowercase(), value.trim());
        }
    }
    sections
}

/// The values of `probe1`, `probe2` and so on, by their number less one.
fn series(device: &Section, prefix: &str) -> BTreeMap<usize, String> {
    let entry = |(key, name): (&String, &&str)| {
        let number: usize = key.strip_prefix(prefix)?.parse().ok()?;
        Some((number.checked_sub(1)?, name.to_string()))
    };
    device.iter().filter_map(entry).collect()
}

impl Metadata {
    pub fn parse(text: &str) -> Result<Self, String> {
        let sections = sections(text);
        let has_analog = sections.iter().any(|s| !series(s, "analog").is_empty());
        let mut devices = sections.iter().filter(|s| s.contains_key("capturefile"));
        let device = devices.next().ok_or(match has_analog {
            true => "has only analog channels; export them as CSV",
            false => "has no capturefile in its metadata",
        })?;

        let size = device
            .get("unitsize")
            .ok_or("has no unitsize in its metadata")?;
        let sample_bytes = match size.parse::<usize>() {
            Ok(bytes) if bytes > MAX_CHANNELS / 8 => {
                return Err(format!("has {}", too_many_channels()))
            }
            Ok(bytes @ 1..) => bytes,
            _ => return Err(format!("has the impossible unitsize '{}'", printable(size))),
        };

        let mut warnings = Vec::new();
        let mut probes = series(device, "probe");
        // DSView keeps its channels' numbers, but packs those that were on from bit 0.
        let is_dsview = |s: &Section| s.get("sigrok version") == Some(&DSVIEW_VERSION);
        if sections.iter().any(is_dsview) {
            probes = probes.into_values().enumerate().collect();
        }
        if probes.is_empty() {
            probes.extend((0..8 * sample_bytes).map(|bit| (bit, numbered(bit))));
        }
        if let Some(name) = probes.split_off(&(8 * sample_bytes)).values().next() {
            let name = printable(name);
            warnings.push(format!(
                "the session has no samples of the channels from '{name}' on"
            ));
        }
        if has_analog {
            warnings.push("the session's analog channels were passed over".into());
        }
        if devices.next().is_some() {
            warnings.push("only the first of the session's devices was read".into());
        }
        Ok(Self {
            capture_file: device["capturefile"].to_owned(),
            rate_hz: device
                .get("samplerate")
                .and_then(|rate| time::rate_hz(rate)),
            sample_bytes,
            probes,
            warnings,
        })
    }
}
