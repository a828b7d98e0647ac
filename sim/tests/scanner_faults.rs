// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! The key state machine with a bad DO line, or no faceplate.

use crate::common::driver::{Driver, Wire};
use crate::common::*;
use ccb_protocol::bus::{Bus, Clock};
use ccb_protocol::chips::LC75853;
use ccb_protocol::keys::Rejection;
use ccb_protocol::segments::Segments;
use ccb_protocol::setting::Setting;
use ccb_sim::model::Flaws;

fn holding_kd25() -> Driver {
    let mut driver = Driver::new(plain(&LC75853));
    driver.hold("25", 200);
    driver
}

#[test]
fn a_stuck_or_floating_do_releases_keys_invents_none_and_recovers() {
    let floating = (0..20).map(|seed| Wire::Floating(fastrand::Rng::with_seed(seed)));
    for wire in floating.chain([Wire::StuckLow]) {
        let mut driver = holding_kd25();
        driver.bus.pins.wire = wire;
        driver.hold("", 200);
        assert!(driver.scanner.is_faulty());

        let transfers = driver.bus.pins.transfers;
        driver.run(3_000 * MS);
        assert!(driver.scanner.is_faulty());
        assert!(driver.bus.pins.transfers - transfers <= 30);

        driver.bus.pins.wire = Wire::Sound;
        driver.run(400 * MS);
        assert!(!driver.scanner.is_faulty());
        driver.hold("3", 50);
        assert_eq!(driver.reported(), ["25", "", "3"]);
    }
}

#[test]
fn noise_is_no_key_on_a_bus_so_slow_that_the_chip_could_be_asking_again() {
    let mut driver = Driver::new(plain(&LC75853));
    driver.bus = Bus::new(driver.bus.pins, Clock::new(4_000, 160));
    driver.bus.pins.wire = Wire::Floating(fastrand::Rng::with_seed(1));
    let (healthy, before) = (driver.scanner.clone(), driver.bus.pins.transfers);
    for _ in 0..8_000 {
        driver.scanner = healthy.clone();
        driver.service();
    }
    assert!(
        driver.bus.pins.transfers - before >= 8,
        "noise made no reads"
    );
    assert_eq!(driver.reported(), [""; 0]);
}

#[test]
fn a_line_recovers_while_a_key_is_held() {
    let mut driver = holding_kd25();
    driver.bus.pins.wire = Wire::StuckLow;
    driver.run(200 * MS);
    driver.bus.pins.wire = Wire::Sound;
    driver.run(500 * MS);
    assert_eq!(driver.reported(), ["25", "", "25"]);
}

#[test]
fn one_spoilt_read_does_not_release_a_key() {
    let mut driver = holding_kd25();
    driver.bus.pins.wire = Wire::StuckLow;
    driver.service();
    driver.bus.pins.wire = Wire::Sound;
    driver.run(200 * MS);
    assert_eq!(driver.reported(), ["25"]);
}

#[test]
fn an_interrupt_storm_marks_the_line_faulty_and_a_slow_trickle_does_not() {
    for (gap_ns, faulty) in [(MS, true), (4 * MS, false)] {
        let mut driver = Driver::new(plain(&LC75853));
        (0..100).for_each(|i| driver.scanner.note_interrupt(i * gap_ns));
        assert_eq!(driver.scanner.is_faulty(), faulty);
    }
}

#[test]
fn a_faceplate_pulled_at_any_bit_of_a_read_releases_its_keys_and_invents_none() {
    for asleep in [0, 1] {
        for samples in 0..70 {
            let mut driver = holding_kd25();
            driver.update(|state| state.settings[Setting::Sleep] = asleep);
            driver.bus.pins.wire = Wire::PulledAfter(samples);
            driver.run(200 * MS);
            assert_eq!(
                driver.reported(),
                ["25", ""],
                "sleep {asleep}, sample {samples}"
            );
            assert!(!driver.scanner.is_faulty());
        }
    }
}

#[test]
fn in_sleep_kd30_alone_counts_at_its_first_read_and_in_a_chord_at_its_second() {
    for (chord, at_first) in [("30", "30"), ("29-30", "")] {
        let mut driver = Driver::new(plain(&LC75853));
        driver.update(|state| state.settings[Setting::Sleep] = 1);
        // The first scan is lost to the bounce.
        driver.hold(chord, 2 * 17);
        assert_eq!(driver.scanner.held(), keys(at_first));
        driver.hold(chord, 17);
        assert_eq!(driver.scanner.held(), keys(chord));
    }
}

#[test]
fn a_faceplate_put_back_works_again_after_one_refresh() {
    let mut driver = holding_kd25();
    driver.update(|state| state.framebuffer = Segments::first(9));
    for on in [false, true] {
        let now_ns = driver.now_ns();
        driver.model().set_power(on, now_ns);
        driver.run(100 * MS);
        assert_eq!(driver.model().glass(), Segments::EMPTY);
    }
    driver.panel.refresh(&mut driver.bus).unwrap();
    driver.run(50 * MS);
    assert_eq!(driver.model().glass(), Segments::first(9));
    assert_eq!(driver.reported(), ["25", "", "25"]);
}

fn with_rise_time(do_rise_ns: u32) -> Driver {
    let flaws = Flaws {
        do_rise_ns,
        ..Flaws::HARSH
    };
    Driver::with_flaws(plain(&LC75853), flaws)
}

#[test]
fn do_may_take_3_5_us_to_rise() {
    let mut driver = with_rise_time(3_500);
    for kd in 1..=30 {
        driver.hold(&kd.to_string(), 100);
        assert_eq!(driver.scanner.held(), keys(&kd.to_string()));
    }
    assert_eq!(driver.scanner.rejects().count, 0);
}

#[test]
fn reads_that_a_slow_do_spoils_are_counted_with_their_cause_until_one_is_good() {
    for (do_rise_ns, cause) in [
        (6_000, Rejection::NoKey),
        (50_000, Rejection::RequestStayed),
    ] {
        let mut driver = with_rise_time(do_rise_ns);
        driver.hold("25", 200);
        let rejects = driver.scanner.rejects();
        assert!(rejects.count >= 5, "{rejects:?}");
        assert_eq!(rejects.cause, Some(cause));
        assert_eq!(driver.reported(), [""; 0]);

        driver.model().set_flaws(Flaws::HARSH);
        driver.hold("25", 200);
        assert_eq!(driver.reported(), ["25"]);
        assert_eq!(driver.scanner.rejects().cause, None);
        assert!(driver.scanner.rejects().count >= rejects.count);
    }
}
