// SPDX-License-Identifier: MIT

//! `ccbctl map`, between a scripted user and the daemon.

use crate::rig::*;
use ccb_panel::{DISPLAY, KEYS, TEXT};
use std::fs;

/// Waits for D`d` to be asked about and to be all that is lit, and then answers.
fn answer(map: &mut Process, client: &Client, d: u16, line: &str) {
    map.await_output(&format!("D{d} is lit"));
    assert_eq!(client.glass().to_string(), d.to_string());
    map.type_in(&format!("{line}\n"));
}

#[test]
fn a_mapped_profile_is_one_that_the_daemon_uses() {
    let (rig, client) = Rig::with("lc75853");
    let mut signals = client.listen();
    let mut map = rig.spawn("map");
    for (d, line) in (1..).zip(["icon FM", "1 a", "b", "c", "d", "e", "f"]) {
        answer(&mut map, &client, d, line);
    }
    map.type_in("skip rest\npower\n");
    map.await_output("Press power");
    assert_has(&client.call(KEYS, "Grab", ()).unwrap_err(), "Busy: ");
    client.tap(25);
    map.await_output("That is KD25.");
    map.type_in("\ny\n");
    assert_has(&map.succeeds(), "Wrote lc75853.toml.");

    rig.write(
        "panels/lc75853.toml",
        fs::read(rig.path("lc75853.toml")).unwrap(),
    );
    assert_eq!(signals.changed::<Vec<String>>(TEXT, "Icons"), ["FM"]);
    rig.ccbctl("text 1");
    rig.ccbctl("icon FM");
    assert_eq!(client.glass(), list("1,3-4"));
    rig.ccbctl("keys --press power");
    assert_eq!(signals.key(), "Pressed 25 power");
}

#[test]
fn an_interrupted_session_gives_the_glass_back_and_resumes() {
    let (rig, client) = Rig::with(TOYOTA);
    tune_to_fm(&client);
    let mut map = rig.spawn("map -o mine.toml");
    answer(&mut map, &client, 1, "icon A");
    map.await_output("D2 is lit");
    // Not SIGINT, which a test run in the background ignores, and its children with it.
    map.signal(nix::sys::signal::SIGTERM);
    becomes(|| client.glass(), list(FM_SEGMENTS));

    let mut map = rig.spawn("map -o mine.toml");
    answer(&mut map, &client, 2, "quit");
    assert_has(&map.succeeds(), "Resuming after answer 1.");
    assert_eq!(client.glass(), list(FM_SEGMENTS));
}

#[test]
fn other_clients_do_not_disturb_the_question() {
    let (rig, client) = Rig::with(TOYOTA);
    let mut map = rig.spawn("map");
    map.await_output("D1 is lit");
    client.screen(1000, 0, "88");
    client
        .call(DISPLAY, "SetSegments", (vec![2u16], vec![1u16]))
        .unwrap();
    answer(&mut map, &client, 1, "quit");
    map.succeeds();
}

#[test]
fn an_existing_file_is_replaced_only_by_force() {
    let (rig, _client) = Rig::with("lc75823");
    rig.write("lc75823.toml", "precious");
    assert_has(&rig.refusal("map"), "--force");
    assert_eq!(fs::read(rig.path("lc75823.toml")).unwrap(), b"precious");
    let mut map = rig.spawn("map --force");
    map.type_in("icon A\nskip rest\ny\n");
    map.succeeds();
    let profile = parse(&fs::read_to_string(rig.path("lc75823.toml")).unwrap());
    assert_eq!(profile.icon("A").unwrap().segments(), list("1"));
}
