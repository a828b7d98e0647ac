// SPDX-License-Identifier: MIT

//! Playing and storing presets.

use super::station::Station;
use super::{section, Mpd, Radio, LASTING_POPUPS};
use crate::rig::{assert_has, settles, DOTS};
use nix::sys::signal::Signal;
use std::fs;

const FILE: &str = "state/ccb-apps/mpd-presets.toml";
/// With this, a test can make no short press.
const LONG_PRESSES: &str = "long-press-ms = 20\n";

#[test]
fn a_preset_leaves_the_queue_as_it_was_and_shows_its_number() {
    let (mpd, station) = (Mpd::running(), Station::on_air("Radio Test"));
    let url = station.url("live");
    let radio = Radio::on(
        DOTS,
        &mpd,
        &format!("presets = {{ 1 = '{url}', 2 = '2.wav' }}"),
    );
    for _ in 0..2 {
        for (key, title) in [("1", "Radio Test"), ("2", "1979")] {
            radio.tap(key);
            radio.shows(title);
            assert_eq!(radio.number(), key);
        }
    }
    settles(|| mpd.queue(), ["1.wav", "2.wav"]);
    mpd.mpc(&["play", "1"]);
    settles(|| radio.number(), "");
}

#[test]
fn a_long_press_stores_any_name_over_the_files_own_and_it_outlasts_a_restart() {
    let names = ["Don't.wav", r#"a" "b\.wav"#, "\"; clear; \"я.wav"];
    let mpd = Mpd::running();
    names.iter().for_each(|name| mpd.record(name, &[]));
    mpd.mpc(&["update", "--wait"]);
    let settings = format!("{LASTING_POPUPS}presets.1 = '2.wav'");
    let mut radio = Radio::with_timers(DOTS, LONG_PRESSES, &mpd, &settings);
    radio.hold("1", || radio.shows("NO SONG"));
    for (preset, name) in (1..).zip(names) {
        mpd.mpc(&["add", name]);
        mpd.mpc(&["play", &(preset + 2).to_string()]);
        let key = preset.to_string();
        radio.hold(&key, || radio.shows(&format!("P{preset} SET")));
        settles(|| radio.number(), key);
    }

    radio.apps.signal(Signal::SIGKILL);
    radio.rig.stop(Signal::SIGTERM);
    radio.rig.write("config.toml", "long-press-ms = 60000");
    radio.client = radio.rig.start(&[DOTS]);
    mpd.mpc(&["del", "3-5"]);
    radio.apps = radio.rig.apps(&section(&mpd.tcp(), &settings));
    radio.apps.await_error("mpd: connected");
    for (preset, name) in (1..).zip(names) {
        radio.tap(&preset.to_string());
        settles(|| mpd.current(), name);
    }
    assert_eq!(mpd.queue(), [&["1.wav", "2.wav"][..], &names].concat());
}

#[test]
fn a_preset_that_mpd_lacks_is_an_error_and_the_music_plays_on() {
    let mpd = Mpd::running();
    mpd.mpc(&["play"]);
    let radio = Radio::on(
        DOTS,
        &mpd,
        &format!("{LASTING_POPUPS}presets.1 = 'gone.wav'"),
    );
    radio.tap("1");
    radio.shows("ERROR");
    assert_has(&radio.apps.errors(), "it refuses: No such");
    assert_eq!(mpd.status("%state% %songpos% %length%"), "playing 1 2");
}

#[test]
fn a_damaged_file_is_set_aside_and_a_newer_one_is_left_alone() {
    let mpd = Mpd::running();
    mpd.mpc(&["play"]);
    let radio = Radio::with_timers(DOTS, LONG_PRESSES, &mpd, LASTING_POPUPS);
    let read = |name: &str| fs::read_to_string(radio.rig.path(name)).unwrap();

    let damaged = "format = 1\n[presets]\n2 = \"1.wav\\nclear\"\n";
    radio.rig.write(FILE, damaged);
    radio.hold("1", || radio.shows("P1 SET"));
    assert_has(
        &radio.apps.errors(),
        "is damaged: the URI of preset 2 has a control character",
    );
    assert_eq!(read(&format!("{FILE}.damaged-1")), damaged);
    assert_has(&read(FILE), "format = 1\n\n[presets]\n1 = \"1.wav\"\n");

    radio.rig.write(FILE, "format = 3\n");
    radio.hold("2", || radio.shows("ERROR"));
    assert_has(&radio.apps.errors(), "format 3 is newer than this release");
    assert_eq!(read(FILE), "format = 3\n");
}

#[test]
fn a_preset_that_is_queued_1500_times_or_has_huge_tags_plays() {
    let mpd = Mpd::running();
    let long = [b'x'; 4000];
    mpd.record("huge.wav", &[("ICMT", &long[..]); 42]);
    mpd.mpc(&["update", "--wait"]);
    mpd.mpc(&[&["add", "huge.wav"][..], &["1.wav"; 1500]].concat());
    let radio = Radio::on(DOTS, &mpd, "presets = { 1 = '1.wav', 2 = 'huge.wav' }");
    for (key, title) in [("1", "Abba - SOS"), ("2", "huge")] {
        radio.tap(key);
        radio.shows(title);
    }
}
