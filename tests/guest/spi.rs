// SPDX-License-Identifier: MIT

//! What only a bus on SPI does. With `CCB_TEST_BUS=spi`, the other modules show the rest.
//!
//! Marks: sanitizers

use crate::{keys::tap, toyota};
use rig::{chip, doctor, load, meanwhile, sh, wait_for, Board, Dir, Rig, Service};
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
            "keys are read at 100000 Hz, and the SPI controller goes no slower than 200000 Hz; \
            use these pins as an onnn,ccb-gpio bus",
        ),
        (
            bus("sim,short-messages;"),
            "a transfer has 7 bytes after its address, and the SPI controller takes at most 6",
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

/// The clock is so low that even the slowest guest outruns it.
#[test]
fn a_controller_that_ignores_the_speed_is_refused_for_keys_and_warned_of_without() {
    let bus = toyota().bus().on_spi("sim,ignores-speed;");
    let bus = bus.with("spi-max-frequency = <1000>;");
    let board = Board::unchecked(&[bus.clone()]);
    board.log.expect("was asked for 1000 Hz and gives ");
    board
        .log
        .expect("which loses keys; try spi-max-frequency = <100000>, use these pins as");
    assert_eq!(Dir::new("/sys/class/auxdisplay").names(""), [""; 0]);
    drop(board);

    let rig = Rig::on(bus.without("do"));
    rig.board.log.expect("was asked for 1000 Hz and gives ");
    assert_eq!(rig.sends("segments", toyota::SEGMENTS), toyota::FRAME);
}

#[test]
fn the_kernels_spi_gpio_is_found_to_ignore_the_speed() {
    load("ccb_panel");
    sh("modprobe spi-gpio");
    let spi = r#"bitbang { compatible = "spi-gpio"; #address-cells = <1>; #size-cells = <0>;
        num-chipselects = <1>; sck-gpios = <&sim0 1 0>; mosi-gpios = <&sim0 2 0>; miso-gpios = <&sim0 3 0>;
        ccb@0 { compatible = "onnn,ccb-spi"; reg = <0>; #address-cells = <1>; #size-cells = <0>;
            spi-max-frequency = <1000>; ce-gpios = <&sim0 0 0>;
            display@42 { compatible = "onnn,lc75853"; reg = <0x42>; }; }; };"#;
    let mut board = Board::new(&[toyota().bus().flawless().undriven().beside(spi)]);
    // It does not keep the chip's timing either.
    board.allows_violations = true;
    board.log.expect("which loses keys");
}

#[test]
fn with_ce_on_its_own_line_the_address_is_a_message_of_its_own() {
    let rig = Rig::on(toyota().bus().on_spi("sim,short-messages;").own_ce());
    assert_eq!(rig.sends("segments", toyota::SEGMENTS), toyota::FRAME);
}

#[test]
fn mosi_is_made_to_rest_low_where_the_controller_offers_that() {
    const DI: u64 = 1 << 2;
    let rig = Rig::on(toyota().bus().on_spi("sim,mosi-idles-high;"));
    assert_eq!(rig.sends("segments", toyota::SEGMENTS), toyota::FRAME);
    assert_eq!(rig.model.number("levels") & DI, 0);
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
    let bus = toyota().bus().on_spi(NEIGHBOUR);
    for bus in [bus.clone(), bus.own_ce()] {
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
        wait_for(finding, || doctor().contains(finding));
    }
}
