// SPDX-License-Identifier: MIT

//! The panel among a radio's other chips.

use super::bench::*;
use super::outcome::*;
use crate::common::*;
use serde_json::{json, Value};

/// A tuner and a volume chip on the enable `ce`, far busier than the panel.
fn radio(ce: usize) -> Radio {
    let mut radio = Radio::new(true);
    for step in 0..5 {
        radio.tune(ce, step).set_volume(ce, step);
    }
    radio.frame(&FM).tune(ce, 9).read(&[25], 32).tune(ce, 10);
    radio
}

fn of_devices(report: &Value, member: &str) -> Value {
    let devices = report["devices"].as_array().unwrap().iter();
    devices.map(|device| device[member].clone()).collect()
}

#[test]
fn the_panel_and_its_key_come_first_and_the_rest_are_other_devices() {
    let file = radio(CE).vcd();
    let report = json(&file);
    assert_surely_toyota(&report);
    assert_eq!(
        of_devices(&report, "address"),
        json!([0x42, 0x28, 0x29, 0x2a, 0x82])
    );
    assert_eq!(
        of_devices(&report, "skeleton"),
        json!([null, null, null, null, null])
    );
    let text = text(&file);
    assert_eq!(text.lines().nth(1), Some("address 42: 3 writes"));
    assert_has(&text, "\nother device at 28: 7 transfers\n");
    assert_has(&text, "29: 61 94 1B  other device");
}

#[test]
fn a_busier_tuner_on_its_own_enable_is_named_beside_the_panel() {
    let file = radio(TUNER_CE).vcd();
    let report = json(&file);
    assert_surely_toyota(&report);
    assert_eq!(report["other_enables"][0]["index"], TUNER_CE);
    let first = json!({"address": 0x28, "transfers": 7});
    assert_eq!(report["other_enables"][0]["addresses"][0], first);
    assert_has(
        &text(&file),
        "other device at 82, with its own CE = 4 'D4': 5 transfers",
    );
}

#[test]
fn a_picked_address_is_the_panel_on_whichever_enable_and_alone_in_the_timeline() {
    for ce in [CE, TUNER_CE] {
        let report = report(&radio(ce).vcd(), &at(0x82)).unwrap();
        assert_eq!(report["channels"]["ce"]["index"], ce);
        assert_eq!(answer(&report)["panels"], json!([[0x82, null, ["D1-32"]]]));
        assert_eq!(events(&report, "write", "address"), json!(vec![0x82; 5]));
        assert_eq!(events(&report, "read", "address"), json!([]));
    }
    let report = report(&radio(CE).vcd(), &at(0x42)).unwrap();
    assert_surely_toyota(&report);
    assert_eq!(events(&report, "read", "keys"), json!([[25]]));
}

#[test]
fn an_address_that_is_not_there_is_refused_with_those_that_are() {
    assert_eq!(
        report(&radio(TUNER_CE).vcd(), &at(0x41)).unwrap_err(),
        "--address 41: nothing is written to it; the capture has 42, 28, 29, 2A, 82"
    );
}

#[test]
fn an_unknown_panel_is_found_beside_a_busier_tuner_and_beside_a_known_panel() {
    let mut radio = Radio::new(true);
    radio.tune(TUNER_CE, 1).tune(TUNER_CE, 2);
    radio.frame(&["96: 01 00 00 00 00 00 00", "96: 02 00 00 00 00 00 80"]);
    let unknown = json!([0x96, null, ["D1-55 0", "D56-110 1"]]);
    assert_eq!(answer(&json(radio.vcd()))["panels"], json!([unknown]));
    let both = json!([[0x42, "lc75853", null], unknown]);
    assert_eq!(answer(&json(radio.frame(&FM).vcd()))["panels"], both);
}

#[test]
fn a_bus_with_no_panel_gets_no_layout() {
    let report = json(Radio::new(false).tune(CE, 1).set_volume(CE, 1).vcd());
    assert_eq!(answer(&report)["panels"], json!([]));
    assert_has(doubts(&report)[0], "no address looks like an LCD driver's");
}

#[test]
fn a_second_panel_on_its_own_enable_is_pointed_out_and_can_be_asked_for() {
    let mut radio = Radio::new(false);
    radio
        .toyota()
        .write_on(TUNER_CE, &format!("41:{} 10", " 00".repeat(19)));
    let report = json(radio.vcd());
    assert_eq!(answer(&report), toyota_with(&[25]));
    assert_has(doubts(&report)[0], "see it with --ce 4");
    let report = json_with(radio.vcd(), wish("lc75823", None));
    assert_eq!(answer(&report)["panels"], json!([[0x41, "lc75823", null]]));
}
