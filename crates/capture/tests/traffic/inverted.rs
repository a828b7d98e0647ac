// SPDX-License-Identifier: MIT

//! Lines that were probed before an inverter.

use super::bench::*;
use super::outcome::*;
use crate::common::*;
use serde_json::json;

const NAMES: [&str; 4] = ["ce", "cl", "di", "do"];

#[test]
fn any_set_of_inverted_lines_is_named_and_gives_the_same_events() {
    for rests_high in [false, true] {
        let mut upright = Radio::new(rests_high);
        upright.frame(&FM).read(&[25], 32);
        let clean = json(upright.vcd());
        for set in 1..16 {
            let lines: Vec<_> = (0..4).filter(|line| (set >> line) & 1 != 0).collect();
            let mut radio = upright.clone();
            for &line in &lines {
                radio.bus.invert(line);
            }
            let report = json(radio.vcd());
            let names: Vec<_> = lines.iter().map(|&line| NAMES[line]).collect();
            assert_eq!(report["inverted"], json!(names), "rests high: {rests_high}");
            assert_eq!(report["events"], clean["events"]);
            assert_eq!(answer(&report), toyota_with(&[25]));
            assert_has(doubts(&report)[0], &names.join(", ").to_uppercase());
        }
    }
}

#[test]
fn the_text_marks_an_inverted_line_beside_its_channel() {
    let report = text(Radio::new(true).frame(&FM).bus.invert(DI).vcd(FINE_NS));
    assert_has(&report, "CL = 1 'D1', DI = 2 'D2' (inverted), no DO");
    assert_has(
        &report,
        "warning: DI is inverted, as if probed before an inverter\n",
    );
}

#[test]
fn an_unknown_chip_behind_inverters_gets_its_layout_and_a_doubt() {
    let mut radio = Radio::new(true);
    radio.frame(&["44: 01 00 00 00 00 00 00", "44: 02 00 00 00 00 00 80"]);
    let report = json(radio.bus.invert(CE).invert(CL).invert(DI).vcd(FINE_NS));
    assert_eq!(
        answer(&report)["panels"],
        json!([[0x44, null, ["D1-55 0", "D56-110 1"]]])
    );
    assert_eq!(report["inverted"], json!(["ce", "cl", "di"]));
    assert_has(doubts(&report)[0], "no known chip confirms");
}
