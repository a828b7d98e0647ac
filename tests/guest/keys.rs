// SPDX-License-Identifier: MIT

//! The keys through evdev.
//!
//! Marks: spi sanitizers sanitizers-spi kernels

use crate::{
    lifetime::{device, driver},
    toyota,
};
use evdev::KeyCode;
use nix::errno::Errno;
use rig::{chip, meanwhile, wait_for, Bus, Input, Panel, Process, Rig};

/// Presses `kd`, and lets go once the press has arrived.
#[track_caller]
pub fn tap(panel: &Panel, input: &mut Input, kd: i32) {
    panel.hold(kd);
    input.expect(&[kd], true);
    panel.hold("");
    input.expect(&[kd], false);
}

#[test]
fn kd25_gives_one_press_and_one_release_in_evtest() {
    let rig = Rig::new(toyota());
    let evtest = Process::start(&format!("evtest {}", rig.input_path()));
    let events = |count| {
        let lines = || {
            let output = evtest.output();
            let lines = output
                .lines()
                .filter(|line| line.starts_with("Event: time"));
            let ends = lines.filter_map(|line| Some(line.split_once(", code ")?.1.to_owned()));
            ends.collect::<Vec<_>>()
        };
        wait_for("evtest", || lines().len() >= count);
        rig::pause_ms(300);
        lines()
    };
    wait_for("evtest", || evtest.output().contains("Testing"));
    events(0);
    rig.hold(25);
    events(2);
    rig.hold("");
    // evtest prints scan codes in hex, and KEY_MACRO25 is 680.
    let seen = events(4);
    let words = |line: &String| {
        (
            line.split(' ').next().unwrap().to_owned(),
            line.rsplit(' ').next().unwrap().to_owned(),
        )
    };
    let seen: Vec<_> = seen
        .iter()
        .map(words)
        .map(|(code, value)| format!("{code}={value}"))
        .collect();
    assert_eq!(seen, ["4=19", "680=1", "4=19", "680=0"]);
}

fn every_key_maps(bus: Bus) {
    let rig = Rig::on(bus);
    let mut input = rig.input();
    (1..=30).for_each(|kd| tap(&rig, &mut input, kd));
    input.expect_none(100);
}

#[test]
fn each_of_the_30_keys_maps_correctly() {
    every_key_maps(toyota().bus());
}

#[test]
fn a_line_without_an_interrupt_is_polled() {
    every_key_maps(toyota().bus().sim("sim,no-irq;"));
}

#[test]
fn every_chip_with_keys_reports_those_on_its_rows() {
    for (name, rows) in [
        ("lc75808", 2),
        ("lc75852", 4),
        ("lc75853", 5),
        ("lc75854", 5),
        ("lc75857", 3),
        ("lc75883", 5),
    ] {
        let rig = Rig::new(chip(name).wired(&format!("onnn,key-rows = <{rows}>;")));
        let (mut input, first) = (rig.input(), 31 - 5 * rows);
        assert_eq!(
            input.device.supported_keys().unwrap().iter().count(),
            5 * rows as usize
        );
        rig.hold(first - 1);
        input.expect_none(100);
        tap(&rig, &mut input, first);
        tap(&rig, &mut input, 30);
    }
}

#[test]
fn a_chord_grows_and_shrinks_key_by_key() {
    let rig = Rig::new(toyota());
    let mut input = rig.input();
    rig.hold("1,7");
    input.expect(&[1, 7], true);
    rig.hold("1,7,30");
    input.expect(&[30], true);
    rig.hold("7,30");
    input.expect(&[1], false);
    rig.hold("");
    input.expect(&[7, 30], false);
}

#[test]
fn three_corners_of_a_rectangle_give_a_ghost() {
    let rig = Rig::new(toyota());
    let mut input = rig.input();
    rig.hold("1,2,6");
    input.expect(&[1, 2, 6, 7], true);
}

#[test]
fn the_ghost_filter_ignores_three_keys_at_once() {
    let rig = Rig::new(toyota().with("onnn,ghost-filter;"));
    let mut input = rig.input();
    rig.hold("1,2");
    input.expect(&[1, 2], true);
    rig.hold("1,2,6");
    input.expect_none(300);
    rig.hold("");
    input.expect(&[1, 2], false);
}

#[test]
fn a_held_key_never_flickers_while_the_display_is_written() {
    for hz in [19_000, 26_000, 38_000, 100_000] {
        let rig = Rig::new(toyota());
        rig.model.set("fault", format!("oscillator-hz {hz}"));
        let mut input = rig.input();
        let write = || {
            ["1-120", ""]
                .iter()
                .for_each(|lit| rig.sysfs.set("segments", lit))
        };
        meanwhile(&[&write], || {
            rig.hold(25);
            input.expect(&[25], true);
            input.expect_none(500);
            // A changed set of keys takes the chip two scans, or three with a bounce.
            rig.hold("3,25");
            input.expect(&[3], true);
            input.expect_none(200);
            rig.hold("");
            input.expect(&[3, 25], false);
        });
    }
}

#[test]
fn a_key_waits_for_one_frame_at_most_under_a_flood_of_writes() {
    let rig = Rig::new(toyota());
    let mut input = rig.input();
    let write = || {
        rig.sysfs.set(
            "segments",
            format!("{}-{}", fastrand::u8(1..43), fastrand::u8(85..121)),
        )
    };
    let waits = meanwhile(&[&write, &write, &write, &write], || {
        [(); 30].map(|()| {
            rig.hold(25);
            input.expect(&[25], true);
            let writes = rig.model.number("writes_before_read");
            rig.hold("");
            input.expect(&[25], false);
            writes
        })
    });
    assert!((1..=3).contains(waits.iter().max().unwrap()), "{waits:?}");
}

#[test]
fn the_device_tree_and_evdev_set_the_keymap() {
    // Row 4, column 4 is KEY_POWER.
    let rig = Rig::new(toyota().with("linux,keymap = <0x04040074>;"));
    let mut input = rig.input();
    assert_eq!(input.device.name(), Some("toyota-86120-08010 keys"));
    rig.hold(25);
    assert_eq!(input.key(), (25, KeyCode::KEY_POWER.0, 1));
    rig.hold("");
    assert_eq!(input.key(), (25, KeyCode::KEY_POWER.0, 0));

    input
        .device
        .update_scancode(KeyCode::KEY_MUTE.0.into(), &25u32.to_ne_bytes())
        .unwrap();
    rig.hold(25);
    assert_eq!(input.key(), (25, KeyCode::KEY_MUTE.0, 1));
    // A key that is remapped while it is down must not stick.
    input
        .device
        .update_scancode(KeyCode::KEY_A.0.into(), &25u32.to_ne_bytes())
        .unwrap();
    rig.hold("");
    let (_, code, value) = input.key();
    assert_eq!((code, value), (KeyCode::KEY_MUTE.0, 0));
    input.expect_none(200);
    assert_eq!(input.device.get_key_state().unwrap().iter().count(), 0);
}

#[test]
fn autorepeat_repeats_a_held_key() {
    let rig = Rig::new(toyota().with("autorepeat;"));
    let mut input = rig.input();
    rig.hold(1);
    input.expect(&[1], true);
    assert_eq!([input.key(), input.key()], [(0, 0x290, 2); 2]);
}

#[test]
fn in_sleep_only_the_wake_rows_work_and_sa_is_reported() {
    for name in ["lc75808", "lc75852", "lc75853", "lc75857"] {
        let rig = Rig::new(chip(name));
        let mut input = rig.input();
        rig.sysfs.set("wake_rows", 6);
        rig.sysfs.set("sleep", 1);
        rig.hold(25);
        input.expect_none(150);
        tap(&rig, &mut input, 26);
        assert_eq!(rig.sysfs.get("sleep_ack"), "1");

        rig.sysfs.set("sleep", 0);
        tap(&rig, &mut input, 25);
        assert_eq!(rig.sysfs.get("sleep_ack"), "0");
    }
}

#[test]
fn turning_the_key_scan_off_releases_and_silences_the_keys() {
    let rig = Rig::new(chip("lc75857"));
    let mut input = rig.input();
    rig.hold(9);
    input.expect(&[9], true);
    rig.sysfs.set("key_scan", 0);
    input.expect(&[9], false);
    input.expect_none(150);
    rig.sysfs.set("key_scan", 1);
    input.expect(&[9], true);
}

#[test]
fn without_do_there_is_no_input_device() {
    let rig = Rig::on(toyota().bus().without("do"));
    assert!(!rig.has_input() && !rig.sysfs.has("sleep_ack"));
    assert_eq!(rig.sends("segments", toyota::SEGMENTS), toyota::FRAME);
}

/// The LC75852 takes SA at the press, so `sleep_ack` shows whether the old request was believed
/// before there was an input device to open.
#[test]
fn a_key_tapped_while_the_driver_was_unbound_is_not_reported() {
    let rig = Rig::new(chip("lc75852"));
    driver().set("unbind", device());
    rig.hold(26);
    wait_for("the request", || rig.model.number("do_fell_ns") != 0);
    rig.hold("");
    rig.model.take_transfers();
    driver().set("bind", device());

    let mut input = rig.input();
    wait_for("the read", || rig.model.get("transfers").contains("43:"));
    input.expect_none(200);
    assert_eq!(rig.sysfs.get("sleep_ack"), "0");
    tap(&rig, &mut input, 26);
}

#[test]
fn wake_rows_must_be_rows_that_scan() {
    let rig = Rig::new(chip("lc75857").wired("onnn,key-rows = <3>;"));
    assert_eq!(rig.sysfs.get("wake_rows"), "4-6");
    assert_eq!(rig.sysfs.try_set("wake_rows", "3-6"), Err(Errno::EINVAL));
    rig.sysfs.set("wake_rows", "5-6");
}

#[test]
fn do_is_polled_only_while_the_device_is_open_and_not_inhibited() {
    let rig = Rig::on(toyota().bus().sim("sim,no-irq;"));
    let is_polled = || rig.model.growth("samples", 300) > 0;
    assert!(!is_polled());
    let mut input = rig.input();
    rig.hold(25);
    input.expect(&[25], true);

    rig.input_folder().set("inhibited", 1);
    input.expect(&[25], false);
    assert!(!is_polled());
    rig.input_folder().set("inhibited", 0);
    input.expect(&[25], true);

    drop(input);
    assert!(!is_polled());
}

#[test]
fn the_input_device_has_the_type_of_its_bus() {
    let (bus_spi, bus_host) = ("001c", "0019");
    let bus_type = Rig::new(toyota()).input_folder().get("id/bustype");
    assert_eq!(
        bus_type,
        if rig::runs_on_spi() {
            bus_spi
        } else {
            bus_host
        }
    );
}

/// A handler that sleeps is a `BUG:` in the log, which fails the board.
#[test]
fn keys_work_where_the_interrupts_lock_sleeps() {
    let rig = Rig::on(toyota().bus().sim("sim,can-sleep; sim,irq-sleeps;"));
    tap(&rig, &mut rig.input(), 25);
}
