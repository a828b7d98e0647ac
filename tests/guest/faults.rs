// SPDX-License-Identifier: MIT

//! A faceplate that goes away, a broken DO, and GPIO writes that fail.
//!
//! Marks: spi own-ce sanitizers sanitizers-spi kernels

use crate::{
    keys::tap,
    lifetime::{device, driver},
    toyota,
};
use nix::errno::Errno;
use rig::{chip, pause_ms, wait_for, Dir, Rig};

#[test]
fn a_pulled_faceplate_releases_its_keys_and_one_refresh_heals_it() {
    let mut rig = Rig::new(toyota());
    // Power may go or come in the middle of a transfer.
    rig.board.allows_violations = true;
    let mut input = rig.input();
    rig.sysfs.set("segments", toyota::SEGMENTS);
    rig.hold("12,25");
    input.expect(&[12, 25], true);
    rig.model.set("power", 0);
    input.expect(&[12, 25], false);
    rig.hold("");
    rig.model.set("power", 1);
    rig.model.take_transfers();
    assert_eq!(rig.glass(), "");

    rig.sysfs.set("refresh_ms", 300);
    rig.model.settles("glass", toyota::SEGMENTS);
    assert_eq!(rig.model.take_transfers()[..3], toyota::FRAME);
    tap(&rig, &mut input, 25);
}

#[test]
fn a_brown_out_is_healed_with_its_settings_and_ports() {
    let rig = Rig::new(chip("lc75808"));
    for (name, value) in [("segments", "1,480"), ("contrast", "7"), ("ports", "2")] {
        rig.sysfs.set(name, value);
    }
    let settings = rig.model.get("settings");
    rig.model.set("power", 0);
    rig.model.set("power", 1);
    assert_ne!(rig.model.get("settings"), settings);
    rig.sysfs.set("refresh_ms", 50);
    rig.model.settles("glass", "1,480");
    assert_eq!(rig.model.get("settings"), settings);
}

fn interrupts() -> u64 {
    let table = Dir::new("/proc").get("interrupts");
    let line = table.lines().find(|line| line.ends_with("ccb-do")).unwrap();
    let counts = line.split_whitespace().skip(1);
    counts.map_while(|count| count.parse::<u64>().ok()).sum()
}

fn survives(fault: &str) {
    let mut rig = Rig::new(toyota());
    // The driver cannot tell that the first requests are false.
    rig.board.allows_violations = true;
    let mut input = rig.input();
    for _ in 0..2 {
        rig.model.set("fault", fault);
        rig.sysfs.settles("key_fault", "1");
        let before = interrupts();
        rig.sysfs.set("segments", toyota::SEGMENTS);
        input.expect_none(1000);
        assert!(interrupts() - before <= 1);
        assert_eq!(rig.glass(), toyota::SEGMENTS);

        rig.model.set("fault", "none");
        rig.sysfs.settles("key_fault", "0");
        tap(&rig, &mut input, 25);
    }
    assert_eq!(rig.board.log.with("DO is stuck low or floating").len(), 1);
    assert_eq!(rig.board.log.with("DO has recovered").len(), 1);
}

#[test]
fn do_stuck_low_gives_no_storm_no_keys_and_one_message() {
    survives("do low");
}

#[test]
fn do_floating_gives_no_storm_no_keys_and_one_message() {
    survives("do floating");
}

#[test]
fn a_key_held_when_do_sticks_is_released() {
    let mut rig = Rig::new(toyota());
    rig.board.allows_violations = true;
    let mut input = rig.input();
    rig.hold(25);
    input.expect(&[25], true);
    rig.model.set("fault", "do low");
    input.expect(&[25], false);
}

#[test]
fn a_failing_gpio_write_reaches_the_caller_and_keeps_the_old_state() {
    let mut rig = Rig::new(toyota());
    rig.board.allows_violations = true;
    // In the address, in the first transfer, and in the last.
    for writes in [0, 60, 380] {
        rig.sysfs.set("segments", 1);
        rig.model.set("fault", format!("fail-after {writes}"));
        assert_eq!(
            rig.sysfs.try_set("segments", toyota::SEGMENTS),
            Err(Errno::EIO)
        );
        assert_eq!(rig.sysfs.try_set("blank", 1), Err(Errno::EIO));
        assert_eq!(
            [rig.sysfs.get("segments"), rig.sysfs.get("blank")],
            ["1", "0"]
        );
        rig.model.set("fault", "none");
        rig.sysfs.set("segments_on", 2);
        assert_eq!(rig.glass(), "1-2");
    }
}

#[test]
fn a_failing_refresh_is_logged_once() {
    let rig = Rig::new(toyota());
    rig.model.set("fault", "fail-after 0");
    rig.sysfs.set("refresh_ms", 10);
    let complaints = || rig.board.log.with("cannot write to the bus").len();
    wait_for("the complaint", || complaints() > 0);
    pause_ms(300);
    assert_eq!(complaints(), 1);
}

#[test]
fn rejected_reads_are_counted_and_logged_once() {
    let mut rig = Rig::new(toyota());
    rig.board.allows_violations = true;
    let mut input = rig.input();
    assert_eq!(
        [
            rig.sysfs.get("key_rejects"),
            rig.sysfs.get("key_reject_cause")
        ],
        ["0", "none"]
    );
    rig.model.set("fault", "do-rise-ns 30000000");
    rig.hold(25);
    wait_for("rejects", || rig.sysfs.number("key_rejects") >= 3);
    assert_ne!(rig.sysfs.get("key_reject_cause"), "none");
    assert_eq!(rig.board.log.with("a key read was rejected").len(), 1);
    input.expect_none(0);

    rig.model.set("fault", "do-rise-ns 0");
    input.expect(&[25], true);
    assert_eq!(rig.sysfs.get("key_reject_cause"), "none");
}

// Marks: sanitizers kernels
#[test]
fn slow_lines_get_the_warning_of_a_slow_clock() {
    let rig = Rig::new(toyota());
    driver().set("unbind", device());
    let warnings = || rig.board.log.with("a frame takes over 30 ms").len();
    let before = warnings();
    rig.model.set("fault", "write-us 300");
    driver().set("bind", device());
    assert_eq!(warnings(), before + 1);
}

#[test]
fn a_fault_of_do_ends_even_if_nobody_has_the_keys_open() {
    let mut rig = Rig::new(toyota());
    rig.board.allows_violations = true;
    for (fault, is_faulty) in [("do low", "1"), ("none", "0")] {
        rig.model.set("fault", fault);
        rig.sysfs.settles("key_fault", is_faulty);
    }
}
