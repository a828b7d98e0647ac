// SPDX-License-Identifier: MIT

//! Reading by a profile's layout, and writing the beginning of a profile.

use super::bench::*;
use super::outcome::*;
use crate::common::*;
use ccb_capture::Focus;
use ccb_profile::Profile;
use ccb_protocol::config::{Config, Wiring};
use ccb_protocol::control::Function;
use ccb_protocol::layout::Frame;
use ccb_protocol::setting::Setting;
use serde_json::json;

/// An LC75852 that splits its display bits at D48, with D47 and D49 lit.
const SPLIT_AT_48: [&str; 2] = ["42: 00 00 00 00 00 40 00", "42: 01 00 00 00 00 00 80"];
const CORRECTED: &str =
    "name = 'lc75852'\nframe-layout = ['D1-48 S0 S1 K0 K1 P0 P1 SC 0', 'D49-90 0*13 1']";

fn parse(text: &str) -> Profile {
    Profile::parse("test", text.as_bytes()).unwrap_or_else(|error| panic!("{error}\n{text}"))
}

fn with_chip(chip: &str) -> Focus {
    let mut focus = Focus::default();
    focus.config = Some(parse(&format!("format = 1\n[chip]\n{chip}")).config());
    focus
}

fn written(radio: &Radio) -> String {
    profile(&radio.vcd(), &Focus::default()).unwrap()
}

#[test]
fn a_corrected_layout_decodes_and_draws_the_glass() {
    let file = Radio::new(false).frame(&SPLIT_AT_48).vcd();
    let report = report(&file, &with_chip(CORRECTED)).unwrap();
    let best = &report["devices"][0]["fits"][0];
    assert_eq!(
        json!([best["evidence"], best["frames"]]),
        json!(["user", 1])
    );
    assert_eq!(events(&report, "state", "glass"), json!(["47,49"]));
    assert_eq!(report["warnings"], json!([]));
}

#[test]
fn a_wrong_correction_is_said_to_be_wrong() {
    let file = Radio::new(false).frame(&SPLIT_AT_48).vcd();
    let doubt = |chip: &str| report(&file, &with_chip(chip)).unwrap()["warnings"].to_string();
    assert_has(
        &doubt(&CORRECTED.replace("0*13 1", "0*12 1 1")),
        "does not fit 1 of 2 writes",
    );
    let longer = CORRECTED.replace("SC 0", "SC 0*9").replace("0*13", "0*21");
    assert_has(
        &doubt(&longer),
        "no transfer of the profile's frame-layout fits any write",
    );
}

#[test]
fn the_toyota_s_profile_is_from_its_first_picture_and_its_sleep() {
    let mut radio = Radio::new(true);
    radio.tune(CE, 1).frame(&ASLEEP).toyota();
    let expected = r#"format = 1
evidence = """
From a capture of 9 writes.
LC75853N at 1/3 duty fits 9 of them, with 3 whole frames (layout evidence: capture)."""

[chip]
name = "lc75853"
duty = 3
bias = 3
ports = 0
key-rows = 6

[settings]
wake-rows = "1-6"
"#;
    assert_eq!(written(&radio), expected);
    assert_eq!(parse(expected).config().key_rows(), 6);
}

/// A panel started from the written profile must send the control bits that the radio did.
#[test]
fn every_chip_s_profile_gives_back_the_radio_s_wiring_and_settings() {
    let mut rng = fastrand::Rng::with_seed(4);
    for plain in every_layout() {
        let chip = plain.chip();
        let mut any = |function| {
            let table = chip
                .table(function)
                .filter(|table| !table.bits.is_empty())?;
            rng.choice(table.rows).map(|row| row.0)
        };
        let wiring = Wiring {
            duty: plain.duty().map(u32::from),
            bias: any(Function::Bias).map(u32::from),
            ports: any(Function::PortCount).map(u32::from),
            key_rows: any(Function::KeyRows).map(u32::from),
            external_clock: any(Function::ExternalClock) == Some(1),
            ..Wiring::default()
        };
        let config = Config::new(chip, &wiring).unwrap();
        let mut settings = config.default_settings();
        for (setting, function) in [
            (Setting::Contrast, Function::Contrast),
            (Setting::FrameDivider, Function::FrameDivider),
            (Setting::LowCurrent, Function::LowCurrent),
        ] {
            settings[setting] = any(function).unwrap_or(settings[setting]);
        }
        let lit = Frame {
            display: config.usable(),
            control: config.control(&settings),
        };
        let cleared = Frame {
            control: plain.control(&plain.default_settings()),
            ..Frame::default()
        };
        let mut radio = Radio::new(false);
        radio
            .frame(&transfers(&config, &cleared))
            .frame(&transfers(&config, &lit));

        let text = written(&radio);
        let profile = parse(&text);
        let mut started = profile.config().default_settings();
        for (name, value) in profile.settings() {
            let setting = Setting::ALL.into_iter().find(|s| s.name() == name).unwrap();
            started[setting] = setting.parse(value).unwrap();
        }
        assert_eq!(profile.config().chip().name, chip.name);
        assert_eq!(profile.config().control(&started), lit.control, "{text}");
    }
}

#[test]
fn an_unknown_chip_s_profile_holds_its_skeleton_and_decodes_the_capture() {
    let mut radio = Radio::new(false);
    radio.frame(&["44: 01 00 00 00 00", "44: 02 00 00 00 80"]);
    radio.bus.ring(CL, FINE_NS, |edge| edge == 30);
    let text = written(&radio);
    assert_has(&text, "# Warning: dropped 1 glitch");
    assert_has(&text, "DC on the glass");
    let mut focus = Focus::default();
    focus.config = Some(parse(&text).config());
    let report = report(&radio.vcd(), &focus).unwrap();
    assert_eq!(events(&report, "state", "glass"), json!(["1,41"]));
}

#[test]
fn a_corrected_layout_is_kept_in_the_profile() {
    let focus = with_chip(CORRECTED);
    let text = profile(&Radio::new(false).frame(&SPLIT_AT_48).vcd(), &focus).unwrap();
    let layout = |config: Config| config.layout().to_string();
    assert_eq!(layout(parse(&text).config()), layout(focus.config.unwrap()));
}

#[test]
fn no_profile_is_made_up_without_a_panel_or_its_control_bits() {
    let refusal = |radio: &Radio| profile(&radio.vcd(), &Focus::default()).unwrap_err();
    assert_has(&refusal(Radio::new(true).tune(CE, 0)), "no panel's layout");
    assert_has(
        &refusal(Radio::new(true).frame(&FM[1..])),
        "several chips fit",
    );
    let second_half = ["A2: 01 00 00 00 00 00 80"];
    assert_has(
        &refusal(Radio::new(true).frame(&second_half)),
        "never shows valid control bits",
    );
}
