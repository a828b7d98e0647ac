// SPDX-License-Identifier: MIT

//! `info`: what a profile names.

use crate::output::{print_table, say};
use crate::{failure::Result, globals::Globals, profile_argument};
use ccb_client::{Error, PanelInfo};
use ccb_profile::{name::printable, NamedPort, Profile, BUILT_IN};
use serde_json::{json, Value};

#[derive(clap::Args)]
pub struct Options {
    /// A profile's name or file, which needs no daemon; the panel's own if left out
    profile: Option<String>,
}

pub async fn run(globals: &Globals, options: Options) -> Result {
    if let Some(argument) = &options.profile {
        let named = profile_argument::load(argument)?;
        return print_profile(None, &named.name, &named.profile, globals.json);
    }
    match globals.panel_info().await {
        Ok(panel) => {
            let profile = panel.read_profile().await?;
            print_profile(Some(&panel), &panel.label, &profile, globals.json)
        }
        Err(absence @ (Error::NoDaemon | Error::NoBus { .. })) => {
            eprintln!("ccbctl: {}", printable(&absence.to_string()));
            eprintln!("These profiles are built in; ccbctl info PROFILE describes one.");
            print_built_in(globals.json)
        }
        Err(error) => Err(error.into()),
    }
}

fn print_built_in(json: bool) -> Result {
    let mut rows = vec![["PROFILE", "CHIP", "TITLE"].map(String::from)];
    let mut described = Vec::new();
    for &(label, toml) in BUILT_IN {
        let profile = Profile::parse(label, toml.as_bytes())?;
        rows.push([label, profile.config().chip().name, profile.title()].map(String::from));
        described.push(as_json(None, label, &profile));
    }
    if json {
        say!("{}", json!({ "built_in": described }));
        return Ok(());
    }
    print_table(&rows)
}

fn print_profile(panel: Option<&PanelInfo>, label: &str, profile: &Profile, json: bool) -> Result {
    if json {
        say!("{}", as_json(panel, label, profile));
        return Ok(());
    }
    let mut rows = Vec::new();
    let mut add = |kind: &str, name: &str, detail: String| {
        rows.push([kind.into(), name.into(), detail]);
    };
    if let Some(panel) = panel {
        add("panel", &panel.name, String::new());
    }
    add("profile", label, profile.title().into());
    add("chip", profile.config().chip().name, String::new());
    for field in profile.fields() {
        add("field", field.name(), counted(field.width(), "cell"));
    }
    for icon in profile.icons() {
        let is_news = icon.label() != icon.name();
        let label = if is_news { icon.label() } else { "" };
        add("icon", icon.name(), label.into());
    }
    for meter in profile.meters() {
        add("meter", meter.name(), counted(meter.steps(), "step"));
    }
    for (name, kd) in keys(panel, profile) {
        add("key", name, format!("KD{kd}"));
    }
    for port in ports(panel, profile) {
        add("port", port.name(), Vec::from_iter(port.values()).join(" "));
    }
    print_table(&rows)
}

/// The profile's, and then those of the panel's other input devices.
fn keys<'a>(panel: Option<&'a PanelInfo>, profile: &'a Profile) -> Vec<(&'a str, u16)> {
    let of_chip = profile.keys().iter().map(|key| (&*key.name, key.kd));
    let all = panel.and_then(|it| it.keys.as_ref()).into_iter();
    let others = all.flat_map(|keys| keys.names.range(ccb_protocol::keys::KEYS + 1..));
    of_chip
        .chain(others.map(|(&kd, name)| (&**name, kd)))
        .collect()
}

/// A panel may be wired with fewer ports than its profile names.
fn ports<'a>(panel: Option<&PanelInfo>, profile: &'a Profile) -> Vec<&'a NamedPort> {
    let is_there = |number| panel.is_none_or(|panel| number <= panel.port_count);
    let named = profile.named_ports().iter();
    named.filter(|it| it.ports().iter().all(is_there)).collect()
}

fn counted(count: usize, thing: &str) -> String {
    match count {
        1 => format!("1 {thing}"),
        _ => format!("{count} {thing}s"),
    }
}

fn as_json(panel: Option<&PanelInfo>, label: &str, profile: &Profile) -> Value {
    fn list<T>(things: &[T], describe: impl Fn(&T) -> Value) -> Value {
        things.iter().map(describe).collect()
    }
    json!({
        "name": panel.map(|panel| &panel.name),
        "label": label,
        "title": profile.title(),
        "chip": profile.config().chip().name,
        "fields": list(profile.fields(), |it| json!({ "name": it.name(), "cells": it.width() })),
        "icons": list(profile.icons(), |it| json!({ "name": it.name(), "label": it.label() })),
        "meters": list(profile.meters(), |it| json!({ "name": it.name(), "steps": it.steps() })),
        "keys": list(&keys(panel, profile), |(name, kd)| json!({ "name": name, "key": kd })),
        "ports": list(&ports(panel, profile), |it| {
            json!({ "name": it.name(), "values": Vec::from_iter(it.values()) })
        }),
    })
}
