// SPDX-License-Identifier: MIT

//! What the keys do to MPD.

use super::{Mpd, Radio, BRIEF_POPUPS, LASTING_POPUPS};
use crate::rig::{assert_has, settles, wait_for, DOTS, FOURTEEN, TOYOTA};
use nix::sys::signal::Signal;

const QUICK_REPEATS: &str = "repeat-delay-ms = 20\nrepeat-ms = 20\n";

/// The keys are given by the profile's names, and the file maps none.
fn works_unmapped(panel: &str, keys: &str) {
    let keys = Vec::from_iter(keys.split(' '));
    let [play, stop, next, previous, up, down, repeat, random, preset_1] = keys[..] else {
        panic!("{keys:?}");
    };
    let mpd = Mpd::running();
    let radio = Radio::on(panel, &mpd, &format!("{BRIEF_POPUPS}presets.1 = '2.wav'"));
    for (key, format, status) in [
        (play, "%state% %songpos%", "playing 1"),
        (next, "%state% %songpos%", "playing 2"),
        (previous, "%state% %songpos%", "playing 1"),
        (play, "%state%", "paused"),
        (play, "%state%", "playing"),
        (up, "%volume%", "52%"),
        (down, "%volume%", "50%"),
        (stop, "%state%", "stopped"),
        (next, "%state%", "playing"),
        (repeat, "%repeat%", "on"),
        (repeat, "%repeat%", "off"),
        (random, "%random%", "on"),
        (preset_1, "%state% %songpos%", "playing 2"),
    ] {
        radio.tap(key);
        settles(|| mpd.status(format), status);
    }
    radio.shows("1979");
    assert_eq!(radio.number(), "1");
}

#[test]
fn the_toyota_needs_no_mapping() {
    works_unmapped(TOYOTA, "cd power tune-up tune-down fm am tape scan ch1");
}

#[test]
fn the_kenwood_with_strokes_needs_no_mapping() {
    works_unmapped(
        FOURTEEN,
        "play src seek-right seek-left volume-up volume-down ti audio 1",
    );
}

#[test]
fn the_kenwood_with_dots_needs_no_mapping() {
    works_unmapped(
        DOTS,
        "play eject seek-right seek-left volume-up volume-down ti q 1",
    );
}

#[test]
fn a_held_key_seeks_within_the_song_and_does_not_skip() {
    let mpd = Mpd::running();
    mpd.mpc(&["play", "2"]);
    mpd.mpc(&["pause"]);
    let settings = format!("{LASTING_POPUPS}seek-seconds = 100");
    let radio = Radio::with_timers(DOTS, QUICK_REPEATS, &mpd, &settings);
    for (key, shown, seconds) in [("seek-right", "9:59", 599), ("seek-left", "0:00", 0)] {
        radio.hold(key, || radio.shows(shown));
        // Orders are carried out in turn, so a skip would come before this.
        let repeat = mpd.status("%repeat%");
        radio.tap("ti");
        wait_for("repeat to change", || mpd.status("%repeat%") != repeat);
        assert_eq!((mpd.current(), mpd.elapsed()), ("2.wav".into(), seconds));
    }
}

#[test]
fn the_volume_keeps_up_with_a_held_key_while_mpd_lags_and_ends_as_shown() {
    let mpd = Mpd::running();
    mpd.mpc(&["volume", "0"]);
    let settings = format!("{LASTING_POPUPS}volume-step = 1\ntimeout-seconds = 3600");
    let radio = Radio::with_timers(DOTS, QUICK_REPEATS, &mpd, &settings);
    let shown = || {
        radio
            .client
            .main_field()
            .strip_prefix("VOL ")?
            .parse::<u8>()
            .ok()
    };
    mpd.signal(Signal::SIGSTOP);
    radio.hold("volume-up", || {
        wait_for("a rising volume", || shown() >= Some(20))
    });
    mpd.signal(Signal::SIGCONT);
    // Orders are carried out in turn, so no step of the volume comes after this.
    radio.tap("play");
    settles(|| mpd.status("%state%"), "playing");
    let settled = mpd.volume();
    assert!(settled >= 20, "{settled}");
    settles(shown, Some(settled));
}

#[test]
fn the_volume_fills_the_meter_and_a_mute_comes_back_to_it() {
    let mpd = Mpd::running();
    mpd.mpc(&["play"]);
    let radio = Radio::on(DOTS, &mpd, &format!("{LASTING_POPUPS}volume-step = 25"));
    for (key, shown, volume) in [
        ("volume-up", "VOL 75", 75),
        ("att", "MUTE", 0),
        ("att", "VOL 75", 75),
    ] {
        radio.tap(key);
        radio.shows(shown);
        settles(
            || (mpd.volume(), radio.is_lit("ATT")),
            (volume, volume == 0),
        );
    }
    assert_has(&radio.client.reads(), "level 15/20");
}

#[test]
fn a_key_with_nothing_to_act_on_says_so() {
    let mut mpd = Mpd::prepare("none", None);
    mpd.start();
    let radio = Radio::on(DOTS, &mpd, LASTING_POPUPS);
    for (key, shown) in [("volume-up", "NO VOL"), ("play", "NO SONG"), ("3", "NO P3")] {
        radio.tap(key);
        radio.shows(shown);
    }
}
