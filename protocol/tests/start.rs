// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! The settings that a device tree gives for the first frame.

use ccb_protocol::chip::Chip;
use ccb_protocol::chips::{LC75808, LC75853, LC75857};
use ccb_protocol::config::{Config, Wiring};
use ccb_protocol::setting::StartSetting::{self, Contrast, FrameDivider};

fn start(
    chip: &'static Chip,
    layout: &[&str],
    start: StartSetting,
    value: u32,
) -> Result<u16, String> {
    let wiring = Wiring {
        layout,
        ..Wiring::default()
    };
    let mut config = Config::new(chip, &wiring).unwrap();
    let outcome = config.start_with(start, value);
    outcome.map_err(|error| error.to_string())?;
    Ok(config.default_settings()[start.setting()])
}

#[test]
fn a_listed_value_becomes_the_setting_at_probe() {
    assert_eq!(start(&LC75808, &[], Contrast, 0), Ok(0));
    assert_eq!(start(&LC75808, &[], Contrast, 10), Ok(10));
    assert_eq!(start(&LC75857, &[], FrameDivider, 384), Ok(384));
}

#[test]
fn any_other_is_refused_with_the_possible_ones() {
    for value in [11, 0xffff, 0x1_0005] {
        assert_eq!(
            start(&LC75808, &[], Contrast, value).unwrap_err(),
            format!(
                "onnn,contrast: {value} is not possible; the LC75808W takes 0 1 2 3 4 5 6 7 8 9 10"
            )
        );
    }
}

#[test]
fn a_chip_or_a_layout_without_the_setting_is_named() {
    assert_eq!(
        start(&LC75853, &[], FrameDivider, 768).unwrap_err(),
        "onnn,frame-divider: the LC75853N has no such setting"
    );
    assert_eq!(
        start(&LC75857, &["D1-164"], FrameDivider, 384).unwrap_err(),
        "onnn,frame-divider: onnn,frame-layout has no place for its bits"
    );
}
