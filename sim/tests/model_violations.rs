// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! What the model refuses.

use crate::common::banger::*;
use crate::common::*;
use ccb_protocol::bus::Line::{self, Ce, Cl, Di};
use ccb_protocol::chips::*;
use ccb_sim::model::Violation;
use ccb_sim::receiver::Timing;

#[test]
fn a_clock_that_is_too_fast_is_flagged() {
    for rests_high in [false, true] {
        let mut chip = Banger::new(plain(&LC75853), rests_high);
        chip.step_ns = 160;
        chip.write(&FM);
        chip.assert_clean();
        chip.step_ns = 159;
        chip.write(&FM);
        assert!(matches!(
            chip.model.violations(),
            (192.., Some(Violation::Timing(_)))
        ));
    }
}

#[test]
fn each_timing_is_flagged_one_nanosecond_under_its_limit() {
    // The edges come slowly, except for the last.
    let cases: [(Timing, &[(Line, bool)]); 7] = [
        (Timing::ClockHigh, &[(Cl, true), (Cl, false)]),
        (Timing::ClockLow, &[(Cl, true), (Cl, false), (Cl, true)]),
        (Timing::DataSetup, &[(Di, true), (Cl, true)]),
        (Timing::DataHold, &[(Cl, true), (Di, true)]),
        (Timing::CeWait, &[(Cl, true), (Ce, true)]),
        (Timing::CeSetup, &[(Ce, true), (Cl, true)]),
        (Timing::CeHold, &[(Ce, true), (Cl, true), (Ce, false)]),
    ];
    let limits = [
        (&LC75808, 160),
        (&LC75822, 250),
        (&LC75852, 160),
        (&LC75853, 160),
        (&LC75857, 160),
    ];
    for (part, limit_ns) in limits {
        for (timing, edges) in cases {
            for (gap_ns, flagged) in [(limit_ns, None), (limit_ns - 1, Some(timing))] {
                let mut chip = Banger::new(plain(part), false);
                for _ in 0..8 {
                    chip.clock(false);
                }
                for (i, &(line, level)) in edges.iter().enumerate() {
                    chip.step_ns = if i + 1 == edges.len() { gap_ns } else { 2_000 };
                    chip.set(line, level);
                }
                let expected = (flagged.is_some().into(), flagged.map(Violation::Timing));
                assert_eq!(chip.model.violations(), expected, "{}", part.part);
            }
        }
    }
}

#[test]
fn a_malformed_transfer_is_flagged_and_leaves_the_glass_alone() {
    let (address, zeros) = (bits("42"), [false; 57]);
    for (address, data, violation) in [
        (&address[..], &zeros[..55], Violation::Length),
        (&address, &zeros[..57], Violation::Length),
        (&address, &[], Violation::Length),
        (&address[1..], &zeros[..56], Violation::ShortAddress),
        (
            &address,
            &bits("00 00 00 00 00 00 C0"),
            Violation::FixedBits,
        ),
        (
            &address,
            &bits("00 00 00 00 00 04 00"),
            Violation::FixedBits,
        ),
    ] {
        let mut chip = Banger::new(plain(&LC75853), false);
        chip.write(&FM);
        chip.transfer(address, data);
        chip.assert_only(violation);
        assert_eq!(chip.glass(), FM_SEGMENTS);
    }
}

#[test]
fn the_lc75822_s_second_half_needs_the_first_just_before_it() {
    let wiring = ccb_protocol::config::Wiring {
        duty: Some(2),
        ..Default::default()
    };
    let config = ccb_protocol::config::Config::new(&LC75822, &wiring).unwrap();
    let mut chip = Banger::new(config, false);
    chip.write(&["A2: 00 00 00 00 00 00 20", "A2: 01 00 00 00 00 00 80"]);
    chip.write(&["A2: 02 00 00 00 00 00 80"]);
    chip.assert_only(Violation::Order);
    assert_eq!(chip.glass(), "54");
}

#[test]
fn control_bits_for_another_duty_or_for_nothing_are_flagged() {
    for (control, violation) in [
        ("42: 3F 00 22", Violation::WrongDuty),
        ("42: 3F 00 26", Violation::UndefinedControl),
        ("42: 3F 7C 20", Violation::UndefinedControl),
    ] {
        let mut chip = Banger::new(plain(&LC75808), false);
        for ending in ["00", "80", "40", "C0"] {
            chip.write(&[&format!("42:{} {ending}", " 00".repeat(15))]);
        }
        chip.write(&[control]);
        chip.assert_only(violation);
    }
}

#[test]
fn res_may_rise_only_10_us_after_a_whole_frame() {
    let frame = ["42: 00 00 00 00 00 00 00", "42: 00 00 00 00 00 00 80"];
    let early = Some(Violation::EarlyRelease);
    for (transfers, wait_ns, flagged) in [(1, MS, early), (2, 9_999, early), (2, 10_000, None)] {
        let mut chip = Banger::new(plain(&LC75852), false);
        chip.set(Line::Reset(0), true);
        chip.write(&frame[..transfers]);
        chip.step_ns = wait_ns;
        chip.set(Line::Reset(0), false);
        assert_eq!(chip.model.violations().1, flagged);
    }
}

#[test]
fn a_frame_slower_than_30_ms_is_counted_and_still_shown() {
    let mut chip = Banger::new(plain(&LC75853), false);
    chip.write(&FM);
    chip.step_ns = 70_000;
    chip.write(&FM);
    assert_eq!(chip.model.slow_frames(), 1);
    assert_eq!(chip.glass(), FM_SEGMENTS);
    chip.assert_clean();
}
