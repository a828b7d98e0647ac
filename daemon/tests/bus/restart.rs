// SPDX-License-Identifier: MIT

//! The commands of `ccbctl` that carry on through a restart of the daemon.

use crate::rig::*;
use nix::sys::signal::{SIGKILL, SIGTERM};

/// Nothing says when `keys` has begun to listen.
fn tap_until_heard(client: &Client, keys: &Process, kd: u16) {
    wait_for("a key to be heard", || {
        client.tap(kd);
        keys.output().contains(&format!("release KD{kd} "))
    });
}

fn await_complaint(process: &Process, part: &str) {
    wait_for(part, || process.errors().contains(part));
}

#[test]
fn keys_releases_what_was_held_and_goes_on() {
    for signal in [SIGTERM, SIGKILL] {
        let (mut rig, client) = Rig::with(TOYOTA);
        let keys = rig.spawn("keys");
        tap_until_heard(&client, &keys, 12);
        client.hold(&[25]);
        keys.await_output("press KD25 power\n");
        rig.stop(signal);
        keys.await_output("press KD25 power\nrelease KD25 power\n");
        tap_until_heard(&rig.start(&[TOYOTA]), &keys, 17);
        assert_eq!(keys.output().matches("KD25").count(), 2);
    }
}

#[test]
fn show_goes_on_with_the_new_daemons_glass_and_profile() {
    for signal in [SIGTERM, SIGKILL] {
        let (mut rig, _) = Rig::with(TOYOTA);
        let watch = rig.spawn("show --watch --json");
        watch.await_output(r#""reads":"""#);
        rig.stop(signal);
        await_complaint(&watch, "waiting for it");
        let renamed = built_in(TOYOTA).replace("\nFM = ", "\nUKW = ");
        rig.write("panels/toyota-86120-08010.toml", renamed);
        rig.start(&[TOYOTA]);
        rig.ccbctl("icon UKW");
        watch.await_output(r#""reads":"UKW""#);
    }
}

#[test]
fn map_lights_its_question_again_and_takes_the_keys_again() {
    const CHIP: &str = "lc75853";
    let (mut rig, _) = Rig::with(CHIP);
    let mut map = rig.spawn("map");
    map.await_output("D1 is lit");
    rig.stop(SIGKILL);
    let client = rig.start(&[CHIP]);
    settles(|| client.glass(), list("1"));

    rig.stop(SIGTERM);
    map.type_in("icon FM\n");
    let client = rig.start(&[CHIP]);
    map.await_output("D2 is lit");
    settles(|| client.glass(), list("2"));

    map.type_in("skip rest\npower\n");
    map.await_output("Press power");
    rig.stop(SIGKILL);
    let client = rig.start(&[CHIP]);
    wait_for("the grab", || client.keys_are_grabbed());
    client.tap(25);
    map.await_output("That is KD25.");
    map.type_in("\ny\n");
    assert_has(&map.succeeds(), "Wrote lc75853.toml.");
}

#[test]
fn no_command_waits_for_a_daemon_that_was_not_there_at_its_start() {
    let rig = Rig::new();
    for command in [
        "text 1",
        "text --popup-ms 9 1",
        "text --priority 1 1",
        "text --stdin",
        "keys",
        "show --watch",
        "map",
    ] {
        let mut ccbctl = rig.spawn(command);
        assert_eq!(ccbctl.wait().code(), Some(1));
        let complaint = "ccbctl: ccb-paneld is not running; ccbctl doctor says why\n";
        assert_eq!(ccbctl.errors(), complaint);
    }
}

#[test]
fn a_client_sleeps_while_nothing_happens_and_while_the_daemon_is_away() {
    let (mut rig, client) = Rig::with(TOYOTA);
    let mut keys = rig.spawn("keys");
    tap_until_heard(&client, &keys, 12);
    // tokio keeps the thread that connected for ten seconds.
    settles(|| keys.status("Threads"), 1);
    assert!(keys.sleeps_through(12), "with the daemon there");
    rig.stop(SIGKILL);
    assert!(keys.sleeps_through(12), "with the daemon away");
    assert!(keys.is_running());
}
