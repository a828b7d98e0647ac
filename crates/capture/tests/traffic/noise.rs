// SPDX-License-Identifier: MIT

//! Ringing, edges that share a sample, damaged transfers and slow sampling.

use super::bench::*;
use super::outcome::*;
use crate::common::*;
use ccb_capture::Options;
use serde_json::json;

/// The numbers of CL's edges in [`Radio::toyota`].
const IN_ADDRESS: usize = 5;
const IN_WRITE: usize = 60;
const IN_READ: usize = 3 * 128 + 16 + 21;

fn toyota(rests_high: bool) -> Radio {
    Radio::new(rests_high).toyota().clone()
}

#[test]
fn ringing_on_the_clock_is_dropped_and_counted_wherever_it_is() {
    let places: [fn(usize) -> bool; 5] = [
        |edge| edge == IN_ADDRESS,
        |edge| edge == IN_READ,
        |edge| edge == IN_READ + 1,
        |edge| edge % 128 == IN_WRITE,
        |_| true,
    ];
    for rests_high in [false, true] {
        let clean = json(toyota(rests_high).vcd());
        assert_surely_toyota(&clean);
        for place in places {
            let mut radio = toyota(rests_high);
            let rings = radio.bus.ring(CL, FINE_NS, place);
            let report = json(radio.vcd());
            assert_surely_toyota(&report);
            assert_eq!(report["events"], clean["events"]);
            assert_eq!(report["glitches"], rings);
            assert_has(&warnings(&report), &format!("dropped {rings} glitch"));
        }
    }
}

#[test]
fn spikes_on_every_line_are_dropped_and_counted() {
    let mut radio = toyota(true);
    let clock = radio.bus.edges(CL);
    radio.bus.spike(CL, clock[IN_WRITE] + HALF_NS / 2, FINE_NS);
    radio.bus.spike(CE, clock[IN_WRITE + 9], FINE_NS);
    radio.bus.spike(DI, clock[IN_WRITE + 21], FINE_NS);
    radio.bus.spike(DO, clock[IN_READ], FINE_NS);
    let report = json(radio.vcd());
    assert_surely_toyota(&report);
    assert_eq!(report["glitches"], 4);
}

#[test]
fn a_faster_chip_on_the_bus_is_not_taken_for_glitches() {
    let mut radio = Radio::new(true);
    radio.frame(&FM);
    let slow = radio.bus.now_ns;
    for step in 0..8 {
        radio.tune(CE, step);
    }
    // Stretches the tuner's part of the capture ten times.
    let stretch = |line: &str| match line.strip_prefix('#').and_then(|l| l.split_once(' ')) {
        Some((ns, rest)) => {
            let ns: u64 = ns.parse().unwrap();
            format!("#{} {rest}\n", ns + 9 * ns.saturating_sub(slow))
        }
        None => format!("{line}\n"),
    };
    let report = json(radio.vcd().lines().map(stretch).collect::<String>());
    assert_eq!(answer(&report), toyota_with(&[]));
    assert_eq!(report["warnings"], json!([]));
}

#[test]
fn ce_may_rise_in_the_sample_in_which_cl_falls() {
    let (mut high, mut low) = (Radio::new(true), Radio::new(false));
    (high.ce_setup_ns, low.ce_wait_ns) = (0, 0);
    for mut radio in [high, low] {
        assert_surely_toyota(&json(radio.toyota().vcd()));
    }
}

#[test]
fn ce_may_move_in_the_sample_in_which_cl_rises() {
    let mut radios = [true, true, false].map(Radio::new);
    radios[0].ce_wait_ns = 0;
    radios[1].ce_hold_ns = 0;
    radios[2].ce_setup_ns = 0;
    for mut radio in radios {
        let report = json(radio.toyota().vcd());
        assert_eq!(answer(&report), toyota_with(&[25]));
        assert_has(doubts(&report)[0], "same sample");
    }
}

#[test]
fn di_may_move_just_before_or_just_after_the_rise_that_shares_its_sample() {
    for (di_delay_ns, skew_ns) in [(HALF_NS - 1, 0), (0, 1 - HALF_NS as i64)] {
        let mut radio = Radio::new(true);
        radio.di_delay_ns = di_delay_ns;
        radio.bus.wait(FINE_NS / 2);
        radio.toyota().bus.skew(DI, skew_ns);
        let report = json(radio.vcd());
        assert_eq!(answer(&report), toyota_with(&[25]));
        assert_has(doubts(&report)[0], "same sample");
        assert_eq!(report["inverted"], json!(null));
    }
}

#[track_caller]
fn assert_no_key(file: String, damage: &str) {
    let options = flags("", "", "", "3");
    let report = json_with(&file, options.clone());
    assert_eq!(answer(&report), toyota_with(&[]));
    assert_eq!(events(&report, "read", "keys"), json!([null]));
    assert_eq!(events(&report, "read", "damage"), json!([damage]));
    assert_eq!(
        doubts(&report)[0],
        format!("no key is taken from 1 damaged read: {damage}")
    );
    assert!(!run(&file, &options).unwrap().contains("KD"));
}

#[test]
fn a_read_of_the_wrong_length_gives_no_key() {
    for (clocks, damage) in [
        (24, "it has fewer than 32 clocks"),
        (31, "it has fewer than 32 clocks"),
        (56, "it is as long as a write"),
    ] {
        let file = Radio::new(true).frame(&FM).read(&[17], clocks).vcd();
        assert_no_key(file, damage);
    }
    assert_surely_toyota(&json(Radio::new(true).frame(&FM).read(&[25], 40).vcd()));
}

#[test]
fn a_read_with_a_ring_too_wide_to_drop_gives_no_key() {
    let mut radio = toyota(true);
    radio.bus.ring(CL, HALF_NS / 3, |edge| edge == IN_READ);
    assert_no_key(radio.vcd(), "one of its clocks may be ringing");
}

#[test]
fn a_read_of_33_clocks_that_loses_one_between_samples_gives_no_key() {
    let mut radio = Radio::new(true);
    radio.di_delay_ns = 0;
    radio.frame(&FM).read(&[25], 33);
    let rise_ns = radio.bus.edges(CL)[IN_READ];
    let file = radio.bus.spike(CL, rise_ns, HALF_NS).vcd(HALF_NS);
    assert_no_key(file, "one of its clocks may be lost");
}

#[test]
fn a_read_whose_edges_are_out_of_order_gives_no_key() {
    let mut late_do = toyota(true);
    late_do.bus.skew(DO, HALF_NS as i64);
    assert_no_key(late_do.vcd(), "DO moves after CL has risen");
    let mut early_ce = Radio::new(false);
    early_ce.ce_wait_ns = 0;
    early_ce.toyota().bus.skew(CE, -(FINE_NS as i64));
    assert_no_key(early_ce.vcd(), "CE rises too close to a fall of CL");
}

#[test]
fn a_bit_that_comes_after_its_clock_is_warned_of() {
    let mut radio = Radio::new(false);
    radio.ce_setup_ns = FINE_NS;
    radio.frame(&["42: 01 00 00 00 00 00 00", FM[1], FM[2]]);
    let report = json(radio.bus.skew(DI, 2 * FINE_NS as i64).vcd(FINE_NS));
    assert_has(doubts(&report)[0], "DI moves just after CL rises");
}

#[test]
fn a_damaged_address_makes_no_device_and_no_state() {
    let mut radio = Radio::new(true);
    radio.frame(&[ASLEEP[0]]).toyota();
    radio.bus.ring(CL, HALF_NS / 3, |edge| edge == IN_ADDRESS);
    let report = json(radio.vcd());
    assert_eq!(answer(&report), toyota_with(&[25]));
    assert_eq!(report["devices"].as_array().unwrap().len(), 1);
    assert_has(doubts(&report)[0], "the address is damaged in 1 transfer");
}

#[test]
fn many_damaged_writes_name_the_nearest_chip_and_get_no_skeleton() {
    let sample_ns = HALF_NS / 3;
    let mut radio = Radio::new(true);
    radio.frame(&FM).frame(&FM);
    radio
        .bus
        .ring(CL, sample_ns, |edge| edge % 256 == IN_WRITE + 1);
    let file = radio.bus.vcd(sample_ns);
    let report = json(&file);
    assert_eq!(answer(&report)["panels"], json!([[0x42, null, null]]));
    assert_eq!(answer(&report)["states"], json!([]));
    assert_eq!(report["devices"][0]["nearest"]["writes"], 3);
    let text = text(&file);
    assert_has(&text, "nearest: LC75853N at 1/3 duty fits 3 of them");
    assert_has(&text, "the length looks damaged in 3 of 6 writes to 42");
    assert_has(&text, "last only 3 samples, so the sample rate is too low");
}

#[test]
fn the_least_gap_between_edges_is_not_taken_for_a_sample() {
    // Every gap is half a clock or more, and is sampled at about 24 MHz.
    let mut radio = Radio::new(true);
    radio.di_delay_ns = 0;
    let report = json(radio.frame(&FM).frame(&FM).frame(&["42: 00"]).bus.vcd(42));
    let misfit = "the LC75853N at 1/3 duty does not fit 1 of 7 writes to 42";
    assert_has(&warnings(&report), misfit);
    assert_eq!(doubts(&report).len(), 1, "{report}");
}

#[test]
fn a_faster_rate_is_advised_only_when_the_rate_is_the_cause() {
    let mut radio = toyota(true);
    assert_surely_toyota(&json(radio.bus.vcd(HALF_NS / 2)));
    let aliased = run(radio.bus.vcd(HALF_NS * 3 / 2), &Options::default());
    assert_has(
        &aliased.unwrap_or_else(|refusal| refusal),
        "too low; sample faster",
    );

    radio.bus.ring(CL, HALF_NS / 3, |edge| edge == IN_WRITE);
    let report = text(radio.vcd());
    assert_has(&report, "does not fit 1 of 6 writes to 42");
    assert!(!report.contains("sample faster"), "{report}");
}
