// SPDX-License-Identifier: MIT

//! Reaching MPD, and outliving it.

use super::station::Station;
use super::{Mpd, Radio, BELOW, BRIEF_POPUPS, LASTING_POPUPS};
use crate::rig::{assert_has, settles, wait_for, Rig, DOTS};
use nix::sys::signal::Signal;
use std::{
    io::{BufRead, BufReader, Write},
    net::TcpListener,
    os::unix::net::UnixStream,
};

const PASSWORD: &str = "it's#secret";

fn locked_and_playing() -> Mpd {
    let mut mpd = Mpd::prepare("software", Some(PASSWORD));
    mpd.start_with_queue();
    mpd.mpc(&["play", "2"]);
    mpd
}

#[test]
fn a_password_works_over_tcp_and_a_unix_socket() {
    let mpd = locked_and_playing();
    for address in [mpd.tcp(), format!("localhost:{}", mpd.port), mpd.socket()] {
        let radio = Radio::start(DOTS, "", &address, &format!("password = \"{PASSWORD}\""));
        radio.shows("1979");
        radio.tap("play");
        settles(|| mpd.status("%state%"), "paused");
        mpd.mpc(&["play"]);
    }
}

#[test]
fn a_missing_password_or_too_weak_a_one_says_so() {
    let mpd = locked_and_playing();
    let radio = Radio::start(DOTS, "", &mpd.tcp(), "");
    radio
        .apps
        .await_error("it wants a password that permits this");

    let radio = Radio::on(
        DOTS,
        &mpd,
        &format!("{LASTING_POPUPS}password = 'listener'"),
    );
    radio.shows("1979");
    radio.tap("play");
    radio.shows("ERROR");
    assert_has(&radio.apps.errors(), "permission for \"pause\"");
}

#[test]
fn a_password_file_can_be_corrected_and_is_never_logged() {
    let mpd = locked_and_playing();
    let radio = Radio::start(DOTS, "", &mpd.socket(), "password-file = 'key'");
    radio
        .apps
        .await_error("cannot use the password in key: No such file");
    radio.rig.write("key", "no secret\n");
    radio.apps.await_error("the password is wrong");
    radio.rig.write("key", format!("\u{feff}{PASSWORD}\r\n"));
    radio.shows("1979");
    assert!(!radio.apps.errors().contains("secret"));
}

#[test]
fn a_fault_in_the_section_is_named_by_line_without_the_password() {
    let rig = Rig::new();
    for (lines, fault) in [
        ("password = 4711", ":2: a password goes in quotes"),
        ("password = \"4711\\nclear\"", ":2: a password is one line"),
        ("address = '4711@radio'", ":2: an address has no @"),
        (
            "password = '4711'\npassword-file = 'a'",
            ":1: give password or password-file",
        ),
        ("volume-step = 0", ":2: 0 is outside 1-25"),
        (
            "\n[mpd.presets]\n10 = 'a'",
            ":3: preset '10' must be a number from 1 to 9",
        ),
    ] {
        let mut apps = rig.apps_with(format!("[mpd]\n{lines}"), &["--check"]);
        assert_eq!(apps.wait().code(), Some(78));
        assert_has(&apps.errors(), &format!("apps.toml{fault}"));
        assert!(!apps.errors().contains("4711"));
    }
}

#[test]
fn it_waits_for_mpd_outlives_it_and_replays_no_key() {
    let mut mpd = Mpd::prepare("software", None);
    mpd.start_with_queue();
    mpd.mpc(&["play", "2"]);
    mpd.stop();
    let radio = Radio::start(DOTS, "", &mpd.socket(), BRIEF_POPUPS);
    let pressed = Radio::start(DOTS, "", &mpd.socket(), LASTING_POPUPS);
    pressed.apps.await_error("trying again");
    pressed.tap("eject");
    pressed.shows("NO MPD");
    for _ in 0..2 {
        settles(|| radio.client.reads(), BELOW);
        mpd.start();
        radio.shows("1979");
        wait_for("the play icon", || pressed.is_lit("IN"));
        let repeat = mpd.status("%repeat%");
        pressed.tap("ti");
        wait_for("repeat to change", || mpd.status("%repeat%") != repeat);
        assert_eq!(mpd.status("%state%"), "playing");
        mpd.stop();
        wait_for("the play icon to go", || !pressed.is_lit("IN"));
    }
}

#[test]
fn a_hung_mpd_is_given_up_and_never_gets_the_key() {
    let mpd = Mpd::running();
    mpd.mpc(&["play", "2"]);
    let radio = Radio::on(DOTS, &mpd, &format!("{BRIEF_POPUPS}timeout-seconds = 3"));
    radio.shows("1979");
    mpd.signal(Signal::SIGSTOP);
    radio.tap("eject");
    radio.apps.await_error("it has not answered in 3 s");
    radio.shows(BELOW);
    mpd.signal(Signal::SIGCONT);
    radio.shows("1979");
    assert_eq!(mpd.status("%state%"), "playing");
}

#[test]
fn another_kind_of_server_is_logged_once() {
    let server = TcpListener::bind("127.0.0.1:0").unwrap();
    let radio = Radio::start(DOTS, "", &server.local_addr().unwrap().to_string(), "");
    server.set_nonblocking(true).unwrap();
    let mut calls = Vec::new();
    wait_for("four attempts", || {
        if let Ok((mut call, _)) = server.accept() {
            call.write_all(b"SSH-2.0\r\n").unwrap();
            calls.push(call);
        }
        calls.len() == 4
    });
    let log = radio.apps.errors();
    assert_eq!(
        log.matches("does not speak MPD's protocol").count(),
        1,
        "{log}"
    );
}

#[test]
fn a_uri_that_is_not_utf8_does_not_end_the_connection() {
    let (mpd, station) = (Mpd::running(), Station::on_air("Radio Test"));
    let mut socket = UnixStream::connect(mpd.socket()).unwrap();
    let url = station.url("live");
    socket
        .write_all(&[b"add ", url.as_bytes(), b"\xe9\n"].concat())
        .unwrap();
    assert_eq!(
        BufReader::new(socket).lines().nth(1).unwrap().unwrap(),
        "OK"
    );
    mpd.mpc(&["play", "3"]);
    Radio::on(DOTS, &mpd, "").shows("Radio Test");
}

#[test]
fn it_outlives_the_daemon() {
    let mpd = Mpd::running();
    let mut radio = Radio::on(DOTS, &mpd, BRIEF_POPUPS);
    radio.rig.stop(Signal::SIGKILL);
    mpd.mpc(&["play", "2"]);
    radio.client = radio.rig.start(&[DOTS]);
    radio.shows("1979");
    radio.tap("seek-left");
    radio.shows("Abba - SOS");
}
