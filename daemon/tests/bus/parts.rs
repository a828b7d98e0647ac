// SPDX-License-Identifier: MIT

//! `[[input]]` and `[[lamp]]` on a simulated panel, which does without their devices.

use crate::rig::*;
use ccb_panel::{CONTROL, KEYS, SIMULATOR};
use nix::sys::signal::SIGTERM;
use serde_json::json;

pub const KNOB: &str = "[[input]]\ndevice = 'no such knob'\nturn = ['volume-down', 'volume-up']\n\
    keys = { KEY_PLAY = 'push', KEY_ENTER = 'ok' }\n";
const LAMP: &str = "[[lamp]]\ndevice = 'leds/no such lamp'\n";
const NIGHT: &str = "[night]\nfrom = '0:00'\nuntil = '24:00'\nwake-seconds = 3600\n";
/// Its chip has no keys.
pub const ROADSTAR: &str = "roadstar-cd-354mp";

fn brightness(client: &Client) -> u32 {
    client.get(CONTROL, "Brightness")
}

#[test]
fn the_keys_are_numbered_from_100_and_can_be_pressed_by_name_or_number() {
    let (rig, client) = Rig::configured(ROADSTAR, KNOB);
    let names = ["volume-down", "volume-up", "push", "ok"];
    let keys = (100..)
        .zip(names)
        .map(|(key, name)| json!({ "name": name, "key": key }));
    assert_eq!(rig.json("info")["keys"], json!(Vec::from_iter(keys)));

    let mut signals = client.listen();
    for (key, heard) in [("Volume-Up", "101 volume-up"), ("KD103", "103 ok")] {
        rig.ccbctl(&format!("keys --press {key}"));
        assert_eq!(signals.key(), format!("Pressed {heard}"));
        assert_eq!(signals.key(), format!("Released {heard}"));
    }
    assert_has(
        &client.call(SIMULATOR, "Hold", vec![104u16]).unwrap_err(),
        "InvalidArgument",
    );
}

#[test]
fn a_key_is_held_with_the_chip_s_and_is_long_and_grabbed_as_they_are() {
    let (rig, client) = Rig::configured(TOYOTA, &format!("long-press-ms = 20\n{KNOB}"));
    let mut signals = client.listen();
    client.call(KEYS, "Grab", ()).unwrap();
    assert!(rig.client().keys_are_grabbed());
    client.hold(&[102]);
    assert_eq!(
        [signals.key(), signals.key()],
        ["Pressed 102 push", "LongPressed 102 push"]
    );
    client.hold(&[25, 102]);
    client.hold(&[25]);
}

#[test]
fn the_knob_takes_the_volume_from_the_spare_keys_and_wakes_the_night() {
    let (rig, client) = Rig::configured(TOYOTA, KNOB);
    let roles = rig
        .apps_with("[roles.keys]\nplay = ['cd', 'push']", &["--roles"])
        .succeeds();
    assert_has(&roles, "\nvolume-up = \"volume-up\"\n");
    assert_has(&roles, "\nplay = [\"cd\", \"push\"]\n");

    client.text("87.9");
    let _apps = rig.apps(NIGHT);
    settles(|| client.reads(), "");
    client.tap(101);
    settles(|| client.reads(), "87.9");
}

#[test]
fn a_fault_is_logged_once_with_its_line_and_named_by_doctor() {
    let mut rig = Rig::new();
    let elsewhere = "[[lamp]]\npanel = 'elsewhere'\ndevice = 'leds/a'";
    let knob = KNOB.replace("'ok'", "'Power'");
    rig.write("config.toml", format!("{knob}{LAMP}{elsewhere}"));
    let client = rig.start(&[TOYOTA]);
    for fault in [
        "config.toml:2: there is no such input device",
        "config.toml:4: another key is named \"Power\" too",
        "config.toml:6: there is no such lamp",
        "config.toml:8: there is no such panel",
    ] {
        rig.daemon().await_error(fault);
        assert_has(&rig.ccbctl("doctor"), fault);
        client.set(CONTROL, "Brightness", 50u32).unwrap();
        assert_eq!(rig.daemon().errors().matches(fault).count(), 1);
    }
}

#[test]
fn a_section_goes_to_the_panel_that_it_names() {
    let mut rig = Rig::new();
    rig.write(
        "config.toml",
        format!("{KNOB}panel = '{ROADSTAR}'\n{LAMP}panel = 'ccb1'"),
    );
    rig.start(&[TOYOTA, ROADSTAR]);
    for (panel, has_them) in [("ccb0", false), ("ccb1", true)] {
        assert_eq!(
            rig.ccbctl(&format!("-p {panel} info")).contains("KD100"),
            has_them
        );
        assert_eq!(
            rig.ccbctl(&format!("-p {panel} control"))
                .contains("brightness"),
            has_them
        );
    }
}

#[test]
fn a_faulty_section_stops_the_daemon_with_its_line() {
    let keys = String::from_iter((0..257).map(|n| format!("{n} = 'k{n}'\n")));
    let input = |rest: &str| format!("[[input]]\ndevice = 'a'\n{rest}");
    for (file, fault) in [
        (
            "[[input]]\nturn = ['a', 'b']".into(),
            ":1: missing field `device`",
        ),
        (input("turn = ['up']"), ":3: turn takes two names"),
        (input("key = {}"), ":3: unknown field `key`"),
        (input("keys.KEY_A = ''"), ":3: "),
        (
            input(&format!("[input.keys]\n{keys}")),
            ":3: a device has at most 256 keys",
        ),
        (
            input("").repeat(17),
            ":34: there are at most 16 such sections",
        ),
        (LAMP.repeat(17), ":34: there are at most 16 such sections"),
        (
            "[[lamp]]\ndevice = 'leds/../a'".into(),
            ":2: a lamp is \"leds/NAME\"",
        ),
    ] {
        let rig = Rig::new();
        rig.write("config.toml", file);
        assert_has(
            &rig.paneld(&[TOYOTA]).fails(),
            &format!("config.toml{fault}"),
        );
    }
}

#[test]
fn brightness_starts_at_100_unless_it_is_saved_and_is_dimmed_at_night() {
    let (mut rig, client) = Rig::configured(TOYOTA, LAMP);
    assert_eq!(brightness(&client), 100);
    assert_has(&rig.refusal("control brightness 101"), "100");
    rig.ccbctl("control --save brightness 60");
    rig.stop(SIGTERM);
    let client = rig.start(&[TOYOTA]);
    assert_eq!(brightness(&client), 60);
    let apps = rig.apps(&format!("{NIGHT}dim.brightness = 5"));
    settles(|| brightness(&client), 5);
    drop(apps);
    settles(|| brightness(&client), 60);
}

#[test]
fn the_lamp_is_out_while_the_glass_is_blank_whatever_is_set_meanwhile() {
    let (_rig, client) = Rig::configured(TOYOTA, LAMP);
    client.set(CONTROL, "Blank", true).unwrap();
    assert_eq!(brightness(&client), 0);
    client.set(CONTROL, "Brightness", 40u32).unwrap();
    assert_eq!(brightness(&client), 0);
    client.set(CONTROL, "Blank", false).unwrap();
    assert_eq!(brightness(&client), 40);
}
