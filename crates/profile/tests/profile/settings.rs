// SPDX-License-Identifier: MIT

use super::*;

const HEAD: &str = "format = 1\nchip.name = 'lc75808'\nports.Light.green = 3\n[settings]\n";

fn settings(profile: &Profile) -> Vec<String> {
    let each = profile.settings();
    each.map(|(name, value)| format!("{name}={value}"))
        .collect()
}

#[test]
fn only_the_mp6090r_has_a_setting_and_it_is_that_of_kbivas_program() {
    assert_eq!(settings(&dot_matrix()), ["contrast=5"]);
    for profile in [toyota(), fourteen(), parse(FORMAT_1)] {
        assert_eq!(settings(&profile), [""; 0]);
    }
}

#[test]
fn a_setting_is_read_in_any_spelling() {
    for (entry, expected) in [
        ("Contrast = '7'", "contrast=7"),
        ("contrast = false", "contrast=off"),
        ("blank = true", "blank=1"),
        ("wake-rows = [5, 6]", "wake_rows=5-6"),
        ("ports = []", "ports=none"),
        ("RefreshMs = 0", "refresh_ms=0"),
        ("LIGHT = 'Green'", "Light=green"),
    ] {
        assert_eq!(settings(&parse(&format!("{HEAD}{entry}"))), [expected]);
    }
}

#[test]
fn a_fault_in_a_setting_has_its_line_and_cause() {
    #[rustfmt::skip]
    let cases = [
        ("contrast = 11", "5: contrast cannot be '11'; it takes off 0 1"),
        ("contrast = -1", "5: contrast cannot be '-1'"),
        ("contrast = 5.0", "5: 'contrast' must be a whole number,"),
        ("refresh-ms = 86400001", "5: refresh-ms cannot be '86400001'; it takes 0-86400000"),
        ("light = 'red'", "5: Light cannot be 'red'; it takes off green"),
        ("bias = 4", "5: the bias is part of the wiring; give it in [chip]"),
        ("frame-divider = 384", "5: the LC75808W has no setting 'frame-divider'; it has blank,"),
        ("wake-rows = 6\nwake_rows = 6", "6: 'wake_rows' is given twice"),
    ];
    for (text, expected) in cases {
        let error = Profile::parse("p", format!("{HEAD}{text}").as_bytes()).unwrap_err();
        let error = error.to_string();
        assert!(error.starts_with(&format!("p:{expected}")), "{error}");
    }
}
