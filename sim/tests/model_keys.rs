// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! The model's DO line.

use crate::common::banger::*;
use crate::common::*;
use ccb_protocol::bus::Line;
use ccb_protocol::chips::*;
use ccb_sim::model::Violation;

fn toyota(rests_high: bool) -> Banger {
    let mut chip = Banger::new(plain(&LC75853), rests_high);
    chip.write(&FM);
    chip
}

#[test]
fn kd25_reads_as_in_the_capture_with_33_clocks_and_cl_resting_high() {
    let mut chip = toyota(true);
    chip.hold("25");
    assert!(chip.requests_after(17_000));
    // The last two bits are undefined.
    assert_eq!(chip.read(33)[..31], bits("00 00 00 01")[..31]);
    chip.assert_clean();
}

#[test]
fn with_cl_resting_low_an_undefined_bit_comes_first() {
    for (key, bytes) in [
        ("1", "02 00 00 00"),
        ("20", "00 00 10 00"),
        ("25", "00 00 00 02"),
    ] {
        let mut chip = toyota(false);
        chip.hold(key);
        assert!(chip.requests_after(17_000));
        assert_eq!(chip.read(32)[1..], bits(bytes)[1..]);
        chip.assert_clean();
    }
}

#[test]
fn a_request_comes_after_615_or_800_periods_and_again_after_each_read() {
    let mut lc75852 = Banger::new(plain(&LC75852), false);
    lc75852.write(&["42: 00 00 00 00 00 00 00", "42: 00 00 00 00 00 00 80"]);
    // 615 / 38 kHz and 800 / 50 kHz.
    for (mut chip, scan_us) in [(toyota(false), 16_184), (lc75852, 16_000)] {
        chip.hold("25");
        for _ in 0..3 {
            assert!(!chip.requests_after(scan_us - 1));
            assert!(chip.requests_after(2));
            chip.read(32);
        }
    }
}

#[test]
fn keys_that_change_during_a_scan_take_two() {
    let mut chip = toyota(false);
    chip.hold("25");
    assert!(!chip.requests_after(8_000));
    chip.hold("12,25");
    assert!(!chip.requests_after(32_368 - 8_000 - 1));
    assert!(chip.requests_after(2));
}

#[test]
fn neither_a_release_nor_a_press_shorter_than_a_scan_is_reported() {
    let mut chip = toyota(false);
    chip.hold("25");
    assert!(!chip.requests_after(16_000));
    chip.hold("");
    assert!(!chip.requests_after(100_000));
    chip.hold("25");
    assert!(chip.requests_after(17_000));
    chip.read(32);
    chip.hold("");
    assert!(!chip.requests_after(100_000));
}

#[test]
fn do_is_high_during_a_write_and_the_request_survives_it() {
    let mut chip = toyota(false);
    chip.hold("25");
    assert!(chip.requests_after(17_000));
    let during = chip.transfer(&bits("42"), &bits(&FM[0][3..]));
    assert_eq!(during, [true; 56]);
    assert!(chip.requests_after(2));
}

#[test]
fn in_sleep_only_the_high_rows_answer_and_sa_is_set() {
    let mut chip = toyota(true);
    // S1 alone: KS6.
    chip.write(&["42: 00 00 00 00 00 80 00"]);
    chip.hold("25");
    assert!(!chip.requests_after(100_000));
    chip.hold("25-26");
    assert!(chip.requests_after(17_000));
    assert_eq!(chip.read(32)[..31], bits("00 00 00 42")[..31]);
}

#[test]
fn no_key_is_scanned_before_a_whole_frame_or_in_reset() {
    let mut chip = Banger::new(plain(&LC75853), false);
    chip.hold("25");
    chip.write(&FM[..2]);
    assert!(!chip.requests_after(100_000));
    chip.write(&FM[2..]);
    assert!(chip.requests_after(17_000));
    chip.set(Line::Reset(0), true);
    assert!(!chip.requests_after(100_000));
    assert_eq!(chip.read(32), [true; 32]);
}

#[test]
fn a_read_with_no_request_is_flagged_and_gives_garbage() {
    let mut chip = toyota(false);
    let first = chip.read(32);
    chip.assert_only(Violation::ReadWithoutRequest);
    assert_ne!(chip.read(32), first);
}

#[test]
fn a_read_of_the_wrong_length_is_flagged() {
    for clocks in [31, 34] {
        let mut chip = toyota(false);
        chip.hold("25");
        assert!(chip.requests_after(17_000));
        chip.read(clocks);
        chip.assert_only(Violation::Length);
    }
}

#[test]
fn do_is_not_valid_until_1500_ns_after_an_edge() {
    for (wait_ns, flagged) in [(1_499, Some(Violation::EarlySample)), (1_500, None)] {
        let mut chip = toyota(false);
        chip.hold("25");
        assert!(chip.requests_after(17_000));
        for bit in bits("43") {
            chip.clock(bit);
        }
        chip.set(Line::Ce, true);
        chip.clock(false);
        chip.model.sample(chip.now_ns + wait_ns);
        assert_eq!(chip.model.violations().1, flagged);
    }
}
