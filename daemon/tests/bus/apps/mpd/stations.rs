// SPDX-License-Identifier: MIT

//! Stations: staying on one, their names, tuning, and the power key.

use super::station::Station;
use super::{section, Mpd, Radio, BELOW, BRIEF_POPUPS, LASTING_POPUPS};
use crate::rig::{assert_has, checkout, settles, wait_for, Process, Rig, DOTS, TOYOTA};
use nix::sys::signal::Signal;
use std::{fs, net::TcpListener};

const MODES: &str = "%repeat% %random% %consume%";

/// With a preset for each URL. MPD would go on from any song to another.
fn radio_with(panel: &str, urls: &[&str]) -> (Mpd, Radio) {
    let mpd = Mpd::running();
    for mode in ["repeat", "random", "consume"] {
        mpd.mpc(&[mode, "on"]);
    }
    let presets = (1..)
        .zip(urls)
        .map(|(n, url)| format!("presets.{n} = '{url}'\n"));
    let radio = Radio::on(
        panel,
        &mpd,
        &format!("{BRIEF_POPUPS}{}", String::from_iter(presets)),
    );
    (mpd, radio)
}

#[test]
fn a_station_that_drops_returns_and_the_users_queue_and_modes_do_too() {
    let station = Station::on_air("Alpha");
    let (mpd, radio) = radio_with(DOTS, &[&station.url("live")]);
    radio.tap("1");
    radio.shows("Alpha");
    mpd.mpc(&["add", "Don't.wav"]);
    settles(|| mpd.queue().pop(), Some(station.url("live")));
    station.set_down(true);
    radio.shows("CONNECTING");
    radio.shows("ERROR 503");
    assert_eq!(mpd.status("%state%"), "stopped");
    station.set_down(false);
    radio.shows("Alpha");

    mpd.mpc(&["play", "2"]);
    radio.shows("1979");
    settles(|| mpd.status(MODES), "on on on");
    assert_eq!(mpd.queue(), ["1.wav", "2.wav", "Don't.wav"]);
}

#[test]
fn with_the_guides_lines_a_stream_that_goes_silent_is_a_drop() {
    let (mut mpd, station) = (Mpd::prepare("software", None), Station::on_air("Alpha"));
    let guide = fs::read_to_string(checkout("docs/radio.md")).unwrap();
    let (lines, _) = guide[guide.find("\ninput {").unwrap()..]
        .split_once("```")
        .unwrap();
    let config = mpd.path("mpd.conf");
    fs::write(&config, fs::read_to_string(&config).unwrap() + lines).unwrap();
    mpd.start();
    let radio = Radio::on(
        DOTS,
        &mpd,
        &format!("presets.1 = '{}'", station.url("live")),
    );
    radio.tap("1");
    radio.shows("Alpha");
    station.set_stalled(true);
    radio.apps.await_error("trying again");
    station.set_stalled(false);
    wait_for("a new stream", || station.listens() > 1);
    radio.shows("Alpha");
}

#[test]
fn a_dead_station_gives_its_cause_and_two_stops_go_back_to_the_users_song() {
    let station = Station::on_air("Alpha");
    let (mpd, radio) = radio_with(DOTS, &[&station.url("gone")]);
    mpd.mpc(&["play", "2"]);
    mpd.mpc(&["seek", "5:00"]);
    radio.tap("1");
    radio.shows("ERROR 404");
    assert_eq!(mpd.status("%state%"), "stopped");
    for key in ["eject", "eject", "play"] {
        radio.tap(key);
    }
    radio.shows("1979");
    assert!(mpd.elapsed() >= 300);
    assert_eq!(mpd.status(MODES), "on on on");
}

#[test]
fn another_clients_stop_is_no_drop() {
    let station = Station::on_air("Alpha");
    let (mpd, radio) = radio_with(DOTS, &[&station.url("live")]);
    radio.tap("1");
    radio.shows("Alpha");
    mpd.mpc(&["stop"]);
    radio.shows(BELOW);
    settles(|| mpd.status(MODES), "on on on");
}

#[test]
fn a_paused_station_resumes_live() {
    let station = Station::on_air("Alpha");
    let (_mpd, radio) = radio_with(DOTS, &[&station.url("live")]);
    for (key, shown, listens) in [
        ("1", "Alpha", 1),
        ("play", "PAUSE", 1),
        ("play", "Alpha", 2),
    ] {
        radio.tap(key);
        radio.shows(shown);
        assert_eq!(station.listens(), listens);
    }
}

#[test]
fn keys_work_while_a_host_does_not_answer() {
    let (silent, station) = (
        TcpListener::bind("127.0.0.1:0").unwrap(),
        Station::on_air("Beta"),
    );
    let url = format!("http://{}/live", silent.local_addr().unwrap());
    let (mpd, radio) = radio_with(DOTS, &[&url, &station.url("live")]);
    radio.tap("1");
    radio.shows("CONNECTING");
    radio.tap("volume-up");
    settles(|| mpd.volume(), 52);
    radio.shows("ERROR NO REPLY");
    radio.tap("2");
    radio.shows("Beta");
}

#[test]
fn a_preset_may_be_a_link_to_a_list_or_have_a_password() {
    let station = Station::on_air("Alpha");
    let locked = |password| {
        station
            .url("locked")
            .replace("//", &format!("//me:{password}@"))
    };
    let urls = [
        station.url("live.m3u"),
        station.url("live.pls"),
        locked("secret"),
        locked("old-secret"),
        station.url("gone.pls"),
    ];
    let (_mpd, radio) = radio_with(DOTS, &urls.each_ref().map(String::as_str));
    for preset in 1..=3 {
        radio.tap(&preset.to_string());
        settles(
            || (station.listens(), radio.number()),
            (preset, preset.to_string()),
        );
        radio.shows("Alpha");
    }
    radio.tap("4");
    radio.shows("ERROR 401");
    radio.tap("5");
    radio.shows("ERROR 404");
    assert!(!radio.apps.errors().contains("secret"));
}

#[test]
fn a_link_has_a_limit_and_one_to_hls_goes_to_the_player_whole() {
    let station = Station::on_air("Alpha");
    let [long, hls] = ["long.m3u", "hls.m3u"].map(|it| station.url(it));
    let (_mpd, radio) = radio_with(DOTS, &[&long, &hls]);
    radio.tap("1");
    radio.apps.await_error("the link is over 64 KiB");
    radio.tap("2");
    // These are MPD's words, since the list has no sound in it.
    radio
        .apps
        .await_error(&format!("Failed to decode \"{hls}\""));
    assert_eq!(station.listens(), 0);
}

#[test]
fn a_link_without_curl_says_so() {
    let (mpd, (rig, client)) = (Mpd::running(), Rig::with(DOTS));
    let link = Station::on_air("Alpha").url("live.pls");
    rig.write(
        "apps.toml",
        section(&mpd.tcp(), &format!("presets.1 = '{link}'")),
    );
    let mut command = rig.command(env!("CARGO_BIN_EXE_ccb-apps"));
    command.args(["--session", "--config", "apps.toml"]);
    let apps = Process::spawn(command.env("PATH", rig.path("empty")));
    apps.await_error("mpd: connected");
    let radio = Radio { apps, client, rig };
    radio.tap("1");
    radio.shows("ERROR NO CURL");
}

#[test]
fn the_keys_step_through_a_list_and_the_display_key_through_what_is_shown() {
    let (mpd, station, lists) = (
        Mpd::running(),
        Station::on_air("Own name"),
        tempfile::tempdir().unwrap(),
    );
    mpd.mpc(&["clear"]);
    let entry = |n| {
        format!(
            "#EXTINF:-1,Radio {n}\r\n{}\r\n",
            station.url(&format!("live?{n}"))
        )
    };
    let list = lists.path().join("stations.m3u");
    fs::write(
        &list,
        format!("oops\n{}", String::from_iter((1..=10_000).map(entry))),
    )
    .unwrap();
    let settings = format!("stations = {list:?}\n[roles.keys]\nmenu = 'src'");
    let radio = Radio::on(DOTS, &mpd, &settings);
    assert_has(
        &radio.apps.errors(),
        "stations.m3u:1: this is no address of a stream",
    );
    for (key, name) in [
        ("seek-right", "Radio 1"),
        ("seek-left", "Radio 10000"),
        ("seek-left", "Radio 9999"),
    ] {
        radio.tap(key);
        radio.shows(name);
    }
    settles(|| mpd.current(), station.url("live?9999"));
    station.announce(b"A&amp;B");
    radio.shows("A&B");
    radio.tap("src");
    radio.shows("Radio 9999");
    radio.tap("src");
    wait_for("the time", || {
        radio.client.main_field().get(2..3) == Some(":")
    });
    radio.tap("src");
    radio.shows("A&B");
}

#[test]
fn the_power_key_finds_the_last_station_after_a_restart_and_a_late_one_at_boot() {
    let station = Station::on_air("1234");
    let (mut mpd, mut radio) = radio_with(TOYOTA, &[&station.url("live")]);
    let restart = |radio: &mut Radio, mpd: &Mpd, is_on: bool| {
        let memory =
            || fs::read_to_string(radio.rig.path("state/ccb-apps/radio.toml")).unwrap_or_default();
        wait_for("the save", || {
            memory().contains(&format!("is-on = {is_on}")) && memory().contains("queued") == is_on
        });
        radio.apps = radio.rig.apps(&section(&mpd.tcp(), ""));
        radio.apps.await_error("mpd: connected");
    };
    for (key, state) in [("ch1", "playing"), ("power", "stopped")] {
        radio.tap(key);
        settles(|| mpd.status("%state%"), state);
    }
    restart(&mut radio, &mpd, false);
    radio.tap("power");
    settles(|| mpd.status("%state%"), "playing");
    assert_eq!(mpd.current(), station.url("live"));

    restart(&mut radio, &mpd, true);
    radio.tap("fm");
    settles(|| mpd.volume(), 52);
    assert_eq!(station.listens(), 2, "the restart did not cut in");

    radio.apps.signal(Signal::SIGKILL);
    mpd.mpc(&["stop"]);
    mpd.stop();
    station.set_down(true);
    mpd.start();
    restart(&mut radio, &mpd, true);
    radio.apps.await_error("503");
    station.set_down(false);
    settles(|| station.listens(), 3);
    radio.tap("power");
    settles(|| mpd.status(MODES), "on on on");
    assert_eq!(mpd.queue(), ["1.wav", "2.wav"]);
}

#[test]
fn a_stored_station_keeps_its_name() {
    let (mpd, station) = (Mpd::running(), Station::on_air("My Jazz"));
    mpd.mpc(&["add", &station.url("live")]);
    mpd.mpc(&["play", "3"]);
    let radio = Radio::with_timers(DOTS, "long-press-ms = 20\n", &mpd, BRIEF_POPUPS);
    radio.shows("My Jazz");
    radio.hold("1", || radio.shows("P1 SET"));
    let file = fs::read_to_string(radio.rig.path("state/ccb-apps/mpd-presets.toml"));
    assert_has(
        &file.unwrap(),
        "format = 2\n\n[presets]\n1 = { name = \"My Jazz\"",
    );
}

#[test]
fn a_pop_up_goes_when_it_is_no_longer_true() {
    let mpd = Mpd::running();
    mpd.mpc(&["play", "2"]);
    let radio = Radio::on(DOTS, &mpd, LASTING_POPUPS);
    for (key, shown) in [("eject", "STOP"), ("play", "1979")] {
        radio.tap(key);
        radio.shows(shown);
    }
}

#[test]
fn a_keyless_roadstar_is_a_radio_with_one_knob_and_its_button() {
    const KNOB: &str = "[[input]]\ndevice = 'no such knob'\nturn = ['volume-down', 'volume-up']\nkeys.KEY_ENTER = 'knob'";
    let (up, push) = (101, 102);
    let (mpd, stations) = (Mpd::running(), ["ALPHA", "BETA"].map(Station::on_air));
    mpd.mpc(&["clear"]);
    let [a, b] = stations.each_ref().map(|it| it.url("live"));
    let settings = format!("{BRIEF_POPUPS}presets = {{ 1 = '{a}', 2 = '{b}' }}");
    let radio = Radio::with_timers(
        "roadstar-cd-354mp",
        &format!("long-press-ms = 2000\n{KNOB}"),
        &mpd,
        &settings,
    );
    radio.client.tap(push);
    radio.shows("ALPHA");
    radio.client.tap(up);
    settles(|| mpd.volume(), 52);
    [push, up].into_iter().for_each(|key| radio.client.tap(key));
    radio.shows("BETA");
    radio.client.hold(&[push]);
    settles(|| mpd.status("%state%"), "stopped");
}
