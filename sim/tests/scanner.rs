// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! The key state machine against the model.

mod common;

use ccb_protocol::chip::Chip;
use ccb_protocol::chips::*;
use ccb_protocol::config::{Config, Wiring};
use ccb_protocol::list::Mask;
use ccb_protocol::setting::Setting;
use common::driver::Driver;
use common::*;

fn driver(chip: &'static Chip, change: impl FnOnce(&mut Wiring<'_>)) -> Driver {
    let mut wiring = Wiring::default();
    change(&mut wiring);
    Driver::new(Config::new(chip, &wiring).unwrap())
}

#[test]
fn each_of_the_30_keys_gives_one_press_and_one_release() {
    let mut driver = driver(&LC75853, |_| {});
    for kd in 1..=30 {
        driver.changes.clear();
        driver.hold(&kd.to_string(), 100);
        driver.hold("", 100);
        assert_eq!(driver.reported(), [kd.to_string(), String::new()]);
    }
    assert_eq!(driver.model().violations(), (0, None));
    assert_eq!(driver.scanner.deadline_ns(), None);
}

/// A second key forces the two-scan gap that must not be taken for a release.
fn check_timing(chip: &'static Chip, stated_hz: Option<u32>, real_hz: u32) {
    let scan = chip.keys.as_ref().unwrap();
    let scan_ns = |hz: u32| u64::from(scan.periods) * 1_000_000_000 / u64::from(hz);
    let mut driver = driver(chip, |wiring| wiring.oscillator_hz = stated_hz);
    driver.model().set_oscillator_hz(real_hz);
    let pressed_ns = driver.now_ns();
    driver.hold("25", 100);
    driver.hold("25,30", 150);
    let released_ns = driver.now_ns();
    driver.hold("", 150);

    let case = format!("{} at {real_hz} Hz", chip.part);
    assert_eq!(driver.reported(), ["25", "25,30", ""], "{case}");
    assert!(
        driver.changes[0].0 - pressed_ns < scan_ns(real_hz) + MS,
        "{case}"
    );
    let limit_ns = scan_ns(stated_hz.unwrap_or(scan.typical_hz)) * 26 / 10;
    assert!(driver.changes[2].0 - released_ns < limit_ns, "{case}");
}

#[test]
fn a_release_comes_within_2_6_scans_across_the_stated_oscillator_range() {
    for chip in chips_with_keys() {
        let range = chip.keys.as_ref().unwrap().range_hz();
        for hz in range.clone().step_by(9_500).chain([*range.end()]) {
            check_timing(chip, Some(hz), hz);
        }
    }
}

#[test]
fn an_unstated_oscillator_may_be_20_percent_off() {
    for chip in chips_with_keys() {
        for percent in [80, 100, 120] {
            check_timing(
                chip,
                None,
                chip.keys.as_ref().unwrap().typical_hz / 100 * percent,
            );
        }
    }
}

#[test]
fn a_chord_is_followed_key_by_key() {
    let mut driver = driver(&LC75853, |_| {});
    let steps = ["1", "1,30", "1,12,30", "12,30", "12", "7", ""];
    steps.iter().for_each(|keys| driver.hold(keys, 70));
    assert_eq!(driver.reported(), steps);
}

#[test]
fn a_held_key_does_not_flicker_under_continuous_writes() {
    for chip in [&LC75808, &LC75852, &LC75853] {
        let mut driver = driver(chip, |_| {});
        driver.keeps_writing = true;
        driver.hold("25", 200);
        driver.hold("", 50);
        assert_eq!(driver.reported(), ["25", ""]);
        assert!(driver.bus.pins.transfers > 500);
        assert_eq!(driver.model().violations(), (0, None));
    }
}

#[test]
fn a_held_key_does_not_flicker_when_the_driver_runs_late() {
    let mut driver = driver(&LC75853, |_| {});
    driver.hold("25", 50);
    driver.bus.pins.bench.now_ns += 5_000 * MS;
    driver.hold("25", 50);
    assert_eq!(driver.reported(), ["25"]);
}

#[test]
fn the_ghost_filter_ignores_three_keys_and_keeps_those_held_before() {
    let mut driver = driver(&LC75853, |wiring| wiring.ghost_filter = true);
    for keys in ["1-2", "1-2,6-7", "1-2,6", "6", "", "1-3", ""] {
        driver.hold(keys, 100);
    }
    assert_eq!(driver.reported(), ["1-2", "6", ""]);
}

#[test]
fn rows_that_do_not_scan_give_no_keys() {
    for chip in chips_with_keys() {
        let mut driver = driver(chip, |wiring| wiring.key_rows = Some(4));
        driver.hold("10", 100);
        driver.hold("10-11", 100);
        assert_eq!(driver.reported(), ["11"], "{}", chip.part);
    }
}

#[test]
fn in_sleep_the_wake_rows_work_and_sa_is_reported() {
    for chip in chips_with_keys() {
        let mut driver = driver(chip, |_| {});
        driver.run(500 * MS);
        driver.update(|state| {
            state.settings[Setting::Sleep] = 1;
            state.settings[Setting::WakeRows] = 0b11_0000;
        });
        driver.hold("20", 100);
        driver.hold("21", 100);
        assert!(driver.scanner.sleep_ack());
        driver.update(|state| state.settings[Setting::Sleep] = 0);
        driver.hold("21", 100);
        assert!(!driver.scanner.sleep_ack());
        assert_eq!(driver.reported(), ["21"], "{}", chip.part);
    }
}

#[test]
fn turning_the_key_scan_off_releases_a_held_key() {
    let mut driver = driver(&LC75857, |_| {});
    for on in [1, 0, 1] {
        driver.update(|state| state.settings[Setting::KeyScan] = on);
        driver.hold("25", 100);
    }
    assert_eq!(driver.reported(), ["25", "", "25"]);
}

#[test]
fn random_presses_and_chords_are_neither_lost_doubled_nor_stuck() {
    let mut rng = fastrand::Rng::with_seed(1);
    for chip in chips_with_keys() {
        let scan = chip.keys.as_ref().unwrap();
        let stated_hz = rng.u32(scan.range_hz());
        let real_hz = stated_hz / 100 * rng.u32(81..=120);
        let mut driver = driver(chip, |wiring| wiring.oscillator_hz = Some(stated_hz));
        driver.model().set_oscillator_hz(real_hz);
        let settled_ms = 3 * scan.scan_ns(stated_hz) / MS;
        let mut expected = vec![String::new()];
        for step in 0..100 {
            let chord = (0..rng.u8(..4)).fold(0, |mask, _| mask | (1 << rng.u8(..30)));
            expected.push(Mask(chord).to_string());
            driver.keeps_writing = step % 25 == 0;
            driver.hold(&Mask(chord).to_string(), settled_ms + rng.u64(1..40));
            // A driver may look at DO at any time.
            driver.service();
        }
        expected.dedup();
        assert_eq!(
            driver.reported(),
            expected[1..],
            "{} at {real_hz} Hz",
            chip.part
        );
        assert_eq!(driver.model().violations(), (0, None));
    }
}
