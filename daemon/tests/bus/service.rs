// SPDX-License-Identifier: MIT

//! Starting, stopping and the configuration file.

use crate::rig::*;
use ccb_panel::TEXT;
use nix::sys::signal::{SIGINT, SIGTERM};

#[test]
fn the_greeting_shows_first_and_the_farewell_last() {
    let (mut rig, client) = Rig::configured(DOTS, "greeting = 'Hello'\nfarewell = 'Bye'");
    settles(|| client.reads(), "Hello");
    client.screen(0, 0, "Title");
    let (profile, mut signals) = (client.profile(), client.listen());
    rig.daemon().signal(SIGTERM);
    assert_eq!(profile.describe(&signals.frame()), "Bye");
    rig.daemon().succeeds();
}

#[test]
fn with_no_farewell_the_base_layer_stays() {
    let (mut rig, client) = Rig::with(DOTS);
    client.text("Base");
    client.screen(0, 0, "Popup");
    let (profile, mut signals) = (client.profile(), client.listen());
    rig.daemon().signal(SIGINT);
    assert_eq!(profile.describe(&signals.frame()), "Base");
    rig.daemon().succeeds();
}

#[test]
fn a_file_with_every_key_of_format_1_is_obeyed() {
    let mut rig = Rig::new();
    rig.write("config.toml", include_str!("../config-format-1.toml"));
    let client = rig.start(&[DOTS]);
    settles(|| client.reads(), "HELLO");
    let (profile, mut signals) = (client.profile(), client.listen());
    rig.daemon().signal(SIGTERM);
    assert_eq!(profile.describe(&signals.frame()), "Tschüß");
}

#[test]
fn a_faulty_configuration_stops_the_start_and_is_located() {
    let rig = Rig::new();
    for (bytes, error) in [
        (
            &b"\nblink-ms = 5"[..],
            "config.toml:2: 5 is outside 10-60000 ms",
        ),
        (
            b"\n\ngreting = 'x'",
            "config.toml:3: unknown field `greting`",
        ),
        (b"greeting = hello", "config.toml:1: "),
        (
            b"format = 2",
            "config.toml: this release reads format 1, not 2",
        ),
        (b"\ngreeting = '\xfc'", "config.toml:2: this is not UTF-8"),
        (b"format = '1'", "expected a whole number"),
        ("format =\u{a0}1".as_bytes(), r"in 'format =\u{a0}1'"),
        (&[b'#'; 65537], "config.toml: larger than 64 KiB"),
    ] {
        rig.write("config.toml", bytes);
        assert_has(&rig.paneld(&[TOYOTA]).fails(), error);
    }
    std::fs::remove_file(rig.path("config.toml")).unwrap();
    assert_has(&rig.paneld(&[TOYOTA]).fails(), "config.toml: No such file");
}

#[test]
fn a_panel_that_cannot_be_simulated_is_explained() {
    let rig = Rig::new();
    rig.write("bad.toml", "format = 1\n[chip]\nname = 'x'");
    for (panel, error) in [
        (
            "camry",
            "camry is no profile or chip; try toyota-86120-08010",
        ),
        ("bad.toml", "bad.toml:3: "),
        (
            "toyota-86120-08010.toml",
            "toyota-86120-08010.toml: No such file",
        ),
    ] {
        assert_has(&rig.paneld(&[panel]).fails(), error);
    }
}

#[test]
fn a_second_daemon_leaves_the_first_alone() {
    let (rig, client) = Rig::with(DOTS);
    client.text("First");
    assert_has(
        &rig.paneld(&[TOYOTA]).fails(),
        "another ccb-paneld is on the session bus",
    );
    assert_eq!(client.reads(), "First");
}

#[test]
fn the_daemon_ends_with_its_session_bus() {
    let (mut rig, _client) = Rig::with(TOYOTA);
    rig.bus.signal(SIGTERM);
    assert!(rig.daemon().wait().success());
}

#[test]
fn the_daemon_prints_its_manual_page() {
    let rig = Rig::new();
    let mut command = rig.command(env!("CARGO_BIN_EXE_ccb-paneld"));
    let page = Process::spawn(command.arg("--man")).succeeds();
    assert_has(&page, ".TH ccb-paneld 1");
    assert_has(&page, "simulate");
}

/// A race, so it takes many starts to show.
#[test]
fn the_first_call_after_the_name_appears_has_its_signal() {
    for _ in 0..25 {
        let rig = Rig::new();
        let client = rig.client();
        let mut signals = client.listen();
        let _daemon = rig.paneld(&[TOYOTA]);
        // Not `until`, whose pause would step over the race.
        let start = std::time::Instant::now();
        while client.call(TEXT, "SetText", ("", "1")).is_err() {
            assert!(start.elapsed() < PATIENCE, "the daemon never answered");
        }
        assert_eq!(signals.frame(), client.glass());
    }
}

#[test]
fn a_kernel_too_old_to_lend_its_lines_is_refused_by_name() {
    let rig = Rig::new();
    let section =
        format!("[[gpio]]\nlabel = '{TOYOTA}'\ngpiochip = 'absent'\nce = 0\ncl = 1\ndi = 2");
    rig.write("config.toml", section);
    let mut command = rig.command("setarch");
    command.args([
        "--uname-2.6",
        "ccb-paneld",
        "--session",
        "--config",
        "config.toml",
    ]);
    let complaint = Process::spawn(&mut command).fails();
    assert_has(&complaint, "Linux 2.6.");
    assert_has(&complaint, "use an image with 5.10 or later");
}
