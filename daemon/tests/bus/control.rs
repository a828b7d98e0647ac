// SPDX-License-Identifier: MIT

//! `Control1`: settings, as properties and by name.

use crate::rig::*;
use ccb_panel::{CONTROL, DISPLAY, KEYS};
use std::collections::HashMap;

#[test]
fn blank_and_sleep_darken_the_glass_and_keep_the_picture() {
    let (_rig, client) = Rig::with(TOYOTA);
    tune_to_fm(&client);
    let framebuffer: Vec<u8> = client.get(DISPLAY, "Framebuffer");
    for name in ["Blank", "Sleep"] {
        client.set(CONTROL, name, true).unwrap();
        assert_eq!(client.glass(), list(""));
        assert_eq!(client.get::<Vec<u8>>(DISPLAY, "Framebuffer"), framebuffer);
        client.set(CONTROL, name, false).unwrap();
        assert_eq!(client.glass(), list(FM_SEGMENTS));
    }
}

#[test]
fn a_change_by_name_is_announced_in_both_forms() {
    let (rig, client) = Rig::with(DOTS);
    let watcher = rig.client();
    let (mut typed, mut texts) = (watcher.listen(), client.listen());
    client.call(CONTROL, "Set", ("contrast", "6")).unwrap();
    assert_eq!(typed.changed::<i16>(CONTROL, "Contrast"), 6);
    let settings: HashMap<String, String> = texts.changed(CONTROL, "Settings");
    assert_eq!(settings["contrast"], "6");
}

#[test]
fn every_kind_of_property_keeps_what_was_set() {
    let (_rig, client) = Rig::with(DOTS);
    client.set(CONTROL, "Contrast", 7i16).unwrap();
    assert_eq!(client.get::<i16>(CONTROL, "Contrast"), 7);
    client.set(CONTROL, "Contrast", -1i16).unwrap();
    client.set(CONTROL, "Ports", vec![2u16, 3]).unwrap();
    client.set(CONTROL, "WakeRows", vec![6u16]).unwrap();
    client.set(CONTROL, "RefreshMs", 0u32).unwrap();
    let settings: HashMap<String, String> = client.get(CONTROL, "Settings");
    let names = ["contrast", "ports", "wake_rows", "refresh_ms"];
    assert_eq!(names.map(|name| &settings[name]), ["off", "2-3", "6", "0"]);
    assert_eq!(client.get::<i16>(CONTROL, "Contrast"), -1);
    assert_eq!(client.get::<Vec<u16>>(CONTROL, "Ports"), [2, 3]);
    client.set(CONTROL, "Ports", Vec::<u16>::new()).unwrap();
    assert!(client.get::<Vec<u16>>(CONTROL, "Ports").is_empty());
}

#[test]
fn only_the_chips_own_settings_are_offered() {
    let (_rig, client) = Rig::with(TOYOTA);
    let available: Vec<String> = client.get(CONTROL, "Available");
    assert_eq!(
        available,
        ["Blank", "Sleep", "Bias", "WakeRows", "RefreshMs"]
    );
    let all = client.get_all(CONTROL);
    assert!(all.contains_key("Bias") && !all.contains_key("Contrast"));
    let by_name = client.call(CONTROL, "Set", ("contrast", "1")).unwrap_err();
    assert_has(
        &by_name,
        "NotSupported: the LC75853N has no setting 'contrast'",
    );
    let by_property = client.set(CONTROL, "Contrast", 1i16).unwrap_err();
    assert_has(&by_property, "org.freedesktop.DBus.Error.NotSupported: ");
}

#[test]
fn a_bad_value_is_named_and_changes_nothing() {
    let (_rig, client) = Rig::with(TOYOTA);
    let by_name = client.call(CONTROL, "Set", ("bias", "4")).unwrap_err();
    assert_has(&by_name, "InvalidArgument: bias cannot be '4'; it takes ");
    let by_property = client.set(CONTROL, "Bias", 4u16).unwrap_err();
    assert_has(&by_property, "org.freedesktop.DBus.Error.InvalidArgs: bias");
    client.set(CONTROL, "Bias", "2").unwrap_err();
    assert_eq!(client.get::<u16>(CONTROL, "Bias"), 3);
}

#[test]
fn a_key_pressed_in_sleep_comes_with_the_chips_acknowledgement() {
    let (_rig, client) = Rig::with(TOYOTA);
    client.set(CONTROL, "Sleep", true).unwrap();
    let mut signals = client.listen();
    client.hold(&[30]);
    assert!(signals.changed::<bool>(KEYS, "SleepAck"));
}

#[test]
fn the_names_of_ports_follow_the_profile() {
    type Names = Vec<(String, Vec<String>)>;
    let (rig, client) = Rig::with(DOTS);
    let names: Names = client.get(CONTROL, "NamedPorts");
    assert_eq!(
        format!("{names:?}"),
        r#"[("light", ["off", "green", "red"])]"#
    );
    let mut signals = client.listen();
    let profile = "format = 1\nchip.name = 'lc75808'\nports.amp = 1";
    rig.write("panels/kenwood-kdc-mp6090r.toml", profile);
    let names: Names = signals.changed(CONTROL, "NamedPorts");
    assert_eq!(format!("{names:?}"), r#"[("amp", ["off", "on"])]"#);
}
