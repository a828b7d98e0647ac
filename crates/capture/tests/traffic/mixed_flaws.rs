// SPDX-License-Identifier: MIT

//! Under any mix of ringing, skew, slow sampling and foreign traffic, the answer is right or comes
//! with a warning. The count of glitches is not taken as one.

use super::bench::*;
use super::outcome::*;
use crate::common::{CE, CL, DI, DO};
use ccb_capture::Focus;
use ccb_protocol::chips::{self, CCB_LCD};
use ccb_protocol::config::{Config, Wiring};
use ccb_protocol::layout::Frame;
use ccb_protocol::segments::Segments;
use fastrand::Rng;
use serde_json::{json, Value};
use std::ops::Range;

const CASES: u64 = 100;
/// Rare seeds, each of which takes one rule to be warned of or to come out right.
const HARD_SEEDS: [u64; 7] = [353, 992, 1291, 1388, 2288, 2345, 3582];
const UNKNOWN_LAYOUT: [&str; 2] = ["D1-63 0", "D64-126 1"];

/// How bad a bench is.
struct Flaws {
    sample_ns: Range<u64>,
    /// The most by which a probe is early or late.
    skew_ns: i64,
    /// The time between CE and the edges of CL beside it.
    ce_margin_ns: Range<u64>,
}

/// Twelve samples or more to a clock period, and every edge still in its order.
const MILD: Flaws = Flaws {
    sample_ns: 100..HALF_NS / 6,
    skew_ns: HALF_NS as i64 / 6,
    ce_margin_ns: HALF_NS / 2..2 * HALF_NS,
};

/// Down to fewer samples than edges.
const HARSH: Flaws = Flaws {
    sample_ns: HALF_NS / 8..HALF_NS * 5 / 4,
    skew_ns: HALF_NS as i64 / 2,
    ce_margin_ns: 0..2 * HALF_NS,
};

fn any_panel(rng: &mut Rng) -> Config {
    let names = ["lc75853", "lc75883", "lc75823", "unknown"];
    let Some(chip) = chips::find(rng.choice(names).unwrap()) else {
        let wiring = Wiring {
            address: Some(0x44),
            layout: &UNKNOWN_LAYOUT,
            ..Wiring::default()
        };
        return Config::new(&CCB_LCD, &wiring).unwrap();
    };
    Config::new(chip, &Wiring::default()).unwrap()
}

/// Has the radio show a picture and read a key among foreign traffic. Returns the right answer.
fn play(radio: &mut Radio, rng: &mut Rng) -> Value {
    let config = any_panel(rng);
    let foreign = |radio: &mut Radio, rng: &mut Rng| {
        let ce = [CE, TUNER_CE][rng.usize(..2)];
        match rng.u8(..4) {
            0 => _ = radio.tune(ce, rng.u8(..)),
            1 => _ = radio.set_volume(ce, rng.u8(..)),
            _ => {}
        }
    };
    let display: Segments = config.usable().iter().filter(|_| rng.bool()).collect();
    let control = config.control(&config.default_settings());
    foreign(radio, rng);
    radio.frame(&transfers(&config, &Frame { display, control }));
    foreign(radio, rng);
    let key = config.key_address().map(|_| rng.u64(1..=30));
    if let Some(key) = key {
        radio.read(&[key], rng.u64(32..=33));
    }
    let panel = match config.chip().address {
        Some(address) => json!([address, config.chip().name, null]),
        None => json!([config.address(), null, UNKNOWN_LAYOUT]),
    };
    json!({
        "panels": [panel],
        "states": [Value::from_iter(display.iter())],
        "keys": Value::from_iter(key.map(|key| json!({"key": key, "reads": 1}))),
    })
}

/// The right answer, and the report or refusal that a flawed capture gets.
fn case(seed: u64, flaws: &Flaws) -> (Value, Result<Value, String>) {
    let rng = &mut Rng::with_seed(seed);
    let mut radio = Radio::new(rng.bool());
    let mut margin = || rng.u64(flaws.ce_margin_ns.clone());
    (radio.ce_wait_ns, radio.ce_setup_ns, radio.ce_hold_ns) = (margin(), margin(), margin());
    let truth = play(&mut radio, rng);

    let sample_ns = rng.u64(flaws.sample_ns.clone());
    for line in [CE, DI, DO] {
        if rng.bool() {
            radio
                .bus
                .skew(line, rng.i64(-flaws.skew_ns..=flaws.skew_ns));
        }
    }
    for line in [CE, CL, DI, DO] {
        let share = [0.0, 0.0, 0.0, 0.002, 0.005, 0.05, 1.0][rng.usize(..7)];
        radio.bus.ring(line, sample_ns, |_| rng.f64() < share);
    }
    (truth, report(&radio.bus.vcd(sample_ns), &Focus::default()))
}

#[test]
fn mild_flaws_give_the_right_answer_and_no_doubt() {
    for seed in 0..CASES / 2 {
        let (truth, report) = case(seed, &MILD);
        let report = report.unwrap_or_else(|refusal| panic!("seed {seed}: {refusal}"));
        assert_eq!(answer(&report), truth, "seed {seed}");
        assert_eq!(doubts(&report), [""; 0], "seed {seed}");
    }
}

#[test]
fn harsh_flaws_give_the_right_answer_or_a_warning() {
    let (mut sure, mut wrong) = (0, 0);
    for seed in (0..CASES).chain(HARD_SEEDS) {
        let (truth, report) = case(seed, &HARSH);
        match report {
            Ok(report) if doubts(&report).is_empty() => {
                assert_eq!(answer(&report), truth, "seed {seed}");
                sure += 1;
            }
            Ok(report) => wrong += u64::from(answer(&report) != truth),
            Err(_) => wrong += 1,
        }
    }
    assert!(
        sure.min(wrong) > CASES / 10,
        "{sure} sure and {wrong} wrong test too little"
    );
}
