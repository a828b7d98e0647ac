// SPDX-License-Identifier: MIT

//! The alarm. Its times and its snooze are tested beside their code.

use super::station::Station;
use super::{Mpd, Radio};
use crate::rig::{assert_has, settles, wait_for, Rig, DOTS};
use jiff::{tz::TimeZone, Timestamp};

/// An alarm that is just due, in an endless night.
fn alarm(settings: &str) -> String {
    let now = Timestamp::now().to_zoned_datetime(TimeZone::system());
    let at = now.strftime("%H:%M:%S");
    format!("[night]\nfrom = '0:00'\nuntil = '0:00'\nwake-seconds = 1\n[[alarm]]\nat = '{at}'\n{settings}")
}

#[test]
fn it_wakes_the_glass_raises_the_volume_and_is_snoozed() {
    let (mpd, station) = (Mpd::running(), Station::on_air("Alpha"));
    let alarm = alarm("preset = 1\nvolume = 80\nramp-seconds = 10");
    let radio = Radio::on(
        DOTS,
        &mpd,
        &format!("presets.1 = '{}'\n{alarm}", station.url("live")),
    );
    settles(|| radio.number(), "1");
    wait_for("a volume on its way", || (16..50).contains(&mpd.volume()));
    settles(|| (mpd.current(), mpd.volume()), (station.url("live"), 80));
    radio.shows("ALARM");
    radio.tap("3");
    radio.shows("SNOOZE");
    settles(|| mpd.status("%state%"), "stopped");
    settles(|| radio.client.reads(), "");
}

#[test]
fn a_dead_station_gives_way_to_the_fallback() {
    let (mpd, station) = (Mpd::running(), Station::on_air("Alpha"));
    let alarm = alarm("preset = 1\nfallback = \"Don't.wav\"");
    let radio = Radio::on(
        DOTS,
        &mpd,
        &format!("presets.1 = '{}'\n{alarm}", station.url("gone")),
    );
    settles(|| mpd.current(), "Don't.wav");
    radio.tap("eject");
    settles(|| mpd.queue(), ["1.wav", "2.wav"]);
    settles(|| mpd.volume(), 50);
}

#[test]
fn with_no_player_it_flashes_the_glass() {
    let (rig, client) = Rig::configured(DOTS, "blink-ms = 200");
    let _apps = rig.apps(&alarm(""));
    for text in ["ALARM", "", "ALARM"] {
        client.await_text(text);
    }
}

#[test]
fn a_fault_in_the_section_is_named_by_line() {
    let rig = Rig::new();
    for (line, cause) in [
        ("days = ['mo']", "3: \"mo\" is no day"),
        ("preset = 10", "3: 10 is outside 1-9"),
        ("fallback = 1", "3: must be a URI"),
    ] {
        let mut apps = rig.apps(&format!("[[alarm]]\nat = '6:45'\n{line}"));
        assert_eq!(apps.wait().code(), Some(78));
        assert_has(&apps.errors(), cause);
    }
}
