// SPDX-License-Identifier: MIT

//! A detachable faceplate. The model's `power` takes it off, and moves its detect line.
//!
//! Marks: spi sanitizers sanitizers-spi kernels

use crate::{
    dbus::Served,
    keys::tap,
    lifetime::{device, driver},
    power::suspend,
    toyota,
};
use ccb_api::names::{CONTROL, DISPLAY, KEYS, TEXT};
use rig::{chip, doctor, pause_ms, settles, Board, Bus, Dir, Rig, Uevents};

/// Pulls it, and waits until the driver has seen that.
fn take_off(rig: &Rig) {
    rig.model.set("power", 0);
    rig.sysfs.settles("present", "0");
}

#[track_caller]
fn assert_lines_rest_low(model: &Dir) {
    model.settles("levels", "0");
    assert_eq!(model.growth("edges", 300), 0);
}

fn comes_back_whole(bus: Bus) {
    let mut rig = Rig::on(bus);
    // Power may go in the middle of a key read.
    rig.board.allows_violations = true;
    let (mut input, uevents) = (rig.input(), Uevents::from_now());
    assert_eq!(rig.sysfs.get("present"), "1");
    rig.sysfs.set("segments", 100);
    rig.hold(25);
    input.expect(&[25], true);
    take_off(&rig);
    input.expect(&[25], false);
    rig.hold("");

    rig.sysfs.set("refresh_ms", 10);
    assert_lines_rest_low(&rig.model);
    let edges = rig.model.get("edges");
    for (name, value) in [
        ("segments", toyota::SEGMENTS),
        ("bias", "2"),
        ("refresh_ms", "0"),
    ] {
        rig.sysfs.set(name, value);
    }
    assert_eq!(rig.model.get("edges"), edges);
    assert_eq!(rig.sysfs.get("segments"), toyota::SEGMENTS);

    rig.model.set("power", 1);
    rig.model.settles("glass", toyota::SEGMENTS);
    assert!(rig.model.get("settings").contains("bias=2"));
    assert_eq!(rig.sysfs.get("present"), "1");
    assert_eq!(uevents.take(), ["change PRESENT=0", "change PRESENT=1"]);
    tap(&rig, &mut input, 25);
}

#[test]
fn the_lines_rest_low_while_it_is_off_and_it_comes_back_with_what_was_written() {
    comes_back_whole(toyota().reset().detect().bus());
}

#[test]
fn a_detect_line_without_an_interrupt_is_polled() {
    comes_back_whole(toyota().reset().detect().bus().sim("sim,no-irq;"));
}

#[test]
fn one_that_is_off_at_the_probe_gets_its_first_frame_when_it_comes() {
    let chip = chip("lc75852").reset().detect();
    let rig = Rig::new(chip.with("onnn,cells = <7 1 2 3 4 5 6 7>; onnn,boot-message = \"1\";"));
    driver().set("unbind", device());
    rig.model.set("power", 0);
    driver().set("bind", device());
    assert_eq!(rig.sysfs.get("present"), "0");
    assert_lines_rest_low(&rig.model);
    rig.model.set("power", 1);
    rig.model.settles("glass", "2-3");
}

#[test]
fn a_contact_that_breaks_for_a_moment_brings_a_new_frame() {
    let rig = Rig::new(toyota().detect());
    rig.sysfs.set("segments", toyota::SEGMENTS);
    for power in [0, 1] {
        rig.model.set("power", power);
    }
    rig.model.settles("glass", toyota::SEGMENTS);
}

#[test]
fn displays_can_share_the_line_and_one_without_it_carries_on() {
    let bus = toyota().detect().bus();
    let board = Board::new(&[bus.and(chip("lc75823").detect()).and(chip("lc75874"))]);
    let [first, second, fixed] = [0, 1, 2].map(|chip| board.panel(0, chip).quiet());
    first.model.set("power", 0);
    second.sysfs.settles("present", "0");
    assert_eq!(second.sends("segments", 7), [""; 0]);
    fixed.sysfs.set("segments", 9);
    assert_eq!(fixed.glass(), "9");
    assert!(!fixed.sysfs.has("present"));
    first.model.set("power", 1);
    second.model.settles("glass", "7");
}

#[test]
fn displays_that_share_a_reset_line_must_share_the_detect_line() {
    let reset = "reset-gpios = <&sim0 4 1>;";
    let bus = toyota().with(reset).detect().bus();
    let board = Board::unchecked(&[bus.and(chip("lc75823").with(reset))]);
    board
        .log
        .expect("detect-gpios: must be the same in displays that share a reset line");
}

// Marks: spi sanitizers sanitizers-spi
#[test]
fn it_stays_untouched_through_a_suspend() {
    let rig = Rig::new(toyota().reset().detect().with("wakeup-source;"));
    rig.sysfs.set("segments", toyota::SEGMENTS);
    take_off(&rig);
    assert_lines_rest_low(&rig.model);
    let edges = rig.model.get("edges");
    suspend(3);
    assert_eq!(rig.model.get("edges"), edges);
    rig.model.set("power", 1);
    rig.model.settles("glass", toyota::SEGMENTS);
}

fn programs_hear_of_it(mut served: Served) {
    served.board.allows_violations = true;
    let Served { client, model, .. } = &served;
    let mut keys = client.signals(KEYS);
    let mut changes = client.signals("org.freedesktop.DBus.Properties");
    let mut next_presence = || loop {
        type Changed = (
            String,
            std::collections::HashMap<String, zbus::zvariant::OwnedValue>,
            Vec<String>,
        );
        let (_, values, _): Changed = changes.message().body().deserialize().unwrap();
        if let Some(value) = values.get("Present") {
            break bool::try_from(value).unwrap();
        }
    };
    assert!(client.get::<bool>(DISPLAY, "Present"));
    model.set("keys", 25);
    assert_eq!(keys.key(), "Pressed 25 power");
    model.set("power", 0);
    assert!(!next_presence());
    assert_eq!(keys.key(), "Released 25 power");
    model.set("keys", "");
    assert_eq!(doctor().matches("ccb0: the faceplate is off").count(), 1);

    client.call(TEXT, "SetIcon", &("FM", true));
    client.call(CONTROL, "Set", &("bias", "2"));
    assert_lines_rest_low(model);
    model.set("power", 1);
    assert!(next_presence());
    settles(|| served.glass(), "104");
    assert!(model.get("settings").contains("bias=2"));
    assert!(!doctor().contains("faceplate is off"));
    pause_ms(100);
    model.set("keys", 19);
    assert_eq!(keys.key(), "Pressed 19 fm");
}

#[test]
fn dbus_and_the_doctor_tell_of_the_modules() {
    programs_hear_of_it(Served::by_module(toyota().detect()));
}

// Marks: sanitizers kernels
#[test]
fn dbus_and_the_doctor_tell_of_a_gpio_sections() {
    for sim in ["", "sim,no-irq;"] {
        let board = crate::gpio_lines::undriven(toyota().detect().bus().sim(sim));
        let settings = format!("label = '{}'\ndetect = 5", toyota::LABEL);
        programs_hear_of_it(Served::on_lines(board, &settings));
    }
}

#[test]
fn its_return_does_not_wait_for_a_bus_that_was_failing() {
    let mut rig = Rig::new(toyota().detect());
    rig.board.allows_violations = true;
    rig.sysfs.set("segments", 104);
    rig.model.set("fault", "fail-after 0");
    // Each try doubles the pause, to 16 s.
    for _ in 0..8 {
        rig.sysfs.try_set("blank", 1).unwrap_err();
    }
    take_off(&rig);
    rig.model.set("fault", "none");
    rig.model.set("power", 1);
    rig.sysfs.settles("present", "1");
    pause_ms(3000);
    assert_eq!(rig.glass(), "104");
}
