// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! The facts of each chip, and wirings that cannot work.

use crate::common::*;
use ccb_protocol::bus::Clock;
use ccb_protocol::chips::{self, *};
use ccb_protocol::config::{Config, Wiring};
use ccb_protocol::setting::Setting;

#[test]
fn a_refusal_names_the_property_and_what_it_can_be() {
    #[rustfmt::skip]
    let cases = [
        (&LC75853, "reg=65", "reg: the LC75853N answers at 0x42, not 0x41"),
        (&LC75857, "duty=2", "onnn,duty: 2 is not possible; the LC75857 takes 4 3"),
        (&LC75853, "duty=65539", "onnn,duty: 65539 is not possible; the LC75853N takes 3"),
        (&LC75852, "bias=3", "onnn,bias: 3 is not possible; the LC75852 takes 2"),
        (&LC75822, "bias=2", "onnn,bias: the LC75822 has no such setting"),
        (&LC75853, "ports=1", "onnn,ports: 1 is not possible; the LC75853N takes 0 2 3 4"),
        (&LC75823, "ports=1", "onnn,ports: the LC75823 has no such setting"),
        (&LC75853, "key-rows=3", "onnn,key-rows: 3 is not possible; the LC75853N takes 6 5 4"),
        (&LC75824, "key-rows=6", "onnn,key-rows: the LC75824 has no such setting"),
        (&LC75853, "external-clock", "onnn,external-clock: the LC75853N has no such setting"),
        (&LC75824, "ghost-filter", "onnn,ghost-filter: the LC75824 has no such setting"),
        (&CCB_LCD, "reg=66 ghost-filter", "onnn,ghost-filter: needs onnn,key-rows"),
        (&CCB_LCD, "reg=66 key-rows=7", "onnn,key-rows: 7 is not possible; the CCB LCD driver takes 6 5 4 3 2 1"),
        (&LC75874, "ports=9", "onnn,ports: 9 is not possible; the LC75874 takes 0 1 2 3 4 5 6 7 8"),
        (&LC75853, "oscillator-hz=18999", "onnn,oscillator-hz: 18999 is outside 19000-76000"),
        (&LC75857, "oscillator-hz=76001", "onnn,oscillator-hz: 76001 is outside 19000-76000"),
        (&LC75852, "oscillator-hz=0", "onnn,oscillator-hz: 0 is outside 25000-100000"),
        (&LC75808, "oscillator-hz=1", "onnn,oscillator-hz: 1 is outside 25000-100000"),
        (&CCB_LCD, "reg=66", "onnn,frame-layout: required for ccb-lcd"),
    ];
    for (chip, properties, message) in cases {
        let error = Config::new(chip, &wiring(properties)).unwrap_err();
        assert_eq!(error.to_string(), message);
        assert!(message.starts_with(error.property));
    }
}

#[test]
fn a_user_s_layout_is_checked_against_its_chip_and_wiring() {
    #[rustfmt::skip]
    let cases = [
        (&CCB_LCD, "", "D1-8", "reg: required for ccb-lcd"),
        (&CCB_LCD, "reg=256", "D1-8", "reg: 256 is outside 0-255"),
        (&CCB_LCD, "reg=1 duty=17", "D1-8", "onnn,duty: 17 is outside 1-16"),
        (&CCB_LCD, "reg=1", "D1-7 DR", "onnn,frame-layout: 'DR' is not display bits"),
        (&LC75853, "", "D1-127", "onnn,frame-layout: 'D1-127' is outside D1-126"),
        (&LC75853, "", "D1-125", "onnn,frame-layout: 'D1-125' leaves a gap"),
        (&LC75853, "ports=2", "D1-126 SC", "onnn,frame-layout: this wiring sets 'P1'"),
    ];
    for (chip, properties, line, start) in cases {
        let wiring = Wiring {
            layout: &[line],
            ..wiring(properties)
        };
        let message = Config::new(chip, &wiring).unwrap_err().to_string();
        assert!(message.starts_with(start), "{message}");
    }
}

#[test]
fn the_glass_has_the_segments_in_the_datasheet_s_pin_table() {
    for (chip, properties, usable) in [
        (&LC75808, "key-rows=1", "1-480"),
        (&LC75808, "duty=9", "1-540"),
        (&LC75808, "duty=10", "1-600"),
        (&LC75822, "", "1-53"),
        (&LC75822, "duty=2", "1-52,54-105"),
        (&LC75823, "", "1-156"),
        (&LC75824, "ports=12", "49-204"),
        (&LC75852, "", "1-86"),
        (&LC75852, "key-rows=5 ports=2", "5-88"),
        (&LC75852, "key-rows=4 ports=4", "9-90"),
        (&LC75853, "", "1-120"),
        (&LC75853, "key-rows=5 ports=3", "10-123"),
        (&LC75853, "key-rows=4", "1-126"),
        (&LC75854, "key-rows=4", "1-164"),
        (&LC75857, "", "1-152"),
        (&LC75857, "key-rows=5 ports=1", "5-156"),
        (&LC75857, "key-rows=3", "1-164"),
        (&LC75857, "duty=3", "1-117"),
        (&LC75857, "duty=3 key-rows=4", "1-123"),
        (&LC75883, "key-rows=5 ports=4", "13-168"),
    ] {
        let found = config(chip, properties).usable().to_string();
        assert_eq!(found, usable, "{} {properties}", chip.part);
    }
}

#[test]
fn a_chip_offers_its_own_settings_and_no_others() {
    let keyed = "blank: 0 1; sleep: 0 1; bias: 3 2; wake_rows: 6 5-6 1-6";
    #[rustfmt::skip]
    let cases = [
        (&LC75808, "blank: 0 1; sleep: 0 1; contrast: off 0 1 2 3 4 5 6 7 8 9 10; \
                    wake_rows: none or any of 1-6; ports: none or any of 1-4"),
        (&LC75822, "blank: 0 1"),
        (&LC75823, "blank: 0 1; sleep: 0 1; bias: 3 2"),
        (&LC75824, "blank: 0 1; sleep: 0 1; bias: 3 2; low_current: 0 1"),
        (&LC75852, "blank: 0 1; sleep: 0 1; wake_rows: 6 5-6 1-6"),
        (&LC75853, keyed),
        (&LC75854, keyed),
        (&LC75883, keyed),
        (&LC75857, "blank: 0 1; sleep: 0 1; bias: 3 2; frame_divider: 768 576 384 288 192; \
                    key_scan: 0 1; wake_rows: 1-6 2-6 3-6 4-6 5-6 6 none"),
    ];
    for (chip, expected) in cases {
        let config = config(chip, "");
        let offer = |s: Setting| Some(format!("{}: {}", s.name(), config.choices(s)?));
        let offers: Vec<_> = Setting::ALL.into_iter().filter_map(offer).collect();
        assert_eq!(offers.join("; "), expected);
    }
}

#[test]
fn a_value_that_the_chip_lacks_is_refused() {
    for (chip, setting, text) in [
        (&LC75808, Setting::Contrast, "11"),
        (&LC75808, Setting::Contrast, "65535"),
        (&LC75808, Setting::Ports, "5"),
        (&LC75853, Setting::Blank, "2"),
        (&LC75853, Setting::Blank, "-1"),
        (&LC75853, Setting::Bias, "1/4"),
        (&LC75853, Setting::Bias, "65539"),
        (&LC75853, Setting::WakeRows, "4-6"),
        (&LC75853, Setting::WakeRows, "none"),
    ] {
        let choices = config(chip, "").choices(setting).unwrap();
        assert!(
            !setting.parse(text).is_some_and(|v| choices.allows(v)),
            "{text}"
        );
    }
}

#[test]
fn settings_are_read_as_people_write_them() {
    assert_eq!(Setting::Sleep.parse("ON\r\n"), Some(1));
    assert_eq!(Setting::Blank.parse("no"), Some(0));
    assert_eq!(Setting::Bias.parse("1/2"), Some(2));
    assert_eq!(Setting::WakeRows.parse("ks5-KS6"), Some(0b11_0000));
    assert_eq!(Setting::Ports.parse("P1, P3"), Some(0b101));
}

#[test]
fn chips_clash_at_a_write_or_a_key_address() {
    let wiring = Wiring {
        layout: &["D1-8"],
        ..wiring("reg=67")
    };
    let at_43 = Config::new(&CCB_LCD, &wiring).unwrap();
    let keyed = config(&LC75854, "");
    assert_eq!(keyed.clash(&config(&LC75853, "")), Some(0x42));
    assert_eq!(
        (keyed.clash(&at_43), at_43.clash(&keyed)),
        (Some(0x43), Some(0x43))
    );
    assert_eq!(keyed.clash(&config(&LC75824, "")), None);
}

#[test]
fn a_chip_is_found_by_any_of_its_names_in_any_case() {
    let name = |text| chips::find(text).map(|chip| chip.name);
    assert_eq!(name("lc75853n"), Some("lc75853"));
    assert_eq!(name("ONNN,LC75808"), Some("lc75808"));
    assert_eq!(name("PT6524"), Some("lc75824"));
    assert_eq!(name("lc758"), None);
}

#[test]
fn the_clock_is_clamped_to_the_chip_s_shortest_pulse() {
    assert_eq!(Clock::new(500_000, LC75853.min_pulse_ns).hz(), 500_000);
    assert_eq!(Clock::new(u32::MAX, LC75853.min_pulse_ns).hz(), 3_125_000);
    assert_eq!(Clock::new(u32::MAX, LC75822.min_pulse_ns).hz(), 2_000_000);
    assert_eq!(Clock::new(0, 160).hz(), 1_000);
}

#[test]
fn a_default_is_risky_where_it_can_put_dc_on_a_glass_and_was_not_stated() {
    for (chip, properties, risky) in [
        (&LC75853, "", "key-rows"),
        (&LC75853, "key-rows=6", ""),
        (&LC75808, "", "duty"),
        (&LC75808, "duty=8", ""),
        (&LC75822, "", "duty"),
        (&LC75857, "", "key-rows"),
        (&LC75823, "", ""),
    ] {
        let config = config(chip, properties);
        let names: Vec<_> = config.risky_defaults().map(|it| it.name()).collect();
        assert_eq!(names.join(" "), risky, "{} {properties}", chip.part);
    }
}

#[test]
fn wake_rows_are_rows_that_scan() {
    let allowed = |chip, rows| config(chip, rows).allowed(Setting::WakeRows).unwrap();
    let four_rows = allowed(&LC75808, "key-rows=4");
    assert_eq!(four_rows.to_string(), "none or any of 3-6");
    assert_eq!(four_rows.accept(0b10_0100), Some(0b10_0100));
    assert_eq!(four_rows.accept(0b10_0010), None);
    assert_eq!(four_rows.accept(0b11_1111), Some(0b11_1100));
}

#[test]
fn clones_with_no_compatible_are_found_by_name() {
    let found = ["ld5203", "LP6578"].map(|name| find(name).unwrap().name);
    assert_eq!(found, ["lc75823", "lc75878"]);
}

#[test]
fn the_lc75826_s_last_pins_need_dn_and_the_very_last_no_clock() {
    for (properties, all_pins, usable) in [
        ("", false, "1-200"),
        ("external-clock", false, "1-200"),
        ("ports=1", true, "5-208"),
        ("external-clock", true, "1-204"),
    ] {
        let mut config = Config::new(&LC75826, &wiring(properties)).unwrap();
        if all_pins {
            config.use_all_segment_pins().unwrap();
        }
        assert_eq!(config.usable().to_string(), usable);
    }
    let mut other = Config::new(&LC75824, &wiring("")).unwrap();
    let refusal = other.use_all_segment_pins().unwrap_err().to_string();
    assert_eq!(
        refusal,
        "onnn,all-segment-pins: the LC75824 has no such setting"
    );
}
