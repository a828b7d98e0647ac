// SPDX-License-Identifier: MIT

//! The spellings of a `[[gpio]]` panel's lines, on one controller and on several.

use crate::{dbus::Served, toyota};
use ccb_api::names::{CONFIG_FILE, DISPLAY, KEYS};
use rig::{sh, try_sh, unload, Board, Bus, Process, Service};

pub fn section(lines: &str) -> String {
    format!("[[gpio]]\nlabel = '{}'\n{lines}\n", toyota::LABEL)
}

pub fn undriven(bus: Bus) -> Board {
    unload("ccb_panel");
    Board::new(&[bus.undriven()])
}

/// The board checks, as it goes, that no edge came out of order.
#[track_caller]
fn assert_works(bus: Bus, lines: &str) {
    let served = Served::new(undriven(bus), &section(lines));
    let lit = crate::numbers(toyota::SEGMENTS);
    let mut signals = served.client.signals(KEYS);
    served
        .client
        .call(DISPLAY, "SetSegments", &(lit, [0u16; 0].to_vec()));
    assert_eq!(served.glass(), toyota::SEGMENTS);
    served.model.set("keys", 25);
    assert_eq!(signals.key(), "Pressed 25 power");
}

#[test]
fn gpiochip_takes_a_label() {
    let bus = toyota().bus().bank("soc:bank@4", "");
    assert_works(
        bus,
        "gpiochip = 'soc:bank@4'\nce = 0\ncl = 1\ndi = 2\ndo = 3",
    );
}

#[test]
fn each_line_can_be_on_a_controller_of_its_own_and_inverted_in_any_spelling() {
    let long_name = "9J3 Switch HDMI CEC/7J1 Header Pin11";
    let bus = (toyota().bus().inverted())
        .bank("soc:bank@4", "")
        .bank("header", r#"gpio-line-names = "", "", "PIN_19";"#)
        .bank("gpio3", "")
        .bank(
            "far",
            &format!(r#"gpio-line-names = "", "", "", "", "{long_name}";"#),
        );
    assert_works(
        bus,
        &format!(
            "gpiochip = 'sim-0'\nce = 0\ncl = 'soc:bank@4:1'\ndi = 'pin_19'\ndo = 'GPIO3_A3'
            reset = '{long_name}'\ninverted = ['sim-0:0', 'soc:bank@4:1', 'header:2', 'gpio3:3', 'far:4']"
        ),
    );
}

#[test]
fn a_raspberry_pis_pins_need_no_line_names() {
    let bus = toyota().bus().bank("pinctrl-rp1", "");
    assert_works(
        bus,
        "ce = 'GPIO0'\ncl = 'GPIO1'\ndi = 'GPIO2'\ndo = 'GPIO3'",
    );
}

#[test]
fn bare_numbers_are_the_header_of_a_raspberry_pi_5() {
    let bus = toyota().bus().bank("pinctrl-rp1", "");
    assert_works(bus, "ce = 0\ncl = 1\ndi = 2\ndo = 3");
}

#[test]
fn allwinners_pins_are_found_by_their_controllers_compatibles() {
    let bus = (toyota().bus())
        .bank(
            "7022000.pinctrl",
            r#"compatible = "allwinner,sim-r-pinctrl";"#,
        )
        .bank(
            "300b000.pinctrl",
            r#"compatible = "allwinner,sim-pinctrl";"#,
        );
    assert_works(bus, "ce = 'PA0'\ncl = 'PL1'\ndi = 'PA2'\ndo = 'PL3'");
}

#[test]
fn a_link_to_a_controller_is_the_same_controller() {
    let board = undriven(toyota().bus().sim(r#"gpio-line-names = "CE";"#));
    let node = board.gpiochip(0);
    sh(&format!("ln -sf {node} /dev/gpiochip99"));
    let name = node.trim_start_matches("/dev/");
    let lines = format!("ce = 'CE'\ncl = '/dev/gpiochip99:1'\ndi = '{name}:2'");
    let served = Served::new(board, &section(&lines));
    sh("rm /dev/gpiochip99; ccbctl segments 104");
    assert_eq!(served.glass(), "104");
}

#[test]
fn an_inverted_number_that_is_no_line_still_loads() {
    let lines = "gpiochip = 'sim-0'\nce = 0\ncl = 1\ndi = 2\ninverted = [9]";
    let served = Served::new(undriven(toyota().bus()), &section(lines));
    let log = served.service.daemon.output();
    assert!(log.contains("inverted has 9, which is no line"), "{log}");
}

#[test]
fn a_fault_stops_the_start_and_is_named() {
    let names = r#"gpio-line-names = "TWICE";"#;
    let hog = "hog { gpio-hog; gpios = <4 0>; output-high; line-name = \"fan\"; };";
    let bus = toyota().bus().bank("left", names);
    let board = undriven(bus.bank("right", &format!("{names} {hog}")));
    let _bus = Service::start_bus();
    for (lines, causes) in [
        (
            "ce = 'TWICE'",
            &["ce: 'TWICE' is the name of both", "of left (", "of right ("][..],
        ),
        ("ce = 5", &["ce: sim-0 (/dev/gpiochip", "has no line 5"]),
        ("ce = 1", &["line 1 is used twice"]),
        ("ce = 'sim-0:1'", &["cl: line 1 of sim-0", "is ce too"]),
        (
            "ce = 'right:4'",
            &["ce: line 4 of right", "is in use by 'fan'"],
        ),
        ("ce = '/dev/null:0'", &["ce: cannot use /dev/null"]),
        (
            "ce = 'left:0'\ninverted = [0]",
            &["inverted: 0 is no line of the panel"],
        ),
        ("ce = 'absent:0'\nduty = 9", &["duty: 9 is not possible"]),
    ] {
        let config = section(&format!("gpiochip = 'sim-0'\ncl = 1\ndi = 2\n{lines}"));
        std::fs::write(CONFIG_FILE, config).unwrap();
        let mut daemon = Process::start("ccb-paneld");
        assert_eq!(daemon.wait().code(), Some(1), "{lines}");
        let log = daemon.output();
        assert!(log.contains("[[gpio]] number 1: "), "{log}");
        assert!(causes.iter().all(|cause| log.contains(cause)), "{log}");
    }
    assert_eq!(board.model(0, 0).take_transfers(), [""; 0]);

    let report = try_sh("ccbctl doctor").unwrap_err();
    assert!(report.contains("ccb-paneld is not running"), "{report}");
    assert!(!report.contains("module"), "{report}");
}
