// SPDX-License-Identifier: MIT

//! A clean capture gives the JSON that it always has.
//!
//! The files in `released/` are what the library of commit 04af3e5 wrote for these captures, with
//! default options. They are never made again.

use super::bench::Radio;
use super::outcome::report;
use crate::common::*;
use ccb_capture::Focus;
use serde_json::Value;

#[track_caller]
fn assert_as_released(file: &str, released: &str) {
    let mut report = report(file, &Focus::default()).unwrap();
    // They were written with nothing to draw the glass.
    for event in report["events"].as_array_mut().unwrap() {
        event.get_mut("glass").map(Value::take);
    }
    assert_eq!(report, serde_json::from_str::<Value>(released).unwrap());
}

#[test]
fn a_known_chip_with_keys_is_reported_as_before() {
    let mut trace = Trace::toyota(true);
    trace.read(&[1, 30, 31], true).read(&[7], false);
    assert_as_released(&trace.logic2(), include_str!("released/keys.json"));
    let file = Radio::new(false).toyota().vcd();
    assert_as_released(&file, include_str!("released/rests-low.json"));
}

#[test]
fn a_capture_that_starts_in_a_transfer_is_reported_as_before() {
    let mut trace = Trace::new(false);
    trace.frame(&FM).frame(&FM).rows.drain(..60);
    assert_as_released(&trace.vcd(), include_str!("released/fragment.json"));
}

#[test]
fn two_panels_on_one_bus_are_reported_as_before() {
    let file = Radio::new(true)
        .frame(&FM)
        .frame(&["A2: 05 00 00 00 00 00 00"])
        .vcd();
    assert_as_released(&file, include_str!("released/two-panels.json"));
}

#[test]
fn an_unknown_chip_is_reported_as_before() {
    let transfer = |last| format!("42: 11 00 00 00 00 00 00 FF {last}");
    let file = Radio::new(true)
        .frame(&["00", "80", "40", "C0"].map(transfer))
        .vcd();
    assert_as_released(&file, include_str!("released/unknown.json"));
}
