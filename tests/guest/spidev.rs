// SPDX-License-Identifier: MIT

//! What only a `[[gpio]]` panel on spidev does. `dbus.rs` has what it shares with the others.

use crate::gpio_lines::{section, undriven};
use crate::spi::{NEIGHBOUR, NEIGHBOURS_NODE};
use crate::{dbus::Served, toyota};
use ccb_api::names::{KEYS, TEXT};
use rig::{doctor, try_sh, wait_for, Dir};

#[test]
fn keys_come_through_miso_alone() {
    let served = Served::on_spidev(
        toyota(),
        &format!("label = '{}'\ndo = 'MISO'", toyota::LABEL),
    );
    let mut signals = served.client.signals(KEYS);
    served.model.set("keys", 19);
    assert_eq!(signals.key(), "Pressed 19 fm");
    served.model.set("keys", "");
    while signals.key() != "Released 19 fm" {}
}

#[test]
fn the_panel_goes_and_returns_with_its_device() {
    let served = Served::on_spidev(toyota(), &format!("label = '{}'", toyota::LABEL));
    let driver = Dir::new("/sys/bus/spi/drivers/spidev");
    driver.set("unbind", "spi100.1");
    let waiting = format!("waiting for {NEIGHBOURS_NODE}");
    wait_for("the log", || {
        served.service.daemon.output().contains(&waiting)
    });
    driver.set("bind", "spi100.1");
    served.client.wait_for_panel();
    served.client.call(TEXT, "SetIcon", &("FM", true));
    assert_eq!(served.glass(), "104");
}

#[test]
fn a_controller_that_cannot_read_keys_says_so() {
    let lines = format!("gpiochip = 'sim-0'\nspi = '{NEIGHBOURS_NODE}'\nce = 0\ndo = 3");
    for (flaw, hz, why) in [
        (
            "sim,min-hz = <325000>;",
            500_000,
            "cannot go down to 100 kHz",
        ),
        // The guest itself is hardly faster than 100 kHz.
        ("sim,ignores-speed;", 1000, "runs faster than the 1 kHz"),
    ] {
        let mut board = undriven(toyota().bus().on_spi(&[flaw, NEIGHBOUR].concat()));
        board.allows_violations = flaw.contains("ignores");
        let served = Served::new(board, &section(&format!("{lines}\nclock-hz = {hz}")));
        for said in [served.service.daemon.output(), doctor()] {
            assert!(said.contains(&format!("{NEIGHBOURS_NODE} {why}")), "{said}");
        }
        served.client.call(TEXT, "SetIcon", &("FM", true));
        assert_eq!(served.glass(), "104");
    }
}

#[test]
fn a_faulty_section_stops_the_start_and_is_named() {
    let _board = Served::bare_lines(toyota());
    let odd = "chip = 'ccb-lcd'\naddress = 1\nframe-layout = ['D1-9']";
    for (settings, why) in [
        (
            "chip = 'lc75853'\nspi = '/dev/null'",
            "/dev/null is no SPI device",
        ),
        (
            "chip = 'lc75853'\nspi = '/dev/null'\ncl = 1",
            "spi takes the place of cl and di",
        ),
        ("chip = 'lc75853'\ncl = 1", "di is missing"),
        (
            &format!("{odd}\nspi = '/dev/null'"),
            "transfer 1 has 9 bits",
        ),
    ] {
        let section = format!("[[gpio]]\ngpiochip = 'sim-0'\nce = 0\n{settings}");
        std::fs::write("/tmp/spidev.toml", section).unwrap();
        let said = try_sh("ccb-paneld --config /tmp/spidev.toml").unwrap_err();
        assert!(said.contains(why), "{said}");
    }
}
