// SPDX-License-Identifier: MIT

//! What the panel shows of MPD.

use super::station::Station;
use super::{Mpd, Radio, BELOW, BRIEF_POPUPS, LASTING_POPUPS};
use crate::rig::{assert_has, settles, wait_for, DOTS, TOYOTA};

#[test]
fn a_song_shows_its_tags_or_else_its_files_name() {
    let mpd = Mpd::running();
    mpd.record("long.wav", &[("INAM", "я".repeat(3000).as_bytes())]);
    mpd.record("latin.wav", &[("INAM", b"Caf\xe9")]);
    mpd.record("shell.wav", &[("INAM", b"$(>made)")]);
    mpd.mpc(&["update", "--wait"]);
    mpd.mpc(&["add", "Don't.wav", "long.wav", "latin.wav", "shell.wav"]);
    let radio = Radio::on(DOTS, &mpd, BRIEF_POPUPS);
    let titles = [
        "Abba - SOS",
        "1979",
        "Don't",
        &"я".repeat(512),
        "Caf?",
        "$(>made)",
    ];
    for (position, title) in (1..).zip(titles) {
        // It would fail to print the long title.
        mpd.mpc(&["--quiet", "play", &position.to_string()]);
        radio.shows(title);
    }
    assert!(!radio.rig.path("made").exists());
    mpd.mpc(&["stop"]);
    settles(|| radio.client.reads(), BELOW);
}

#[test]
fn a_station_shows_its_name_until_it_gives_a_title() {
    let (mpd, station) = (Mpd::running(), Station::on_air("Radio Test"));
    let radio = Radio::on(DOTS, &mpd, "");
    mpd.mpc(&["add", &station.url("live")]);
    mpd.mpc(&["play", "3"]);
    radio.shows("Radio Test");
    station.announce("Кино - Лето".as_bytes());
    radio.shows("Кино - Лето");
    station.announce(b" - ");
    radio.shows("Radio Test");
}

#[test]
fn a_stream_that_fails_says_so_for_a_moment() {
    let (mpd, station) = (Mpd::running(), Station::on_air("Radio Test"));
    mpd.mpc(&["add", &station.url("gone")]);
    let lasting = Radio::on(DOTS, &mpd, LASTING_POPUPS);
    let brief = Radio::on(DOTS, &mpd, BRIEF_POPUPS);
    // Its exit status depends on how soon the stream fails.
    mpd.spawn_mpc(&["play", "3"]).wait();
    lasting.shows("ERROR");
    brief.apps.await_error("404");
    assert_has(&brief.apps.errors(), &station.url("gone"));
    brief.shows(BELOW);
}

#[test]
fn the_icons_follow_other_clients() {
    let mpd = Mpd::running();
    let radio = Radio::on(TOYOTA, &mpd, LASTING_POPUPS);
    let icons = || ["CD", "RPT", "RAND"].map(|icon| radio.is_lit(icon));
    for (command, lit, text) in [
        (&["play", "2"][..], [true, false, false], "1979"),
        (&["repeat", "on"], [true, true, false], "1979"),
        (&["random", "on"], [true, true, true], "1979"),
        (&["pause"], [false, true, true], "PAUSE"),
        (&["stop"], [false, false, false], "STOP"),
        (&["repeat", "off"], [false, false, false], "RPT OFF"),
        (&["volume", "100"], [false, false, false], "VOL 100"),
    ] {
        mpd.mpc(command);
        settles(icons, lit);
        radio.shows(text);
    }
}

#[test]
fn a_panel_without_the_icon_gets_a_word() {
    let mpd = Mpd::running();
    let roles = "[roles]\nnumber-field = ''\nicons = { play = '', pause = 'ST' }";
    let radio = Radio::on(
        DOTS,
        &mpd,
        &format!("{LASTING_POPUPS}presets.4 = '2.wav'\n{roles}"),
    );
    for (command, word) in [
        (["play", "1"], "PLAY"),
        (["repeat", "on"], "RPT ON"),
        (["random", "on"], "RND ON"),
        (["play", "2"], "P4"),
    ] {
        mpd.mpc(&command);
        radio.shows(word);
    }
    mpd.mpc(&["pause"]);
    wait_for("the pause icon", || radio.is_lit("ST"));
}

#[test]
fn nothing_wakes_it_while_a_song_plays_on() {
    let mpd = Mpd::running();
    mpd.mpc(&["play", "2"]);
    let radio = Radio::on(DOTS, &mpd, "");
    radio.shows("1979");
    wait_for("two seconds of music with no wake-up", || {
        let before = radio.apps.status("voluntary_ctxt_switches");
        let start = mpd.elapsed();
        wait_for("the song to go on", || mpd.elapsed() >= start + 3);
        radio.apps.status("voluntary_ctxt_switches") == before
    });
}
