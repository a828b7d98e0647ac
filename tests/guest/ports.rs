// SPDX-License-Identifier: MIT

//! The output ports as a GPIO controller.
//!
//! Marks: spi sanitizers

use nix::errno::Errno;
use rig::{chip, wait_for, Bus, Dir, Rig};

fn with_ports(consumer: &str) -> Bus {
    let chip = chip("lc75853").wired("onnn,ports = <3>;");
    chip.with("gpio-controller; #gpio-cells = <2>;")
        .bus()
        .beside(consumer)
}

const BACKLIGHT: &str = r#"backlight {
    compatible = "gpio-leds";
    led { label = "backlight"; gpios = <&display0_0 1 0>; };
};"#;

fn backlight() -> Dir {
    let led = Dir::new("/sys/class/leds/backlight");
    wait_for("gpio-leds", || led.has("brightness"));
    led
}

#[test]
fn gpio_leds_runs_a_backlight_that_holds_through_sleep_and_writes() {
    let rig = Rig::on(with_ports(BACKLIGHT));
    backlight().set("brightness", 1);
    rig.model.settles("ports", "2");
    // P2 follows D4.
    assert_eq!(rig.model.take_transfers(), ["42: 08 00 00 00 00 00 04"]);
    for (name, value) in [
        ("segments", "1-126"),
        ("segments", ""),
        ("blank", "1"),
        ("sleep", "1"),
    ] {
        rig.sysfs.set(name, value);
        assert_eq!(rig.model.get("ports"), "2");
    }
    backlight().set("brightness", 0);
    rig.model.settles("ports", "");
}

#[test]
fn sysfs_cannot_change_a_port_that_a_consumer_holds() {
    let rig = Rig::on(with_ports(BACKLIGHT));
    backlight();
    assert_eq!(rig.sysfs.try_set("ports", "1-2"), Err(Errno::EBUSY));
    rig.sysfs.set("ports", "1,3");
    assert_eq!(rig.model.get("ports"), "1,3");
}

// Marks: spi sanitizers kernels
#[test]
fn a_regulator_switches_a_port() {
    let rig = Rig::on(with_ports(
        r#"lamp {
            compatible = "regulator-fixed"; regulator-name = "lamp";
            gpio = <&display0_0 2 0>; enable-active-high; regulator-always-on;
        };"#,
    ));
    rig.model.settles("ports", "3");
}

#[test]
fn a_port_held_from_userspace_outlives_the_driver_safely() {
    let rig = Rig::new(chip("lc75808"));
    let mut builder = gpiocdev::Request::builder();
    builder.on_chip(format!("/dev/{}", rig.sysfs.names("gpiochip")[0]));
    let line = builder
        .with_line(3)
        .as_output(true.into())
        .request()
        .unwrap();
    assert_eq!(rig.model.get("ports"), "4");
    crate::lifetime::driver().set("unbind", crate::lifetime::device());
    assert!(line.set_value(3, true.into()).is_err());
    assert_eq!(rig.model.get("ports"), "");
}
