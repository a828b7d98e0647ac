// SPDX-License-Identifier: MIT

//! `keys`: key events, and the fingers of a simulated panel.

use crate::client::{Panel, Signals};
use crate::{cli, Result};
use ccb_panel::{KEYS, SIMULATOR};
use ccb_profile::name;
use ccb_protocol::{keys, list};
use serde_json::json;
use std::{
    collections::{BTreeSet, HashMap},
    time::{Duration, Instant},
};

/// Together far longer than any chip takes to scan its keys.
const LOOKS: u32 = 200;
const LOOK_PERIOD: Duration = Duration::from_millis(10);

pub struct KeyEvent {
    pub action: &'static str,
    pub kd: u16,
    pub name: String,
}

/// The next key event, or `None` after `timeout`.
pub fn next_event(signals: &mut Signals<'_>, timeout: Duration) -> Result<Option<KeyEvent>> {
    let start = Instant::now();
    while let Some(signal) = signals.next(timeout.saturating_sub(start.elapsed()))? {
        let action = match signal.header().member().map(|member| member.as_str()) {
            Some("Pressed") => "press",
            Some("Repeated") => "repeat",
            Some("LongPressed") => "long-press",
            Some("Released") => "release",
            _ => continue,
        };
        let (kd, name) = signal.body().deserialize()?;
        return Ok(Some(KeyEvent { action, kd, name }));
    }
    Ok(None)
}

pub fn run(panel: &Panel, options: &cli::Keys, json: bool) -> Result {
    if !panel.has(KEYS) {
        return Err("this panel has no keys: its chip lacks them, or DO is not wired".into());
    }
    if !options.press.is_empty() {
        return press(panel, options);
    }
    if options.held {
        let held: Vec<u16> = panel.get(KEYS, "Held")?;
        match json {
            true => say!("{}", json!(held)),
            false => say!(
                "{}",
                held.iter()
                    .map(u16::to_string)
                    .collect::<Vec<_>>()
                    .join(",")
            ),
        }
        return Ok(());
    }
    let mut signals = panel.signals()?;
    for _ in 0..options.count.unwrap_or(u64::MAX) {
        let Some(KeyEvent { action, kd, name }) = next_event(&mut signals, Duration::MAX)? else {
            break;
        };
        match json {
            true => say!("{}", json!({ "action": action, "key": kd, "name": name })),
            false => say!("{action} KD{kd} {}", name::printable(&name)),
        }
    }
    Ok(())
}

fn press(panel: &Panel, options: &cli::Keys) -> Result {
    if !panel.has(SIMULATOR) {
        return Err("only the keys of ccb-paneld --simulate can be pressed from here".into());
    }
    let names: HashMap<u16, String> = panel.get(KEYS, "Names")?;
    let find = |key: &String| {
        let named = names
            .iter()
            .find(|(_, known)| name::same(known, key))
            .map(|(&kd, _)| kd);
        let numbered = list::range(key, "KD", keys::KEYS)
            .ok()
            .filter(|range| range.len() == 1);
        named
            .or(numbered.map(|range| *range.start()))
            .ok_or_else(|| {
                let mut known: Vec<_> = names.values().map(String::as_str).collect();
                known.sort_unstable();
                known.push("KD1 to KD30");
                format!(
                    "there is no key {}; there are {}",
                    list::Quoted(key),
                    known.join(", ")
                )
            })
    };
    let held = options
        .press
        .iter()
        .map(find)
        .collect::<std::result::Result<Vec<_>, _>>()?;
    let noticed = hold(panel, &held)?;
    panel.pause(Duration::from_millis(options.hold_ms))?;
    hold(panel, &[])?;
    match noticed {
        true => Ok(()),
        false => {
            Err("the chip did not report the keys: their row does not scan, or is asleep".into())
        }
    }
}

/// Holds these keys and no others, and tells whether the chip noticed. Waiting for that keeps a
/// short press from being lost, and two presses from becoming one.
fn hold(panel: &Panel, keys: &[u16]) -> Result<bool> {
    panel.call(SIMULATOR, "Hold", &keys)?;
    for _ in 0..LOOKS {
        let held: Vec<u16> = panel.again()?.get(KEYS, "Held")?;
        if BTreeSet::from_iter(&held) == BTreeSet::from_iter(keys) {
            return Ok(true);
        }
        panel.pause(LOOK_PERIOD)?;
    }
    Ok(false)
}
