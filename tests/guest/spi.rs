// SPDX-License-Identifier: MIT

//! What only a bus on SPI does. With `CCB_TEST_BUS=spi`, the other modules show the rest.

use crate::{keys::tap, toyota};
use rig::{chip, load, meanwhile, sh, try_sh, wait_for, Board, Dir, Rig, Service};
use std::{fs::File, io::Write};

/// Another device, for spidev.
pub const NEIGHBOUR: &str =
    r#"other@1 { compatible = "rohm,dh2228fv"; reg = <1>; spi-max-frequency = <1000000>; };"#;
pub const NEIGHBOURS_NODE: &str = "/dev/spidev100.1";

#[test]
fn what_cannot_work_fails_the_probe_and_says_why() {
    let bus = |controller| toyota().bus().on_spi(controller);
    let odd = chip("ccb-lcd").wired(r#"onnn,frame-layout = "D1-8", "D9-20 1";"#);
    for (bus, why) in [
        (
            odd.bus().on_spi(""),
            "onnn,frame-layout: transfer 2 has 13 bits",
        ),
        (bus("").without("cs-gpios"), "CE must be a GPIO line"),
        (bus("").without("spi-cs-high"), "CE must be active high"),
        (bus("").with("spi-cpha;"), "the bus runs in mode 0"),
        (bus("").with("spi-lsb-first;"), "the bus runs in mode 0"),
        (bus("").with("spi-tx-bus-width = <0>;"), "has no MOSI"),
        (
            bus("").with("spi-rx-bus-width = <0>;"),
            "do-gpios: keys are read through MISO",
        ),
        (
            bus("").with("spi-max-frequency = <999>;"),
            "spi-max-frequency: 999 is outside",
        ),
        (
            bus("sim,own-messages;"),
            "cannot send an address with its chip select off",
        ),
        (
            bus("sim,needs-chip-select;"),
            "put CE on another line, in ce-gpios",
        ),
        (
            bus("sim,min-hz = <200000>;"),
            "keys are read at 100000 Hz, and the SPI controller goes no slower than 200000 Hz",
        ),
    ] {
        let mut board = Board::unchecked(&[bus]);
        // A chip select of the wrong polarity is a pulse of CE, before the driver has a say.
        board.allows_violations = why.contains("active high");
        board.log.expect(why);
        assert_eq!(Dir::new("/sys/class/auxdisplay").names(""), [""; 0]);
        assert_eq!(board.model(0, 0).get("transfers"), "");
    }
}

#[test]
fn with_no_line_for_its_request_do_is_polled_through_miso() {
    let rig = Rig::on(toyota().bus().on_spi("").without("do-gpios"));
    rig.board.log.expect("polling every 10 ms");
    let mut input = rig.input();
    for kd in [1, 25, 30] {
        tap(&rig, &mut input, kd);
    }
    rig.model.take_transfers();
    assert_eq!(rig.sends("segments", toyota::SEGMENTS), toyota::FRAME);
}

#[test]
fn a_neighbours_traffic_spoils_no_transfer_whoever_drives_ce() {
    let with_own_ce = toyota()
        .bus()
        .on_spi(&format!("sim,needs-chip-select; {NEIGHBOUR}"));
    let with_own_ce = with_own_ce
        .without("cs-gpios")
        .with("ce-gpios = <&sim0 0 0>;");
    for bus in [toyota().bus().on_spi(NEIGHBOUR), with_own_ce] {
        let rig = Rig::on(bus);
        let neighbour = File::create(NEIGHBOURS_NODE).unwrap();
        // To the chip, that looks like its own addresses.
        let chatter = || (&neighbour).write_all(&[0x42, 0xc2]).unwrap();
        let mut input = rig.input();
        meanwhile(&[&chatter], || {
            for _ in 0..20 {
                assert_eq!(rig.sends("segments", toyota::SEGMENTS), toyota::FRAME);
                rig.sends("segments", "");
            }
            tap(&rig, &mut input, 25);
        });
    }
}

#[test]
fn the_overlay_that_ccbctl_writes_probes() {
    load("ccb_panel");
    let (profile, lines) = (toyota::LABEL, "--gpio lines --ce 0 --do 3 --reset 4");
    let overlay = sh(&format!(
        "ccbctl overlay {profile} --no-base --spi block {lines}"
    ));
    let (_, nodes) = overlay.split_once("/plugin/;").unwrap();
    let board = Board::from_source(&format!(
        r#"/dts-v1/; /plugin/; &{{/}} {{ lines: lines {{
            compatible = "ccb-panel,sim"; gpio-controller; #gpio-cells = <2>; sim,harsh;
            chip {{ compatible = "onnn,lc75853"; reg = <0x42>; }};
            block: spi {{ sim,spi-bus = <7>; }};
        }}; }}; {nodes}"#
    ));
    board.wait_until_bound("spi7.0");
    let sysfs = Dir::new("/sys/class/auxdisplay/ccb0");
    sysfs.set("segments", toyota::SEGMENTS);
    let model = Dir::new("/sys/kernel/debug/ccb_panel_sim/42");
    assert_eq!(model.get("glass"), toyota::SEGMENTS);
    assert_eq!(sysfs.names("input").len(), 1);
}

#[test]
fn the_doctor_follows_a_bus_on_spi() {
    let _system_bus = Service::start_bus();
    let bus = |controller| toyota().bus().on_spi(controller);
    for (bus, finding) in [
        (bus(""), "the driver is bound to spi100.0"),
        (bus("").with("spi-cpol;"), "the probe of spi100.0 failed"),
        (
            bus(r#"status = "disabled";"#),
            "SPI controller spi, which has made no device",
        ),
    ] {
        let _board = Board::unchecked(&[bus]);
        wait_for(finding, || {
            let report = try_sh("ccbctl doctor").unwrap_or_else(|report| report);
            let words: Vec<_> = report.split_whitespace().collect();
            words.join(" ").contains(finding)
        });
    }
}
