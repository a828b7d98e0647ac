// SPDX-License-Identifier: MIT

//! Settings that a client holds, and lamps that the daemon holds out.

use crate::rig::*;
use ccb_panel::{CONTROL, DISPLAY, TEXT};
use nix::sys::signal::SIGKILL;

fn hold(client: &Client, name: &str, value: &str) {
    client.call(CONTROL, "Hold", (name, value)).unwrap();
}

fn contrast(client: &Client) -> i16 {
    client.get(CONTROL, "Contrast")
}

/// Each held setting, as `name=own value`.
fn held(client: &Client) -> Vec<String> {
    let rows: Vec<(String, String, String)> = client.get(CONTROL, "Held");
    rows.iter().map(|it| format!("{}={}", it.0, it.2)).collect()
}

#[test]
fn the_latest_holder_counts_and_each_gives_back_only_its_own() {
    let (rig, client) = Rig::with(DOTS);
    let (other, mut signals) = (rig.client(), client.listen());
    hold(&client, "contrast", "9");
    let announced: Vec<(String, String, String)> = signals.changed(CONTROL, "Held");
    assert_eq!(announced[0].2, "5");
    hold(&other, "Contrast", "7");
    assert_eq!(contrast(&client), 7);
    assert_eq!(held(&client), ["contrast=5"; 2]);
    other.call(CONTROL, "Release", "").unwrap();
    assert_eq!(contrast(&client), 9);
    client.call(CONTROL, "Release", "CONTRAST").unwrap();
    assert_eq!((contrast(&client), held(&client).len()), (5, 0));
}

#[test]
fn a_holder_that_leaves_the_bus_gives_back() {
    let (rig, client) = Rig::with(DOTS);
    let holder = rig.client();
    hold(&holder, "contrast", "9");
    drop(holder);
    settles(|| contrast(&client), 5);
}

#[test]
fn a_set_ends_the_hold_and_outlasts_it() {
    let (rig, client) = Rig::with(DOTS);
    hold(&client, "contrast", "9");
    hold(&client, "light", "red");
    rig.ccbctl("control contrast 2");
    assert_eq!(held(&client), ["light=off"]);
    client.call(CONTROL, "Release", "").unwrap();
    assert_eq!(contrast(&client), 2);
    assert_eq!(rig.ccbctl("control light"), "off\n");
}

#[test]
fn a_hold_is_refused_as_a_set_is() {
    let (_rig, client) = Rig::with(DOTS);
    for (setting, error) in [
        (("contrast", "99"), "InvalidArgument"),
        (("brightness", "1"), "NotSupported"),
    ] {
        assert_has(&client.call(CONTROL, "Hold", setting).unwrap_err(), error);
    }
    assert!(held(&client).is_empty());
}

#[test]
fn a_killed_lamp_test_leaves_the_glass_blank() {
    let (rig, client) = Rig::with(TOYOTA);
    client.set(CONTROL, "Blank", true).unwrap();
    let doctor = rig.spawn("doctor --lamp-test");
    settles(|| client.get::<bool>(CONTROL, "Blank"), false);
    doctor.signal(SIGKILL);
    settles(|| client.get::<bool>(CONTROL, "Blank"), true);
}

#[test]
fn the_light_is_out_while_a_screen_hides_all_and_shows_nothing() {
    let (rig, client) = Rig::with(DOTS);
    let light = || rig.ccbctl("control light");
    rig.ccbctl("control light green");
    let cover = client.screen(50, 0, "");
    assert_eq!(light(), "green\n");
    let all: Vec<u16> = client.get(DISPLAY, "UsableSegments");
    client
        .call(
            DISPLAY,
            "SetScreenSegments",
            (cover, Vec::<u16>::new(), all),
        )
        .unwrap();
    settles(light, "off\n");
    let popup = client.screen(60, 0, "25");
    settles(light, "green\n");
    client.call(TEXT, "CloseScreen", popup).unwrap();
    settles(light, "off\n");
    rig.ccbctl("control --save");
    assert_eq!(rig.json("control")["light"]["saved"], "green");
}
