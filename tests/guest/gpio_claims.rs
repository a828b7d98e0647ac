// SPDX-License-Identifier: MIT

//! A `[[gpio]]` panel on a line that the device tree gives to another device.

use crate::gpio_lines::{section, undriven};
use crate::{dbus::Served, toyota};
use ccb_api::names::CONFIG_FILE;
use rig::{doctor, sh, try_sh, Board, Client, Dir, Service};

const LINES: &str = "gpiochip = 'sim-0'\nce = 0\ncl = 1\ndi = 2";
const CLAIM: &str = "belongs to /amplifier, by its mute-gpios";
const WITH_A_DRIVER: &str = "regulator-fixed";

/// No driver asks for the line, so the kernel calls it free, as it does a muxed pin on most boards.
fn board(compatible: &str) -> Board {
    let board = undriven(toyota().bus().beside(&format!(
        r#"amplifier {{ compatible = "{compatible}"; regulator-name = "amplifier"; mute-gpios = <&sim0 1 0>; }};"#
    )));
    if compatible == WITH_A_DRIVER {
        board.wait_until_bound("amplifier");
    }
    board
}

#[track_caller]
fn assert_doctor_names_it() {
    let report = doctor();
    assert!(report.contains("cl: line 1 of sim-0"), "{report}");
    assert!(report.contains(CLAIM), "{report}");
    try_sh("ccbctl doctor").unwrap_err();
}

#[test]
fn the_panel_waits_while_a_driver_has_that_device() {
    let board = board(WITH_A_DRIVER);
    let (service, client) = (Service::start(&section(LINES)), Client::new());
    service.daemon.await_output(CLAIM);
    assert_doctor_names_it();
    assert!(!client.sees_panel());
    assert_eq!(board.model(0, 0).number("edges"), 0);

    Dir::new("/sys/bus/platform/devices/amplifier/driver").set("unbind", "amplifier");
    client.wait_for_panel();
}

#[test]
fn a_device_with_no_driver_is_only_reported() {
    let served = Served::new(board("acme,amplifier"), &section(LINES));
    served.service.daemon.await_output(CLAIM);
    assert_doctor_names_it();
    sh("ccbctl segments 104");
    assert_eq!(served.glass(), "104");
}

#[test]
fn force_lines_takes_it_and_silences_the_doctor() {
    let config = section(LINES) + "force-lines = true";
    let served = Served::new(board(WITH_A_DRIVER), &config);
    sh("ccbctl segments 104 && ccbctl doctor");
    assert_eq!(served.glass(), "104");
}

#[test]
fn the_doctor_names_it_before_any_daemon_runs() {
    let (_board, _bus) = (board(WITH_A_DRIVER), Service::start_bus());
    std::fs::write(CONFIG_FILE, section(LINES)).unwrap();
    assert_doctor_names_it();
}
