// SPDX-License-Identifier: MIT

//! A GPIO or SPI controller whose writes fail.
//!
//! Marks: spi own-ce sanitizers sanitizers-spi kernels

use crate::{
    keys::tap,
    leds::{led, LEDS},
    power::suspend,
    toyota,
};
use nix::errno::Errno;
use rig::{doctor, meanwhile, pause_ms, wait_for, Rig, Service};

fn failing(mut rig: Rig) -> Rig {
    rig.board.allows_violations = true;
    rig.model.set("fault", "fail-after 0");
    rig
}

// Marks: spi own-ce sanitizers sanitizers-spi
#[test]
fn it_does_not_stop_a_suspend_and_heals_with_no_refresh_running() {
    let rig = Rig::new(toyota());
    rig.sysfs.set("segments", toyota::SEGMENTS);
    let rig = failing(rig);
    suspend(3);
    assert_eq!(rig.sysfs.get("bus_error"), "5");
    rig.model.take_transfers();
    rig.model.set("fault", "none");
    rig.sysfs.settles("bus_error", "0");
    assert!(rig
        .model
        .take_transfers()
        .ends_with(&toyota::FRAME.map(String::from)));
    assert_eq!(rig.board.log.with("DO is stuck"), [""; 0]);
}

#[test]
fn a_failing_key_read_is_not_blamed_on_do() {
    let rig = failing(Rig::new(toyota()));
    let mut input = rig.input();
    rig.hold(25);
    rig.board.log.expect("cannot read keys from the bus");
    pause_ms(500);
    assert_eq!(
        [rig.sysfs.get("bus_error"), rig.sysfs.get("key_fault")],
        ["5", "0"]
    );
    rig.model.set("fault", "none");
    input.expect(&[25], true);
    assert_eq!(rig.sysfs.get("bus_error"), "0");
    assert_eq!(rig.board.log.with("DO is stuck"), [""; 0]);
}

/// The SPI core logs three lines for each try, and the LED core one for each error.
#[test]
fn nothing_that_uses_it_can_flood_the_log() {
    let bus = toyota().with(LEDS).bus().on_spi("").without("do-gpios");
    let rig = Rig::on(bus);
    let mut input = rig.input();
    led("fm").set("trigger", "timer");
    led("fm").set("delay_on", 20);
    led("fm").set("delay_off", 20);
    rig.sysfs.set("refresh_ms", 10);
    let before = rig.board.log.with("").len();
    let rig = failing(rig);
    let write = || assert_eq!(rig.sysfs.try_set("segments", 1), Err(Errno::EIO));
    meanwhile(&[&write], || pause_ms(3000));
    let lines = &rig.board.log.with("")[before..];
    assert!(lines.len() <= 45, "{lines:#?}");

    rig.model.set("fault", "none");
    rig.sysfs.settles("bus_error", "0");
    tap(&rig, &mut input, 25);
}

#[test]
fn the_doctor_names_it_without_the_daemon() {
    let _system_bus = Service::start_bus();
    let rig = failing(Rig::new(toyota()));
    assert_eq!(rig.sysfs.try_set("segments", 1), Err(Errno::EIO));
    wait_for("the finding", || {
        doctor().contains("ccb0: the bus is failing: Input/output error")
    });
}
