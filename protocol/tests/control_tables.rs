// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! Every row of every control table, as bits on the wire.
//!
//! A row is device-tree properties, sysfs settings, and the bits in the datasheet's column order.

use crate::common::*;
use ccb_protocol::chip::Chip;
use ccb_protocol::chips::*;
use ccb_protocol::control::{Bit::*, Function};

type Row<'a> = (&'a str, &'a str, &'a str);

/// Checks the bits of one transfer from bit `start` on, both counted from 0.
#[track_caller]
fn check(chip: &'static Chip, transfer: usize, start: usize, rows: &[Row<'_>]) {
    for (properties, settings, expected) in rows {
        let mut rig = Rig::running(chip, properties);
        rig.set(settings);
        rig.refresh();
        let expected = expected.replace(' ', "");
        let sent = &rig.bus.pins.bits[transfer][start..start + expected.len()];
        assert_eq!(sent, expected, "{}: {properties} {settings}", chip.part);
    }
}

/// S0 S1, K0 K1, P0 P1, SC.
const LC75852_ROWS: &[Row<'_>] = &[
    ("", "", "00 00 00 0"),
    ("", "wake_rows=6", "00 00 00 0"),
    ("", "sleep=1 wake_rows=6", "01 00 00 0"),
    ("", "sleep=1 wake_rows=5-6", "10 00 00 0"),
    ("", "sleep=1 wake_rows=1-6", "11 00 00 0"),
    ("key-rows=6", "", "00 00 00 0"),
    ("key-rows=5", "", "00 01 00 0"),
    ("key-rows=4", "", "00 10 00 0"),
    ("ports=0", "", "00 00 00 0"),
    ("ports=2", "", "00 00 01 0"),
    ("ports=3", "", "00 00 10 0"),
    ("ports=4", "", "00 00 11 0"),
    ("", "blank=1", "00 00 00 1"),
];

#[test]
fn the_lc75852_sends_each_row_of_its_tables() {
    check(&LC75852, 0, 48, LC75852_ROWS);
}

#[test]
fn the_lc75853_and_its_relatives_send_those_rows_and_dr() {
    for (chip, start) in [(&LC75853, 46), (&LC75854, 46), (&LC75883, 62)] {
        check(chip, 0, start, LC75852_ROWS);
        let bias = [
            ("", "", "00 00 00 0 0"),
            ("bias=2", "", "00 00 00 0 1"),
            ("", "bias=2", "00 00 00 0 1"),
            ("bias=2", "bias=3", "00 00 00 0 0"),
        ];
        check(chip, 0, start, &bias);
    }
}

#[test]
fn the_lc75857_sends_each_row_of_its_tables() {
    // SP, KC0-2, KSC, K0 K1, P0-2, SC, DR, DT, FC0-2, OC.
    #[rustfmt::skip]
    let rows = [
        ("", "",                        "0 000 0 00 000 0 0 0 000 0"),
        ("", "sleep=1 wake_rows=1-6",   "1 000 0 00 000 0 0 0 000 0"),
        ("", "sleep=1 wake_rows=2-6",   "1 001 0 00 000 0 0 0 000 0"),
        ("", "sleep=1 wake_rows=3-6",   "1 010 0 00 000 0 0 0 000 0"),
        ("", "sleep=1 wake_rows=4-6",   "1 011 0 00 000 0 0 0 000 0"),
        ("", "sleep=1 wake_rows=5-6",   "1 100 0 00 000 0 0 0 000 0"),
        ("", "sleep=1 wake_rows=6",     "1 101 0 00 000 0 0 0 000 0"),
        ("", "sleep=1 wake_rows=none",  "1 110 0 00 000 0 0 0 000 0"),
        ("", "wake_rows=none",          "0 000 0 00 000 0 0 0 000 0"),
        ("", "key_scan=0",              "0 000 1 00 000 0 0 0 000 0"),
        ("key-rows=5", "",              "0 000 0 01 000 0 0 0 000 0"),
        ("key-rows=4", "",              "0 000 0 10 000 0 0 0 000 0"),
        ("key-rows=3", "",              "0 000 0 11 000 0 0 0 000 0"),
        ("ports=1", "",                 "0 000 0 00 001 0 0 0 000 0"),
        ("ports=2", "",                 "0 000 0 00 010 0 0 0 000 0"),
        ("ports=3", "",                 "0 000 0 00 011 0 0 0 000 0"),
        ("ports=4", "",                 "0 000 0 00 100 0 0 0 000 0"),
        ("", "blank=1",                 "0 000 0 00 000 1 0 0 000 0"),
        ("", "bias=2",                  "0 000 0 00 000 0 1 0 000 0"),
        ("duty=4", "",                  "0 000 0 00 000 0 0 0 000 0"),
        ("duty=3", "",                  "0 000 0 00 000 0 0 1 000 0"),
        ("", "frame_divider=768",       "0 000 0 00 000 0 0 0 000 0"),
        ("", "frame_divider=576",       "0 000 0 00 000 0 0 0 001 0"),
        ("", "frame_divider=384",       "0 000 0 00 000 0 0 0 010 0"),
        ("", "frame_divider=288",       "0 000 0 00 000 0 0 0 011 0"),
        ("", "frame_divider=192",       "0 000 0 00 000 0 0 0 100 0"),
        ("external-clock", "",          "0 000 0 00 000 0 0 0 000 1"),
    ];
    check(&LC75857, 0, 45, &rows);
}

#[test]
fn the_lc75808_sends_each_row_of_its_tables() {
    // KC1-6, PC1-4, CT0-3, CTC, SC, SP, DT1 DT2.
    #[rustfmt::skip]
    let rows = [
        ("", "",                                "111111 0000 0000 0 0 0 00"),
        ("key-rows=4", "",                      "001111 0000 0000 0 0 0 00"),
        ("key-rows=1", "",                      "000001 0000 0000 0 0 0 00"),
        ("", "sleep=1",                         "111111 0000 0000 0 0 1 00"),
        ("", "sleep=1 wake_rows=1-3",           "111000 0000 0000 0 0 1 00"),
        ("", "sleep=1 wake_rows=2,5",           "010010 0000 0000 0 0 1 00"),
        ("key-rows=4", "sleep=1 wake_rows=1,4", "000100 0000 0000 0 0 1 00"),
        ("", "ports=1",                         "111111 1000 0000 0 0 0 00"),
        ("", "ports=1-2",                       "111111 1100 0000 0 0 0 00"),
        ("", "ports=3",                         "111111 0010 0000 0 0 0 00"),
        ("", "ports=4",                         "111111 0001 0000 0 0 0 00"),
        ("", "contrast=off",                    "111111 0000 0000 0 0 0 00"),
        ("", "contrast=0",                      "111111 0000 0000 1 0 0 00"),
        ("", "contrast=1",                      "111111 0000 1000 1 0 0 00"),
        ("", "contrast=2",                      "111111 0000 0100 1 0 0 00"),
        ("", "contrast=3",                      "111111 0000 1100 1 0 0 00"),
        ("", "contrast=4",                      "111111 0000 0010 1 0 0 00"),
        ("", "contrast=5",                      "111111 0000 1010 1 0 0 00"),
        ("", "contrast=6",                      "111111 0000 0110 1 0 0 00"),
        ("", "contrast=7",                      "111111 0000 1110 1 0 0 00"),
        ("", "contrast=8",                      "111111 0000 0001 1 0 0 00"),
        ("", "contrast=9",                      "111111 0000 1001 1 0 0 00"),
        ("", "contrast=10",                     "111111 0000 0101 1 0 0 00"),
        ("", "blank=1",                         "111111 0000 0000 0 1 0 00"),
        ("duty=8", "",                          "111111 0000 0000 0 0 0 00"),
        ("duty=9", "",                          "111111 0000 0000 0 0 0 10"),
        ("duty=10", "",                         "111111 0000 0000 0 0 0 01"),
    ];
    check(&LC75808, 4, 0, &rows);
}

#[test]
fn the_lc75822_sends_its_duty_in_dp() {
    let rows = [("", "", "0"), ("duty=1", "", "0"), ("duty=2", "", "1")];
    check(&LC75822, 0, 53, &rows);
}

#[test]
fn the_lc75823_sends_dr_reversed_then_sc_and_bu() {
    let rows = [
        ("", "", "1 0 0"),
        ("", "bias=2", "0 0 0"),
        ("", "blank=1", "1 1 0"),
        ("", "sleep=1", "1 0 1"),
    ];
    check(&LC75823, 0, 156, &rows);
}

#[test]
fn the_lc75824_sends_each_row_of_its_tables() {
    // CU, P0-3, DR, SC, BU.
    let rows = [
        ("", "", "0 0000 0 0 0"),
        ("", "low_current=1", "1 0000 0 0 0"),
        ("ports=1", "", "0 0001 0 0 0"),
        ("ports=2", "", "0 0010 0 0 0"),
        ("ports=3", "", "0 0011 0 0 0"),
        ("ports=4", "", "0 0100 0 0 0"),
        ("ports=5", "", "0 0101 0 0 0"),
        ("ports=6", "", "0 0110 0 0 0"),
        ("ports=7", "", "0 0111 0 0 0"),
        ("ports=8", "", "0 1000 0 0 0"),
        ("ports=9", "", "0 1001 0 0 0"),
        ("ports=10", "", "0 1010 0 0 0"),
        ("ports=11", "", "0 1011 0 0 0"),
        ("ports=12", "", "0 1100 0 0 0"),
        ("", "bias=2", "0 0000 1 0 0"),
        ("", "blank=1", "0 0000 0 1 0"),
        ("", "sleep=1", "0 0000 0 0 1"),
    ];
    check(&LC75824, 0, 54, &rows);
}

#[test]
fn each_port_follows_the_display_bit_in_the_datasheet() {
    for (chip, properties, bits) in [
        (&LC75852, "ports=4", &[1, 3, 5, 7][..]),
        (&LC75853, "ports=4", &[1, 4, 7, 10]),
        (&LC75854, "ports=4", &[1, 5, 9, 13]),
        (&LC75857, "ports=4 duty=3", &[1, 4, 7, 10]),
        (&LC75857, "ports=4 duty=4", &[1, 5, 9, 13]),
        (&LC75883, "ports=4", &[1, 4, 7, 10]),
        (
            &LC75824,
            "ports=12",
            &[1, 5, 9, 13, 17, 21, 25, 29, 33, 37, 41, 45],
        ),
    ] {
        for (port, d) in (1..).zip(bits) {
            let expected = format!("{}1{}", "0".repeat(d - 1), "0".repeat(45 - d));
            check(
                chip,
                0,
                0,
                &[(properties, &format!("ports={port}"), &expected)],
            );
        }
    }
}

#[test]
fn k1_does_not_matter_once_k0_is_set() {
    for chip in [&LC75852, &LC75853, &LC75854, &LC75883] {
        let rows = chip.decode(Function::KeyRows, [K0, K1].into_iter().collect());
        assert_eq!(rows, Some(4));
    }
}

#[test]
fn patterns_that_the_datasheets_leave_out_are_undefined() {
    for (chip, function, ones) in [
        (&LC75857, Function::StandbyRows, &[KC0, KC1, KC2][..]),
        (&LC75857, Function::PortCount, &[P0, P2]),
        (&LC75857, Function::FrameDivider, &[FC0, FC1]),
        (&LC75808, Function::Duty, &[DT1, DT2]),
        (&LC75824, Function::PortCount, &[P0, P1, P3]),
    ] {
        let value = chip.decode(function, ones.iter().copied().collect());
        assert_eq!(value, None, "{ones:?}");
    }
}
