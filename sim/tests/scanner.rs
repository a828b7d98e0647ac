// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! The key state machine against the model.

use crate::common::driver::Driver;
use crate::common::*;
use ccb_protocol::chip::Chip;
use ccb_protocol::chips::*;
use ccb_protocol::config::{Config, Wiring};
use ccb_protocol::list::Mask;
use ccb_protocol::setting::Setting;
use ccb_sim::model::Flaws;

fn driver(chip: &'static Chip, change: impl FnOnce(&mut Wiring<'_>)) -> Driver {
    Driver::new(wired(chip, change))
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

/// A second key forces the gap that must not be taken for a release.
fn check_timing(config: Config, real_hz: u32) {
    let chip = config.chip();
    let scan_ns = u64::from(chip.keys.as_ref().unwrap().periods) * 1000 * MS / u64::from(real_hz);
    for (flaws, scans_to_press) in [(Flaws::default(), 1), (Flaws::HARSH, 2)] {
        // The second key comes at each place in the chip's scan.
        for phase_ms in 0..scan_ns / MS {
            let mut driver = Driver::with_flaws(config.clone(), flaws);
            driver.model().set_oscillator_hz(real_hz);
            let pressed_ns = driver.now_ns();
            driver.hold("25", 4 * scan_ns / MS + phase_ms);
            driver.hold("25,30", 5 * scan_ns / MS);
            let released_ns = driver.now_ns();
            driver.hold("", 200);

            let case = format!("{} at {real_hz} Hz, {phase_ms} ms on", chip.part);
            assert_eq!(driver.reported(), ["25", "25,30", ""], "{case}");
            let press_ns = driver.changes[0].0 - pressed_ns;
            assert!(press_ns < scans_to_press * scan_ns + MS, "{case}");
            let release_ns = driver.changes[2].0 - released_ns;
            assert!(release_ns < scan_ns * 13 / 4 + 2 * MS, "{case}");
        }
    }
}

#[test]
fn chords_are_right_and_a_release_takes_3_25_scans_from_19_to_100_khz() {
    for chip in chips_with_keys() {
        for hz in [19_000, 26_000, 38_000, 50_000, 76_000, 100_000] {
            check_timing(plain(chip), hz);
        }
    }
}

#[test]
fn a_run_of_short_taps_does_not_slow_the_release() {
    let mut driver = Driver::with_flaws(plain(&LC75853), Flaws::default());
    driver.hold("25", 100);
    driver.hold("", 100);
    for _ in 0..20 {
        // One scan of 16 ms and no second, and then just over the 53 ms of a release.
        driver.hold("25", 18);
        assert_eq!(driver.scanner.held(), Mask::only(25));
        driver.hold("", 55);
        assert_eq!(driver.scanner.held(), Mask::NONE);
    }
}

#[test]
fn a_wrongly_stated_oscillator_does_no_harm() {
    for (stated_hz, real_hz) in [(76_000, 19_000), (19_000, 76_000)] {
        let config = wired(&LC75853, |wiring| wiring.oscillator_hz = Some(stated_hz));
        check_timing(config, real_hz);
    }
}

#[test]
fn the_scan_time_follows_an_oscillator_that_slows_down() {
    let mut driver = driver(&LC75853, |_| {});
    for khz in (19..=100).rev() {
        driver.model().set_oscillator_hz(khz * 1000);
        driver.hold(["25", "25,30"][khz as usize % 2], 600);
    }
    assert!(driver.changes.iter().all(|(_, held)| held.contains(25)));
}

#[test]
fn a_request_from_before_the_scanner_watched_is_not_reported() {
    for (keys_now, reported) in [("", &[][..]), ("7", &["7"])] {
        let mut driver = driver(&LC75853, |_| {});
        for (list, ms) in [("25", 100), (keys_now, 60_000)] {
            let now_ns = driver.now_ns();
            driver.model().set_keys(keys(list), now_ns);
            driver.bus.pins.bench.now_ns += ms * MS;
        }
        driver.scanner.restart();
        driver.run(200 * MS);
        assert_eq!(driver.reported(), reported);
        assert_eq!(driver.scanner.rejects().count, 0);
    }
}

#[test]
fn the_lc75852_keeps_a_key_that_was_pressed_in_sleep_and_held_through_waking() {
    let mut driver = driver(&LC75852, |_| {});
    driver.update(|state| state.settings[Setting::Sleep] = 1);
    driver.hold("26", 100);
    driver.update(|state| state.settings[Setting::Sleep] = 0);
    driver.hold("26", 2_000);
    assert!(driver.scanner.sleep_ack());
    driver.hold("", 100);
    assert_eq!(driver.reported(), ["26", ""]);
}

#[test]
fn without_the_ghost_filter_three_corners_give_the_fourth() {
    let mut driver = driver(&LC75853, |_| {});
    driver.hold("1-2,6", 100);
    assert_eq!(driver.reported(), ["1-2,6-7"]);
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
        driver.hold("", 70);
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
        let takes_sa_at_the_press = chip.name == LC75852.name;
        assert_eq!(driver.scanner.sleep_ack(), takes_sa_at_the_press);
        assert_eq!(driver.reported(), ["21"], "{}", chip.part);
        driver.hold("", 200);
        driver.hold("21", 100);
        assert!(!driver.scanner.sleep_ack());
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

/// Three keys at most, and the fourth corner if they are three of a rectangle.
fn with_ghost(chord: Mask) -> Mask {
    let place = |kd: u16| ((kd - 1) / 5, (kd - 1) % 5);
    let mut closed = chord;
    for (row, column) in chord.iter().map(place) {
        for beside in chord.iter().map(place).filter(|key| key.0 == row) {
            for above in chord.iter().map(place).filter(|key| key.1 == column) {
                closed.set(5 * above.0 + beside.1 + 1, true);
            }
        }
    }
    closed
}

#[test]
fn random_presses_and_chords_are_neither_lost_doubled_nor_stuck() {
    let mut rng = fastrand::Rng::with_seed(1);
    for chip in chips_with_keys() {
        let scan = chip.keys.as_ref().unwrap();
        let real_hz = rng.u32(19_000..=100_000);
        let mut driver = driver(chip, |_| {});
        driver.model().set_oscillator_hz(real_hz);
        let settled_ms = 5 * scan.scan_ns(real_hz) / MS;
        let mut expected = vec![String::new()];
        for step in 0..100 {
            let chord = (0..rng.u8(..4)).fold(0, |mask, _| mask | (1 << rng.u8(..30)));
            expected.push(with_ghost(Mask(chord)).to_string());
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
