// SPDX-License-Identifier: MIT

//! `ccb-apps` on the module, with a system clock that the tests may set.

use crate::{power::suspend, toyota};
use ccb_profile::{Profile, BUILT_IN};
use ccb_protocol::segments::Segments;
use rig::{doctor, pause_ms, sh, wait_for, Process, Rig, Service};
use std::{fs, time::SystemTime};

/// Berlin's rules, since the guest has no time-zone files.
const ZONE: &str = "time-zone = 'CET-1CEST,M3.5.0,M10.5.0/3'";
/// Its own timer then rings once a minute.
const STEADY_CLOCK: &str = "[clock]\nblink = false\ndate = false";
/// 2027-03-28 01:00 UTC, when Berlin's clocks go from 02:00 to 03:00.
const SPRING: u64 = 1_806_195_600;
const HOUR: u64 = 3600;

/// Fields drop in order. Dropping it also puts the system's clock back.
struct Radio {
    _apps: Process,
    _service: Service,
    rig: Rig,
    started_at: u64,
}

impl Radio {
    fn start(time: u64, sections: &str) -> Self {
        let started_at = SystemTime::UNIX_EPOCH.elapsed().unwrap().as_secs();
        set_clock(time);
        let rig = Rig::new(toyota());
        let service = Service::start("scroll-step-ms = 50");
        fs::write("/tmp/apps.toml", format!("{ZONE}\n{sections}")).unwrap();
        Self {
            _apps: Process::start("ccb-apps --config /tmp/apps.toml"),
            _service: service,
            rig,
            started_at,
        }
    }

    fn reads(&self) -> String {
        let (name, text) = BUILT_IN[0];
        let glass = Segments::parse(&self.rig.glass(), 126).unwrap();
        let profile = Profile::parse(name, text.as_bytes()).unwrap();
        profile.describe(&glass)
    }

    #[track_caller]
    fn comes_to_read(&self, text: &str) {
        wait_for(&format!("{text:?}"), || self.reads() == text);
    }
}

impl Drop for Radio {
    fn drop(&mut self) {
        set_clock(self.started_at);
    }
}

fn set_clock(unix_time: u64) {
    sh(&format!("date -s @{unix_time}"));
}

#[test]
fn the_clock_follows_steps_and_daylight_saving() {
    let radio = Radio::start(SPRING - HOUR, STEADY_CLOCK);
    radio.comes_to_read("01:00");
    // A timer that missed the step would ring two hours later.
    set_clock(SPRING - 3 * HOUR);
    radio.comes_to_read("23:00");
    set_clock(SPRING - 55);
    radio.comes_to_read("01:59");
    set_clock(SPRING - 2);
    radio.comes_to_read("03:00");
}

#[test]
fn the_night_ends_during_a_suspend() {
    let night = "[night]\nfrom = '23:00'\nuntil = '07:00'";
    let radio = Radio::start(SPRING - 4 * HOUR, &format!("{STEADY_CLOCK}\n{night}"));
    radio.comes_to_read("22:00");
    set_clock(SPRING);
    radio.comes_to_read("");
    set_clock(SPRING + 4 * HOUR - 6);
    suspend(8);
    radio.comes_to_read("07:00");
}

#[test]
fn a_key_wakes_the_panel_at_night() {
    let radio = Radio::start(
        SPRING - 4 * HOUR,
        &format!("{STEADY_CLOCK}\n[night]\nwake-seconds = 8"),
    );
    radio.comes_to_read("22:00");
    set_clock(SPRING);
    radio.comes_to_read("");
    radio.rig.hold("25 after 0 for 200");
    radio.comes_to_read("03:00");
    radio.comes_to_read("");
}

#[test]
fn a_clock_in_1970_shows_dashes_and_the_night_waits_until_it_is_set() {
    let radio = Radio::start(3 * HOUR, &format!("{STEADY_CLOCK}\n[night]"));
    radio.comes_to_read("--:--");
    assert!(doctor().contains("clock is not set"), "{}", doctor());
    pause_ms(1000);
    assert_eq!(radio.reads(), "--:--");
    set_clock(SPRING);
    radio.comes_to_read("");
    set_clock(SPRING - 4 * HOUR);
    radio.comes_to_read("22:00");
    assert!(!doctor().contains("clock is not set"));
}

#[test]
fn the_status_shows_the_address_while_the_clock_is_not_set() {
    let status = "[status]\nshow = ['address']\nseconds = 1";
    let radio = Radio::start(
        3 * HOUR,
        &format!("{STEADY_CLOCK}\ntime-seconds = 1\n[night]\n{status}"),
    );
    sh("ip link set lo up && ip address add 192.0.2.88/32 dev lo");
    wait_for("the address", || radio.reads().contains("88"));
    sh("ip address del 192.0.2.88/32 dev lo");
}

#[test]
fn the_status_shows_a_new_address() {
    let radio = Radio::start(SPRING, "[status]\nshow = ['address']\nseconds = 1");
    wait_for("the lack of a network", || !radio.reads().is_empty());
    sh("ip link set lo up && ip address add 192.0.2.77/32 dev lo");
    wait_for("the address", || radio.reads().contains("77"));
    sh("ip address del 192.0.2.77/32 dev lo");
}
