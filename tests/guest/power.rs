// SPDX-License-Identifier: MIT

//! System sleep, supplies, and the state that the driver leaves.
//!
//! Marks: spi sanitizers

use crate::{
    lifetime::{device, driver},
    toyota,
};
use nix::errno::Errno;
use rig::{chip, wait_for, Dir, Rig};

/// Suspends until a wake-up, which the clock gives after `seconds`. Tells whether it was the clock.
/// A sanitizer kernel on a busy machine takes seconds to get there, so keys are pressed late.
pub fn suspend(seconds: u32) -> bool {
    let clock = Dir::new("/sys/class/rtc/rtc0");
    clock.set("wakealarm", 0);
    clock.set("wakealarm", format!("+{seconds}"));
    Dir::new("/sys/power").set("state", "freeze");
    let rang = clock.get("wakealarm").is_empty();
    clock.set("wakealarm", 0);
    rang
}

#[test]
fn suspend_puts_the_chip_to_sleep_and_resume_resends_everything() {
    let rig = Rig::new(toyota());
    rig.sends("segments", toyota::SEGMENTS);
    suspend(3);
    // S1 alone leaves only KS6 high.
    let asleep = [
        "42: 00 00 00 D0 DD 82 10",
        toyota::FRAME[1],
        toyota::FRAME[2],
    ];
    assert_eq!(rig.model.take_transfers(), [asleep, toyota::FRAME].concat());
    assert_eq!([rig.sysfs.get("sleep"), rig.sysfs.get("blank")], ["0"; 2]);
    crate::keys::tap(&rig, &mut rig.input(), 25);
}

#[test]
fn a_key_wakes_the_system_under_wakeup_source() {
    let rig = Rig::new(toyota().with("wakeup-source;"));
    let mut input = rig.input();
    rig.hold("25 after 6000");
    assert!(!suspend(60), "the clock woke the system");
    input.expect(&[25], true);
}

#[test]
fn a_tap_that_wakes_the_system_is_reported_though_it_is_over() {
    let rig = Rig::new(toyota().with("wakeup-source;"));
    let mut input = rig.input();
    rig.hold("25 after 6000 for 45");
    assert!(!suspend(60), "the clock woke the system");
    input.expect(&[25], true);
    input.expect(&[25], false);
}

#[test]
fn a_key_does_not_wake_the_system_otherwise_and_is_not_reported_later() {
    let rig = Rig::new(toyota().with("wakeup-source;"));
    let mut input = rig.input();
    rig.sysfs.set("power/wakeup", "disabled");
    // KS6 is high in every sleep.
    rig.hold("26 after 6000 for 500");
    assert!(suspend(10));
    wait_for("the read", || rig.model.get("transfers").contains("43:"));
    input.expect_none(300);
    crate::keys::tap(&rig, &mut input, 26);
}

// Marks: spi sanitizers kernels
#[test]
fn unbinding_leaves_the_chip_dark_asleep_and_in_reset() {
    let rig = Rig::new(chip("lc75853").wired("onnn,ports = <2>;").reset());
    rig.sysfs.set("ports", "1-2");
    rig.sends("segments", toyota::SEGMENTS);
    driver().set("unbind", device());
    let last = [
        "42: 00 00 00 00 00 80 18",
        toyota::ASLEEP[1],
        toyota::ASLEEP[2],
    ];
    assert_eq!(rig.model.take_transfers(), last);
    assert_eq!(rig.model.get("running"), "0");
}

const SUPPLIES: &str = r#"
    vdd: vdd { compatible = "regulator-fixed"; regulator-name = "vdd"; };
    vlcd: vlcd { compatible = "regulator-fixed"; regulator-name = "vlcd"; };"#;

/// `tests/system/gpio-trace.sh` shows their order.
#[test]
fn supplies_are_in_use_while_the_driver_is_bound() {
    let chip = toyota().with("vdd-supply = <&vdd>; vlcd-supply = <&vlcd>;");
    let _rig = Rig::on(chip.bus().fed_by(SUPPLIES));
    let users = || {
        ["vdd", "vlcd"].map(|name| {
            let class = Dir::new(format!("/sys/devices/platform/{name}/regulator"));
            class.join(&class.names("regulator")[0]).number("num_users")
        })
    };
    let bound = users();
    driver().set("unbind", device());
    assert_eq!(bound, users().map(|others| others + 1));
}

// Marks: spi sanitizers kernels
#[test]
fn a_regulator_that_is_unbound_takes_the_bus_with_it() {
    let chip = toyota().with("vdd-supply = <&vdd>; vlcd-supply = <&vlcd>;");
    let rig = Rig::on(chip.bus().fed_by(SUPPLIES));
    let regulators = Dir::new("/sys/bus/platform/drivers/reg-fixed-voltage");
    regulators.set("unbind", "vdd");
    assert!(!driver().has(&device()));
    regulators.set("bind", "vdd");
    // The driver core may have done this already.
    let _ = driver().try_set("bind", device());
    rig.board.wait_until_bound(&device());
}

#[test]
fn a_held_key_that_may_wake_the_system_ends_a_suspend_at_once() {
    let rig = Rig::new(toyota().with("wakeup-source;"));
    let mut input = rig.input();
    rig.hold(25);
    input.expect(&[25], true);
    let clock = Dir::new("/sys/class/rtc/rtc0");
    clock.set("wakealarm", "+60");
    let ended = Dir::new("/sys/power").try_set("state", "freeze");
    let alarm = clock.get("wakealarm");
    clock.set("wakealarm", 0);
    assert!(
        matches!(ended, Ok(()) | Err(Errno::EBUSY)) && !alarm.is_empty(),
        "{ended:?}"
    );
}
