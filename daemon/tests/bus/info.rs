// SPDX-License-Identifier: MIT

//! `ccbctl info`.

use crate::rig::*;
use ccb_profile::BUILT_IN;
use serde_json::json;

const PROFILE: &str = "\
format = 1
title = 'A small one'
[chip]
name = 'lc75853'
ports = 2
[fields.main]
cells = [[20, 21, 22, 23, 24, 25, 26]]
[icons]
FM = 30
[meters.level]
steps = [31, 32]
[keys]
power = 25
[ports]
light = { green = 1, red = 2 }
";

#[test]
fn a_panels_parts_are_named() {
    let mut rig = Rig::new();
    rig.write("panels/small.toml", PROFILE);
    rig.start(&["small"]);
    let expected = "\
panel    ccb0
profile  small    A small one
chip     lc75853
field    main     1 cell
icon     FM
meter    level    2 steps
key      power    KD25
port     light    off green red
";
    assert_eq!(rig.ccbctl("info"), expected);
    let mut expected = json!({
        "name": "ccb0", "label": "small", "title": "A small one", "chip": "lc75853",
        "fields": [{ "name": "main", "cells": 1 }],
        "icons": [{ "name": "FM", "label": "FM" }],
        "meters": [{ "name": "level", "steps": 2 }],
        "keys": [{ "name": "power", "key": 25 }],
        "ports": [{ "name": "light", "values": ["off", "green", "red"] }],
    });
    assert_eq!(rig.json("info"), expected);
    expected["name"] = json!(null);
    assert_eq!(rig.json("info panels/small.toml"), expected);
}

#[test]
fn a_port_that_the_panel_lacks_is_left_out() {
    let (rig, _client) = Rig::with(TOYOTA);
    rig.write(&format!("panels/{TOYOTA}.toml"), PROFILE);
    wait_for("the profile", || rig.json("info")["title"] == "A small one");
    assert_eq!(rig.json("info")["ports"], json!([]));
}

#[test]
fn without_a_daemon_or_a_bus_the_built_in_profiles_are_listed() {
    let mut rig = Rig::new();
    let with_bus = rig.ccbctl("info");
    rig.bus.signal(nix::sys::signal::SIGTERM);
    rig.bus.wait();
    assert_eq!(rig.ccbctl("info"), with_bus);
    let listed = rig.json("info");
    for (place, (label, _)) in BUILT_IN.iter().enumerate() {
        assert_has(&with_bus, &format!("\n{label} "));
        assert_eq!(listed["built_in"][place]["label"], *label);
    }
    assert_has(&rig.ccbctl(&format!("info {DOTS}")), "12 cells");
}

#[test]
fn a_missing_profile_or_panel_is_named() {
    let (rig, _client) = Rig::with("lc75853");
    assert_has(&rig.refusal("info"), "ccbctl map makes one");
    assert_has(&rig.refusal("info -p ccb4"), "there is no panel 'ccb4'");
    assert_has(&rig.refusal("info camry"), "there is no profile 'camry'");
}
