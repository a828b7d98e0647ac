// SPDX-License-Identifier: MIT

//! `keys`: key events, and the fingers of a simulated panel.

use crate::{failure::Result, globals::Globals, output::say, pause::pause};
use ccb_client::proxies::{keys::KeysProxy, simulator::SimulatorProxy};
use ccb_client::{Error::NoKeys, KeyAction, KeyEvent, Panel, PanelInfo};
use ccb_profile::name;
use ccb_protocol::{keys::KEYS, list};
use clap::value_parser;
use serde_json::json;
use std::{
    collections::{BTreeMap, BTreeSet},
    time::Duration,
};

/// Together far longer than any chip takes to scan its keys.
const LOOKS: u32 = 200;
const LOOK_PERIOD: Duration = Duration::from_millis(10);

#[derive(clap::Args)]
pub struct Options {
    /// Stop after this many events
    #[arg(short = 'n', long)]
    count: Option<u64>,
    /// Print the keys that are held, and stop
    #[arg(long, conflicts_with_all = ["count", "press"])]
    held: bool,
    /// Press keys of a simulated panel, by name or KD number, with commas between them
    #[arg(
        long,
        value_name = "KEYS",
        value_delimiter = ',',
        conflicts_with = "count"
    )]
    press: Vec<String>,
    /// How long to press them
    #[arg(long, value_name = "MS", default_value_t = 100, value_parser = value_parser!(u64).range(..=60_000))]
    hold_ms: u64,
}

pub async fn run(globals: &Globals, options: Options) -> Result {
    if !options.press.is_empty() {
        let time = Duration::from_millis(options.hold_ms);
        press(globals.panel_info().await?, &options.press, time).await
    } else if options.held {
        print_held(globals.panel_info().await?, globals.json)
    } else {
        print_events(globals.lasting_panel().await?, options.count, globals.json).await
    }
}

fn print_held(panel: PanelInfo, json: bool) -> Result {
    let held = panel.keys.ok_or(NoKeys)?.held;
    if json {
        say!("{}", json!(held));
    } else {
        let numbers: Vec<_> = held.iter().map(u16::to_string).collect();
        say!("{}", numbers.join(","));
    }
    Ok(())
}

async fn print_events(panel: Panel, count: Option<u64>, json: bool) -> Result {
    let mut keys = panel.keys();
    if panel.info().await?.keys.is_none() {
        return Err(NoKeys.into());
    }
    for _ in 0..count.unwrap_or(u64::MAX) {
        let KeyEvent { action, kd, name } = keys.next().await?;
        let action = match action {
            KeyAction::Pressed => "press",
            KeyAction::Repeated => "repeat",
            KeyAction::LongPressed => "long-press",
            KeyAction::Released => "release",
        };
        if json {
            say!("{}", json!({ "action": action, "key": kd, "name": name }));
        } else {
            say!("{action} KD{kd} {}", name::printable(&name));
        }
    }
    Ok(())
}

async fn press(panel: PanelInfo, wanted: &[String], time: Duration) -> Result {
    let (Some(info), Some(keys)) = (panel.keys, panel.proxies.keys) else {
        return Err(NoKeys.into());
    };
    let Some(simulator) = panel.proxies.simulator else {
        return Err("only the keys of ccb-paneld --simulate can be pressed from here".into());
    };
    let mut kds = Vec::new();
    for key in wanted {
        kds.push(find_key(&info.names, key)?);
    }

    let noticed = hold(&simulator, &keys, &kds).await?;
    pause(time).await?;
    hold(&simulator, &keys, &[]).await?;
    if !noticed {
        return Err(
            "the chip did not report the keys: their row does not scan, or is asleep".into(),
        );
    }
    Ok(())
}

/// The KD number of a key that is given by name or by number.
fn find_key(names: &BTreeMap<u16, String>, key: &str) -> Result<u16> {
    if let Some((&kd, _)) = names.iter().find(|(_, known)| name::same(known, key)) {
        return Ok(kd);
    }
    if let Ok(range) = list::range(key, "KD", u16::MAX) {
        if range.len() == 1 && (*range.start() <= KEYS || names.contains_key(range.start())) {
            return Ok(*range.start());
        }
    }
    let mut known: Vec<_> = names.values().map(String::as_str).collect();
    known.sort_unstable();
    known.push("KD1 to KD30");
    let known = known.join(", ");
    Err(format!("there is no key {}; there are {known}", list::Quoted(key)).into())
}

/// Holds these keys and no others, and tells whether the chip noticed. Waiting for that keeps a
/// short press from being lost, and two presses from becoming one.
async fn hold(simulator: &SimulatorProxy<'_>, keys: &KeysProxy<'_>, kds: &[u16]) -> Result<bool> {
    simulator.hold(kds).await?;
    // No signal would tell us while another program has the grab.
    for _ in 0..LOOKS {
        let held = keys.held().await?;
        if BTreeSet::from_iter(&held) == BTreeSet::from_iter(kds) {
            return Ok(true);
        }
        pause(LOOK_PERIOD).await?;
    }
    Ok(false)
}
