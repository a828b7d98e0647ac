// SPDX-License-Identifier: MIT

//! Other buses are refused as such, and an unknown CCB chip is not.

use super::bench::*;
use super::outcome::*;
use crate::common::*;
use ccb_capture::Options;
use fastrand::Rng;
use serde_json::json;

const SELECT: usize = 0;
const CLOCK: usize = 1;
const DATA: usize = 2;
const EXTRA: usize = 3;
const PAUSE_NS: u64 = 500_000;

/// Checks captures from several seeds, with the channels found and with them named.
#[track_caller]
fn assert_not_ccb(capture: impl Fn(&mut Rng) -> Signals) {
    let named = flags("0", "1", "2", "");
    for seed in 0..6 {
        let file = capture(&mut Rng::with_seed(seed)).vcd(FINE_NS);
        for options in [&Options::default(), &named] {
            match run(&file, options) {
                Ok(report) => panic!("seed {seed}:\n{report}"),
                Err(refusal) => assert!(refusal.starts_with("not CCB"), "{refusal}"),
            }
        }
    }
}

/// Bytes as displays and memories get them: many are all zeros or all ones.
fn payload(rng: &mut Rng, count: usize) -> Vec<u8> {
    let byte = |_| [0x00, 0xff, rng.u8(..)][rng.usize(..3)];
    (0..count).map(byte).collect()
}

fn shift(bus: &mut Signals, bytes: &[u8], rests_high: bool) {
    for bit in bits_of(bytes) {
        bus.set(CLOCK, false).set(DATA, bit).wait(HALF_NS);
        bus.set(CLOCK, true).wait(HALF_NS);
    }
    bus.set(CLOCK, rests_high).wait(HALF_NS);
}

/// Sends bytes while `select` is low.
fn message(bus: &mut Signals, select: usize, bytes: &[u8], rests_high: bool) {
    bus.set(select, false).wait(HALF_NS);
    shift(bus, bytes, rests_high);
    bus.set(select, true).wait(4 * HALF_NS);
}

#[test]
fn spi_is_not_ccb_with_its_select_either_way_round() {
    assert_not_ccb(|rng| {
        let rests_high = rng.bool();
        let mut bus = Signals::new(&[true, rests_high, false, true]);
        for _ in 0..8 {
            let count = rng.usize(1..9);
            let bytes = [vec![0x42], payload(rng, count)].concat();
            message(&mut bus, SELECT, &bytes, rests_high);
            bus.wait(PAUSE_NS);
        }
        if rng.bool() {
            bus.invert(SELECT);
        }
        bus
    });
}

#[test]
fn a_strobed_bus_with_a_stray_byte_between_two_pulses_is_not_ccb() {
    assert_not_ccb(|rng| {
        let mut bus = Signals::new(&[true, true, false]);
        for i in 0..9 {
            message(&mut bus, SELECT, &payload(rng, 5), true);
            if i % 4 == 1 {
                shift(&mut bus, &[0x41], true);
            }
        }
        bus.invert(SELECT).clone()
    });
}

#[test]
fn two_spi_devices_are_not_ccb_though_one_takes_a_byte_before_each_message_of_the_other() {
    assert_not_ccb(|rng| {
        let mut bus = Signals::new(&[true, false, false, true]);
        let latch = rng.u8(0x50..0x80);
        for _ in 0..6 {
            message(&mut bus, EXTRA, &[latch], false);
            message(&mut bus, SELECT, &payload(rng, 8), false);
            bus.wait(PAUSE_NS);
        }
        bus
    });
}

#[test]
fn an_spi_display_is_not_ccb_though_its_command_line_is_low_for_eight_clocks() {
    assert_not_ccb(|rng| {
        let has_select = rng.bool();
        let mut bus = Signals::new(&[true, false, false, has_select]);
        for _ in 0..3 {
            bus.set(EXTRA, false);
            for (command, count) in [(0x2a_u8, 4), (0x2b, 4), (0x2c, 8)] {
                message(&mut bus, SELECT, &[command.reverse_bits()], false);
                shift(&mut bus, &payload(rng, count), false);
            }
            bus.set(EXTRA, has_select)
                .wait(if has_select { HALF_NS } else { PAUSE_NS });
        }
        bus
    });
}

#[test]
fn tm16xx_is_not_ccb() {
    assert_not_ccb(|rng| {
        let mut bus = Signals::new(&[true; 4]);
        let strobes = rng.usize(1..=2);
        for &strobe in [SELECT, EXTRA][..strobes].repeat(2).iter() {
            message(&mut bus, strobe, &[0x40], true);
            let picture = [vec![0xc0], payload(rng, 16)].concat();
            message(&mut bus, strobe, &picture, true);
            message(&mut bus, strobe, &[0x8f], true);
            // Its key read starts with the LC75853N's address.
            message(&mut bus, strobe, &[0x42, 0, 0, 0x10, 0], true);
            bus.wait(PAUSE_NS);
        }
        bus
    });
}

#[test]
fn i2c_is_not_ccb_with_or_without_a_line_that_marks_its_messages() {
    assert_not_ccb(|rng| {
        let mut bus = Signals::new(&[false, true, true]);
        let is_marked = rng.bool();
        for _ in 0..6 {
            bus.set(SELECT, is_marked).set(DATA, false).wait(HALF_NS);
            for byte in [vec![0x42], payload(rng, 6)].concat() {
                for bit in bits_of(&[byte]).into_iter().rev().chain([false]) {
                    bus.set(CLOCK, false)
                        .wait(HALF_NS / 2)
                        .set(DATA, bit)
                        .wait(HALF_NS / 2);
                    bus.set(CLOCK, true).wait(HALF_NS);
                }
            }
            bus.set(DATA, true).set(SELECT, false).wait(PAUSE_NS);
        }
        bus
    });
}

#[test]
fn uarts_are_not_ccb_even_at_different_rates() {
    assert_not_ccb(|rng| {
        let mut bus = Signals::new(&[true; 3]);
        for (line, bit_ns, count) in [(0, 104_167, 12), (1, 8_681, 150), (2, 17_361, 75)] {
            bus.now_ns = rng.u64(1000..100_000);
            for _ in 0..count {
                let frame = [
                    vec![false],
                    bits_of(&[rng.alphanumeric() as u8]),
                    vec![true],
                ];
                for bit in frame.concat() {
                    bus.set(line, bit).wait(bit_ns);
                }
            }
        }
        bus
    });
}

#[test]
fn an_hd44780_is_not_ccb_though_eight_commands_come_before_its_text() {
    assert_not_ccb(|rng| {
        let width = [4, 8][rng.usize(..2)];
        let mut bus = Signals::new(&vec![false; 2 + width]);
        let mut send = |is_text: bool, bytes: &[u8]| {
            for &byte in bytes {
                for bits in bits_of(&[byte]).chunks(width).rev() {
                    bus.set(SELECT, is_text);
                    for (line, &bit) in (DATA..).zip(bits) {
                        bus.set(line, bit);
                    }
                    bus.wait(HALF_NS).set(CLOCK, true).wait(HALF_NS);
                    bus.set(CLOCK, false).wait(40_000);
                }
            }
        };
        send(
            false,
            &[0x30, 0x30, 0x30, 0x38, 0x08, 0x01, 0x06, 0x0c][8 - width..],
        );
        for row in [0xc0, 0x80].into_iter().take(rng.usize(1..=2)) {
            send(
                true,
                &Vec::from_iter((0..16).map(|_| rng.alphanumeric() as u8)),
            );
            send(false, &[row]);
        }
        bus
    });
}

#[test]
fn a_counter_is_not_ccb_and_gets_no_advice_on_the_rate() {
    // The top bit of the last is high for just eight clocks of the lowest.
    for (bits, modulus) in [(8, 256), (7, 100), (6, 48)] {
        let mut bus = Signals::new(&vec![false; bits]);
        for count in (0..modulus).cycle().take(4 * modulus) {
            (0..bits).for_each(|bit| _ = bus.set(bit, (count >> bit) & 1 != 0));
            bus.wait(HALF_NS);
        }
        let refusal = refusal(bus.vcd(FINE_NS));
        assert!(refusal.starts_with("not CCB") && !refusal.contains("sample"));
    }
}

#[test]
fn two_steppers_are_not_ccb_though_one_turns_back_after_eight_steps() {
    assert_not_ccb(|rng| {
        let mut bus = Signals::new(&[false; 3]);
        let (turn, last) = (rng.u64(1..8), rng.u64(30..300));
        // The other motor's line is its direction, or its steps.
        let has_steps = rng.bool();
        for step in 0..=last {
            let other = [step >= turn, step % 3 == 1][usize::from(has_steps)];
            bus.set(SELECT, (8..last).contains(&step));
            bus.wait(PAUSE_NS / (step + 1)).set(DATA, other);
            bus.set(CLOCK, true).wait(HALF_NS).set(CLOCK, false);
            bus.set(DATA, other && !has_steps).wait(HALF_NS);
        }
        bus
    });
}

#[test]
fn an_unknown_ccb_chip_still_gets_its_layout() {
    for (address, bytes, layout) in [
        (0x40, 12, ["D1-95 0", "D96-190 1"]),
        (0x42, 10, ["D1-79 0", "D80-158 1"]),
        (0x96, 7, ["D1-55 0", "D56-110 1"]),
        (0x96, 5, ["D1-39 0", "D40-78 1"]),
    ] {
        let transfer = |last| format!("{address:02X}:{} {last}", " 5A".repeat(bytes - 1));
        let mut radio = Radio::new(bytes % 2 == 0);
        radio.frame(&[transfer("00"), transfer("80")]);
        let alone = radio.vcd();
        radio
            .tune(CE, 1)
            .set_volume(TUNER_CE, 2)
            .frame(&[transfer("00")]);
        for file in [alone, radio.vcd()] {
            let report = json(file);
            assert_eq!(answer(&report)["panels"], json!([[address, null, layout]]));
            assert_eq!(report["warnings"], json!([]));
        }
    }
}
