// SPDX-License-Identifier: MIT

//! Naming the chip, or proposing a layout.

use crate::common::*;
use ccb_protocol::layout::Frame;
use ccb_protocol::segments::Segments;
use serde_json::json;

#[test]
fn every_chip_and_duty_is_named_from_blank_and_from_random_frames() {
    let mut rng = fastrand::Rng::with_seed(1);
    for config in every_layout() {
        let random = config.usable().iter().filter(|_| rng.bool()).collect();
        for display in [Segments::EMPTY, random] {
            let control = config.control(&config.default_settings());
            let mut trace = Trace::new(rng.bool());
            for transfer in config.layout().transfers() {
                let data = transfer.encode(&Frame { display, control });
                trace.write(&format!("{:02X}: {data}", config.address()));
            }
            let report = json(trace.vcd());
            let best = &report["devices"][0]["fits"][0];
            assert_eq!(best["chip"], config.chip().name);
            assert_eq!(best["duty"], json!(config.duty()));
            let lit: Vec<_> = display.iter().collect();
            assert_eq!(events(&report, "state", "segments"), json!([lit]));
        }
    }
}

#[test]
fn the_kenwood_control_transfer_shows_contrast_and_ports() {
    let report = text(Trace::new(false).write("42: BF 54 20").vcd());
    assert_has(&report, "contrast=5 wake_rows=1-6 ports=2 onnn,duty=8");
    assert_has(&report, "(transfer 1-4 not seen yet)");
}

/// Each is a first or control transfer, worked out by hand from the layout.
#[test]
fn the_chips_without_keys_show_their_control_bits() {
    let zeros = |count| " 00".repeat(count);
    for (write, part, state) in [
        (
            format!("41: 01{} E0 00", zeros(6)),
            "LC75826",
            "bias=2 ports=1 onnn,ports=1 onnn,external-clock=0 onnn,all-segment-pins=1",
        ),
        (
            format!("41:{} 05", zeros(8)),
            "LC75826",
            "blank=0 sleep=0 bias=3",
        ),
        (
            format!("85:{} 40 0D", zeros(14)),
            "LC75847 at 1/3",
            "contrast=5 frame_divider=192 onnn,duty=3",
        ),
        (
            format!("45:{} 80 18", zeros(8)),
            "LC75874",
            "blank=1 sleep=0 bias=2 ports=none onnn,ports=8",
        ),
        ("4B: 03 A0".into(), "LC75878", "contrast=off ports=1-2"),
    ] {
        let report = text(Trace::new(false).write(&write).vcd());
        assert_has(&report, &format!("chip: {part}"));
        assert_has(&report, state);
    }
}

#[test]
fn undefined_control_bits_are_named() {
    let report = text(Trace::new(false).write("41: 00 00 00 00 00 00 80 07").vcd());
    assert_has(&report, "undefined=P0,P1,P2,P3");
}

#[test]
fn two_chips_on_one_bus_are_told_apart_and_one_gets_the_glass() {
    let mut trace = Trace::new(false);
    for (a, b) in [("22", "08"), ("80", "80"), ("40", "40"), ("C0", "C0")] {
        trace.write(&format!("42: 00 00 00 00 00 00 {a}"));
        trace.write(&format!("41: 00 00 00 00 00 00 00 {b}"));
    }
    let report = json_with(trace.vcd(), wish("lc75824", None));
    assert_eq!(report["devices"][0]["fits"][0]["chip"], "lc75824");
    assert_eq!(report["devices"][1]["fits"][0]["chip"], "lc75854");
    assert_eq!(events(&report, "state", "address"), json!([0x42, 0x41]));
    assert_eq!(events(&report, "state", "glass"), json!([null, "+--+\n||"]));
}

#[test]
fn a_named_chip_goes_before_a_better_fit() {
    let report = json_with(Trace::toyota(true).vcd(), wish("lc75854", None));
    assert_eq!(report["devices"][0]["fits"][0]["chip"], "lc75854");
    assert_eq!(report["devices"][0]["fits"][1]["chip"], "lc75853");
}

#[test]
fn a_named_chip_that_fits_nothing_gets_a_warning_and_no_glass() {
    let report = json_with(Trace::toyota(true).vcd(), wish("lc75857", Some(3)));
    let warning = "no LC75857 at 1/3 duty fits any write";
    assert_eq!(report["warnings"], json!([warning]));
    assert_eq!(report["devices"][0]["fits"][0]["chip"], "lc75853");
    assert_eq!(events(&report, "state", "glass"), json!([null, null]));
}

#[test]
fn an_impossible_duty_is_refused_with_the_possible_ones() {
    let refusal = |chip| run(Trace::toyota(true).vcd(), &wish(chip, Some(5))).unwrap_err();
    assert_eq!(refusal("lc75808"), "--duty 5: the LC75808W takes 8 9 10");
    assert_eq!(refusal(""), "--duty 5: the chips take 1 2 3 4 8 9 10");
}

#[test]
fn an_unknown_chip_gets_a_skeleton_and_its_segments_by_it() {
    let frame = [
        "44: 01 00 00 00 00",
        "44: 02 00 00 00 80",
        "44: 00 00 00 00 40",
    ];
    let report = text(Trace::new(false).frame(&frame).frame(&frame).vcd());
    assert_has(&report, "no known chip fits");
    assert_has(&report, "reg = <0x44>;");
    let layout = r#"onnn,frame-layout = "D1-38 0 0", "D39-76 0 1", "D77-114 1 0";"#;
    assert_has(&report, layout);
    assert_has(&report, "segments: 1,40\n");
    assert_has(&report, "3 writes repeated");
}

#[test]
fn a_skeleton_of_one_transfer_has_no_ending() {
    let file = Trace::new(false)
        .frame(&["42: 01 02 03 40", "42: 01 02 03 20"])
        .vcd();
    assert_eq!(json(file)["devices"][0]["skeleton"], json!(["D1-32"]));
}

#[test]
fn a_transfer_too_long_for_the_notation_gets_no_skeleton() {
    let file = Trace::new(false)
        .write(&format!("44:{}", " 11".repeat(40)))
        .vcd();
    let report = json(file);
    assert_eq!(report["devices"][0]["skeleton"], json!(null));
    assert_eq!(events(&report, "write", "bits"), json!([320]));
}

#[test]
fn a_chip_named_as_a_layout_alone_gets_no_glass_of_another() {
    let report = json_with(Trace::toyota(true).vcd(), wish("ccb-lcd", Some(5)));
    assert_eq!(events(&report, "state", "glass"), json!([null, null]));
}
