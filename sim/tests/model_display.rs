// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! The model's glass and ports, from bytes known to work on real panels.

use crate::common::banger::*;
use crate::common::*;
use ccb_protocol::bus::Line;
use ccb_protocol::chips::*;

#[test]
fn the_captured_bytes_light_the_listed_segments_with_cl_resting_low_or_high() {
    for rests_high in [false, true] {
        let mut chip = Banger::new(plain(&LC75853), rests_high);
        chip.write(&FM);
        assert_eq!(chip.glass(), FM_SEGMENTS);
        chip.assert_clean();
    }
}

#[test]
fn the_glass_is_dark_until_every_transfer_has_arrived() {
    for last in 0..3 {
        let mut chip = Banger::new(plain(&LC75853), false);
        for other in [1, 2, 1, 2] {
            chip.write(&[FM[(last + other) % 3]]);
            assert_eq!(chip.glass(), "");
        }
        chip.write(&[FM[last]]);
        assert_eq!(chip.glass(), FM_SEGMENTS);
    }
}

#[test]
fn blank_and_sleep_each_darken_the_glass_and_keep_its_data() {
    let mut chip = Banger::new(plain(&LC75853), true);
    chip.write(&FM);
    for dark in ["42: 00 00 00 D0 DD 02 10", "42: 00 00 00 D0 DD C2 00"] {
        chip.write(&[dark]);
        assert_eq!(chip.glass(), "");
        chip.write(&FM[..1]);
        assert_eq!(chip.glass(), FM_SEGMENTS);
    }
}

#[test]
fn a_power_cut_forgets_the_frame() {
    let mut chip = Banger::new(plain(&LC75853), false);
    chip.write(&FM);
    chip.model.set_power(false, chip.now_ns);
    chip.write(&FM);
    chip.model.set_power(true, chip.now_ns);
    chip.write(&FM[..2]);
    assert_eq!(chip.glass(), "");
}

#[test]
fn the_kenwood_bytes_light_a_column_and_the_red_leds_until_inh() {
    let mut chip = Banger::new(plain(&LC75808), false);
    let zeros = " 00".repeat(14);
    for (first, ending) in [("7F", "00"), ("00", "80"), ("00", "40"), ("80", "C0")] {
        chip.write(&[&format!("42: {first}{zeros} {ending}")]);
    }
    chip.write(&["42: BF 54 20"]);
    assert_eq!(chip.glass(), "1-7,368");
    assert_eq!(chip.model.ports().to_string(), "2");
    chip.set(Line::Reset(0), true);
    assert_eq!((chip.glass().as_str(), chip.model.ports().0), ("", 0));
    chip.assert_clean();
}

#[test]
fn the_control_bits_and_not_the_wiring_make_a_pin_a_port() {
    let mut chip = Banger::new(plain(&LC75883), false);
    chip.write(&[
        "42: 40 10 00 00 00 00 00 00 0E",
        "42: 00 00 00 00 00 00 00 00 80",
        "42: 00 00 00 00 00 00 00 00 40",
    ]);
    assert_eq!(chip.glass(), "13");
    assert_eq!(chip.model.ports().to_string(), "3");
}

#[test]
fn each_of_the_clarion_pair_ignores_the_other_s_transfers() {
    for (config, lit) in [(plain(&LC75854), "45"), (plain(&LC75824), "54")] {
        let mut chip = Banger::new(config, false);
        chip.write(&[
            "42: 00 00 00 00 00 00 22",
            "41: 00 00 00 00 00 00 00 08",
            "42: 01 00 00 00 00 00 80",
            "41: 02 00 00 00 00 00 00 80",
            "42: 00 00 00 00 00 00 40",
            "41: 00 00 00 00 00 00 00 40",
            "42: 00 00 00 00 00 00 C0",
            "41: 00 00 00 00 00 00 00 C0",
        ]);
        assert_eq!(chip.glass(), lit);
        chip.assert_clean();
    }
}

#[test]
fn the_address_is_its_last_eight_bits_least_significant_first() {
    let data = bits("01 00 00 00 00 00 00");
    let mut chip = Banger::new(plain(&LC75822), false);
    chip.transfer(&bits("45"), &data);
    assert_eq!(chip.glass(), "");
    chip.transfer(&bits("FF A2"), &data);
    assert_eq!(chip.glass(), "1");
    chip.assert_clean();
}
