// SPDX-License-Identifier: MIT

//! Hobbyists' programs, which reorder, repeat and leave out transfers, and set spare bits.

use super::bench::*;
use super::outcome::*;
use crate::common::*;
use ccb_capture::Focus;
use ccb_protocol::config::{Config, Wiring};
use ccb_protocol::layout::{Frame, Packet};
use fastrand::Rng;
use serde_json::{json, Value};

/// An LC75853N's transfers with D1, D44 and D87 lit. The LC75852's layout takes all three too.
const SKETCH: [&str; 3] = [
    "42: 01 00 00 00 00 00 00",
    "42: 02 00 00 00 00 00 80",
    "42: 04 00 00 00 00 00 40",
];

/// The sketch's transfers, by their numbers.
fn sketch(order: &str) -> String {
    let sent = order.bytes().map(|n| SKETCH[usize::from(n - b'1')]);
    Radio::new(true).frame(&Vec::from_iter(sent)).vcd()
}

#[test]
fn any_order_gives_the_chip_its_whole_frames_and_one_state() {
    // The other two orders are the layout's own, begun in mid-frame.
    for order in ["123", "132", "213", "321"] {
        let file = sketch(&order.repeat(3));
        let report = json(&file);
        assert_eq!(answer(&report)["states"], json!([[1, 44, 87]]), "{order}");
        assert_eq!(warnings(&report), "", "{order}");
        let written = profile(&file, &Focus::default()).unwrap();
        assert_has(
            &written,
            "LC75853N at 1/3 duty fits 9 of them, with 3 whole",
        );
    }
}

#[test]
fn chips_that_fit_alike_are_named_first_and_get_no_profile() {
    for (order, first, second) in [
        ("1212", "LC75852 at 1/2", "LC75853N at 1/3"),
        ("3212", "LC75852 at 1/2", "LC75853N at 1/3"),
        ("1231212", "LC75853N at 1/3", "LC75852 at 1/2"),
        ("1313", "LC75853N at 1/3", "LC75854 at 1/4"),
    ] {
        let (file, both) = (sketch(order), format!("the {first} duty and the {second}"));
        assert_has(doubts(&json(&file))[0], &both);
        assert_has(&text(&file), &format!("writes\n  unsure: {both}"));
        assert_has(&profile(&file, &Focus::default()).unwrap_err(), "--chip");
        assert_eq!(warnings(&json_with(&file, wish("lc75853", None))), "");
    }
}

#[test]
fn a_lamp_test_lights_every_segment_with_a_warning() {
    // The fourth transfer of an LC75824 has 48 display bits, and gets 52 like the others.
    let fill = |bits| ["00", "80", "40", "C0"].map(|end| format!("41:{bits} {end}"));
    let (dark, lit) = (fill(" 00 00 00 00 00 00 00"), fill(" FF FF FF FF FF FF 0F"));
    let mut radio = Radio::new(true);
    let always = radio.frame(&lit).vcd();
    for file in [&always, &radio.frame(&dark).frame(&dark).vcd()] {
        let report = json(file);
        assert_eq!(answer(&report)["panels"], json!([[0x41, "lc75824", null]]));
        assert_eq!(answer(&report)["states"][0], Value::from_iter(1..=204));
        assert_eq!(doubts(&report).len(), 1);
        assert_has(&warnings(&report), "1/4 duty are set in 1 write to 41");
    }
    let as_unknown = json_with(always, wish("ccb-lcd", None));
    assert_eq!(as_unknown["devices"][0]["skeleton"][3], "D187-248 1 1");
}

#[test]
fn a_lamp_test_is_no_sign_of_an_inverted_clock() {
    // At the clock's other edge, a write that follows a 1 goes to 85, and may fit an LC75847.
    let display = |end| format!("42:{} {end}", " 00".repeat(15));
    let mut sent = Vec::from(["1F", "DF", "9F", "1F", "9F", "5F"].map(display));
    sent.push("42: 3F 00 38".into());
    let report = json(Trace::new(true).frame(&sent).vcd());
    assert_eq!(report["inverted"], Value::Null);
    assert_eq!(answer(&report)["panels"], json!([[0x42, "lc75808", null]]));
}

/// The transfers of `frame`, with each run of spare bits set up to the bit `reach`.
fn with_spare_bits(config: &Config, frame: &Frame, reach: usize) -> Vec<String> {
    let ones = config.layout().to_string().replace("0*", "1*");
    let wiring = Wiring {
        duty: config.duty().map(u32::from),
        layout: &Vec::from_iter(ones.lines()),
        ..Wiring::default()
    };
    let filled = Config::new(config.chip(), &wiring).unwrap();
    let both = config.layout().transfers().zip(filled.layout().transfers());
    let both = both.map(|(plain, filled)| (plain.encode(frame), filled.encode(frame)));
    let mix = |(plain, filled): (Packet, Packet)| {
        let bits = (0..plain.len()).map(|i| plain.get(i) || (i < reach && filled.get(i)));
        format!("{:02X}: {}", config.address(), Packet::from_iter(bits))
    };
    both.map(mix).collect()
}

#[test]
fn any_order_repeats_and_spare_bits_give_the_right_chip_or_name_it_as_a_rival() {
    for (seed, config) in (0..).zip(every_layout().flat_map(|config| vec![config; 24])) {
        let rng = &mut Rng::with_seed(seed);
        let share = [0.0, 0.1, 0.5, 1.0][rng.usize(..4)];
        let lit = config.usable();
        let frame = Frame {
            display: lit.iter().filter(|_| rng.f64() < share).collect(),
            control: config.control(&config.default_settings()),
        };
        let reach = [0, 256, rng.usize(..160)][rng.usize(..3)];
        let all = with_spare_bits(&config, &frame, reach);
        let mut sent = vec![all.clone(); rng.usize(1..3)].concat();
        sent.extend((0..rng.u8(..4)).map(|_| all[rng.usize(..all.len())].clone()));
        rng.shuffle(&mut sent);

        let report = json(Trace::new(rng.bool()).frame(&sent).vcd());
        let (best, part) = (&report["devices"][0]["fits"][0], config.chip().part);
        if json!([best["part"], best["duty"]]) == json!([part, config.duty()]) {
            let states = events(&report, "state", "segments");
            let last = states.as_array().unwrap().last().unwrap();
            assert_eq!(*last, Value::from_iter(frame.display.iter()), "seed {seed}");
            let is_set = all != transfers(&config, &frame);
            assert_eq!(warnings(&report).contains("spare"), is_set, "seed {seed}");
        } else {
            let rivals = doubts(&report).first().map(|doubt| doubt.contains(part));
            assert_eq!(rivals, Some(true), "seed {seed}: {report}");
        }
    }
}
