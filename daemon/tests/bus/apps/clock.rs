// SPDX-License-Identifier: MIT

//! The clock. `tests/guest/apps.rs` steps the system's clock, and suspends.

use crate::rig::{settles, wait_for, Rig, DOTS, TOYOTA};
use ccb_profile::BUILT_IN;
use jiff::{tz::TimeZone, Timestamp};
use nix::sys::signal::Signal;

const STEADY: &str = "time-zone = 'Asia/Kathmandu'\n[clock]\nblink = false\n";

/// Kathmandu is 5:45 ahead of UTC.
fn time_in_kathmandu() -> String {
    let minutes = Timestamp::now().as_second() / 60 + 5 * 60 + 45;
    format!("{:02}:{:02}", minutes / 60 % 24, minutes % 60)
}

#[test]
fn every_built_in_panel_shows_the_time() {
    for (panel, _) in BUILT_IN {
        // It has digits for the time, and a test in `faceplate.rs`.
        if *panel == "honda-accord-cd" {
            continue;
        }
        let (rig, client) = Rig::with(panel);
        let _apps = rig.apps(&format!("{STEADY}date = false"));
        let digits = |text: String| text.replace(|c: char| !c.is_ascii_digit(), "");
        // Three characters hold the hours and the colon, and the rest scrolls in.
        let in_view = match *panel {
            "clarion-drx7375r-dots" => 2,
            _ => 4,
        };
        wait_for(panel, || {
            digits(client.main_field()) == digits(time_in_kathmandu())[..in_view]
        });
    }
}

#[test]
fn the_colon_blinks() {
    let (rig, client) = Rig::with(TOYOTA);
    let _apps = rig.apps("time-zone = 'Asia/Kathmandu'\n[clock]\ndate = false");
    for colon in [":", "", ":"] {
        wait_for("the colon", || {
            client.main_field() == time_in_kathmandu().replace(':', colon)
        });
    }
}

#[test]
fn the_date_takes_turns_with_the_time_and_its_icon() {
    let (rig, client) = Rig::with(DOTS);
    let _apps = rig.apps(&format!("{STEADY}time-seconds = 1\ndate-format = 'in %Y'"));
    let zone = TimeZone::get("Asia/Kathmandu").unwrap();
    for _ in 0..2 {
        wait_for("the time", || {
            client.reads() == format!("CLOCK {}", time_in_kathmandu())
        });
        let year = || Timestamp::now().to_zoned_datetime(zone.clone()).year();
        wait_for("the date", || client.reads() == format!("in {}", year()));
    }
}

#[test]
fn it_waits_for_the_daemon_and_outlives_it() {
    let mut rig = Rig::new();
    let mut apps = rig.apps(&format!("{STEADY}date = false"));
    apps.await_error("waiting: ccb-paneld is not running");
    for signal in [Signal::SIGKILL, Signal::SIGTERM] {
        let client = rig.start(&[TOYOTA]);
        wait_for("the time", || client.reads() == time_in_kathmandu());
        rig.stop(signal);
    }
    assert_eq!(apps.errors().matches("running clock").count(), 1);
    let client = rig.start(&[TOYOTA]);
    wait_for("the time", || client.reads() == time_in_kathmandu());
    apps.signal(Signal::SIGTERM);
    apps.succeeds();
    settles(|| client.reads(), "");
}

#[test]
fn it_fails_when_the_bus_goes_so_that_its_unit_starts_it_again() {
    let (rig, client) = Rig::with(TOYOTA);
    let mut apps = rig.apps(STEADY);
    wait_for("the time", || !client.reads().is_empty());
    rig.bus.signal(Signal::SIGKILL);
    assert!(apps.fails().ends_with("ccb-apps: the bus has gone\n"));
}

#[test]
fn it_follows_a_new_profile() {
    let (rig, client) = Rig::with(DOTS);
    let apps = rig.apps(&format!("{STEADY}date = false"));
    wait_for("the icon", || client.reads().starts_with("CLOCK "));
    let swapped = crate::rig::built_in(DOTS)
        .replace("CLOCK =", "X =")
        .replace("\nIN =", "\nClock =");
    rig.write(&format!("panels/{DOTS}.toml"), swapped);
    wait_for("the new icon", || {
        client.reads() == format!("Clock {}", time_in_kathmandu())
    });
    assert_eq!(apps.errors().matches("running clock").count(), 2);
}
