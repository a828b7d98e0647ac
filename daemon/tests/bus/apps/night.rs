// SPDX-License-Identifier: MIT

//! The night. One that ends when it starts lasts all day.

use crate::rig::{settles, wait_for, Client, Rig, DOTS, TOYOTA};
use ccb_panel::CONTROL;
use jiff::{SignedDuration, Timestamp};
use nix::sys::signal::Signal;
use std::collections::HashMap;

const ALWAYS: &str = "[night]\nfrom = '0:00'\nuntil = '24:00'\n";
const DIM: &str = "dim = { contrast = 9, light = 'red' }\n";

fn contrast_and_ports(client: &Client) -> [String; 2] {
    let settings: HashMap<String, String> = client.get(CONTROL, "Settings");
    ["contrast", "ports"].map(|name| settings[name].clone())
}

#[test]
fn a_key_wakes_the_blank_glass_for_a_while() {
    let (rig, client) = Rig::with(TOYOTA);
    client.text("87.9");
    let mut frames = client.listen();
    let _apps = rig.apps(&format!("{ALWAYS}wake-seconds = 1"));
    wait_for("the night", || frames.frame().is_empty());
    client.tap(25);
    assert_eq!(client.profile().describe(&frames.frame()), "87.9");
    assert!(frames.frame().is_empty());
}

#[test]
fn a_pop_up_shows_at_night_and_a_killed_program_leaves_the_glass_lit() {
    let (rig, client) = Rig::with(DOTS);
    client.text("Day");
    let apps = rig.apps(ALWAYS);
    settles(|| client.reads(), "");
    let door = rig.client();
    door.screen(100, 0, "Door");
    assert_eq!(client.reads(), "Door");
    drop((door, apps));
    settles(|| client.reads(), "Day");
}

#[test]
fn the_night_ends_on_time() {
    let (rig, client) = Rig::with(DOTS);
    client.text("Day");
    let mut frames = client.listen();
    let morning = Timestamp::now() + SignedDuration::from_secs(20);
    let evening = morning - SignedDuration::from_hours(8);
    let [from, to] = [evening, morning].map(|time| time.strftime("%H:%M:%S").to_string());
    let _apps = rig.apps(&format!(
        "time-zone = 'UTC'\n[night]\nfrom = {from}\nuntil = '{to}'"
    ));
    wait_for("the night", || frames.frame().is_empty());
    settles(|| client.reads(), "Day");
    assert!(Timestamp::now().as_second() >= morning.as_second());
}

#[test]
fn dimming_outlasts_the_daemon_and_ends_with_a_key_or_the_program() {
    let (mut rig, client) = Rig::with(DOTS);
    rig.ccbctl("control --save ports 2-3");
    let mut apps = rig.apps(&format!("{ALWAYS}{DIM}wake-seconds = 3"));
    settles(|| contrast_and_ports(&client), ["9", "2"]);

    rig.stop(Signal::SIGKILL);
    let client = rig.start(&[DOTS]);
    client.text("Dim");
    settles(|| contrast_and_ports(&client), ["9", "2"]);
    assert_eq!(client.reads(), "Dim");

    client.hold(&[16]);
    settles(|| contrast_and_ports(&client), ["5", "2-3"]);
    client.hold(&[]);
    settles(|| contrast_and_ports(&client), ["9", "2"]);
    apps.signal(Signal::SIGTERM);
    apps.succeeds();
    assert_eq!(contrast_and_ports(&client), ["5", "2-3"]);
}

#[test]
fn the_day_returns_when_the_program_is_killed() {
    let (rig, client) = Rig::with(DOTS);
    rig.ccbctl("control contrast 2");
    for signal in [Signal::SIGKILL, Signal::SIGHUP] {
        let apps = rig.apps(&format!("{ALWAYS}{DIM}"));
        settles(|| contrast_and_ports(&client), ["9", "2"]);
        apps.signal(signal);
        settles(|| contrast_and_ports(&client), ["2", "none"]);
    }
}

#[test]
fn saving_at_night_saves_the_day() {
    for save in ["control --save", "control --save contrast"] {
        let (rig, client) = Rig::with(DOTS);
        rig.ccbctl("control contrast 2");
        let _apps = rig.apps(&format!("{ALWAYS}{DIM}"));
        settles(|| contrast_and_ports(&client), ["9", "2"]);
        rig.ccbctl(save);
        let saved: HashMap<String, String> = client.get(CONTROL, "Saved");
        assert_eq!(saved, [("contrast".into(), "2".into())].into());
    }
}

#[test]
fn a_setting_that_the_user_changes_at_night_stays() {
    let (rig, client) = Rig::with(DOTS);
    rig.ccbctl("control light green");
    client.text("Day");
    let mut apps = rig.apps(&format!("{ALWAYS}{DIM}blank = true"));
    settles(|| client.reads(), "");
    // The light is out while the glass is blank.
    settles(|| contrast_and_ports(&client), ["9", "none"]);
    rig.ccbctl("control contrast 2");
    apps.signal(Signal::SIGTERM);
    apps.succeeds();
    settles(|| contrast_and_ports(&client), ["2", "3"]);
}

#[test]
fn a_setting_that_the_chip_lacks_is_logged_and_the_rest_holds() {
    let (rig, client) = Rig::with(TOYOTA);
    client.text("87.9");
    let apps = rig.apps(&format!("{ALWAYS}dim.contrast = 9\nblank = true"));
    apps.await_error("night: dim: contrast: ");
    settles(|| client.reads(), "");
}
