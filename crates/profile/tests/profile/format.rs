// SPDX-License-Identifier: MIT

use super::*;

#[test]
fn format_1_keeps_its_chip_and_keys() {
    let profile = parse(FORMAT_1);
    assert_eq!(profile.evidence(), "None: it does not exist.");
    let config = profile.config();
    assert_eq!(config.chip().name, "lc75857");
    assert_eq!(config.duty(), Some(4));
    assert_eq!(config.usable(), list("5-160"));
    assert_eq!(config.evidence().name(), "user");
    let keys = profile.keys().iter().map(|key| (key.kd, key.code));
    assert!(keys.eq([(11, None), (12, Some(115)), (30, Some(28))]));
}

#[test]
fn format_1_keeps_its_cells_marks_and_glyphs() {
    let profile = parse(FORMAT_1);
    assert_eq!(profile.segments(), list("5-133"));
    assert_eq!(profile.default_field().unwrap().name(), "Main");
    assert_eq!(
        draw(&profile, "clock", "-17.°"),
        list("5-10,13,17,20-21,25-27")
    );
    assert_eq!(draw(&profile, "clock", "1:1"), list("9-10,15-16,21-22"));
    assert_eq!(
        draw(&profile, "main", "¯¯¯"),
        list("33-34,55,62,69,76,83-88")
    );
    assert_eq!(
        draw(&profile, "main", "  ♥"),
        list("90,92,94-103,105-107,111")
    );
}

#[test]
fn format_1_keeps_its_icons_and_meters() {
    let profile = parse(FORMAT_1);
    let icons = profile.icons().iter().map(|it| it.segments().to_string());
    assert!(icons.eq(["119", "120-121", "122-123", "123-124"]));
    let level = profile.meter("LEVEL").unwrap();
    let drawn = [0, 1, 37, 38, 75, 100, 255].map(|percent| level.draw(percent).to_string());
    assert_eq!(
        drawn,
        ["", "128", "128", "128-130", "128-132", "128-133", "128-133"]
    );
    assert_eq!(profile.meter("signal").unwrap().draw(33), list("127"));
    assert_eq!(
        profile.describe(&list("119,123-124,128")),
        "II level 1/4 ST"
    );
}

#[test]
fn the_first_field_is_the_default_without_a_main() {
    let profile = parse(&FORMAT_1.replace("Main", "title"));
    assert_eq!(profile.default_field().unwrap().name(), "clock");
    let bare = parse("format = 1\nchip.name = 'lc75853'");
    assert_eq!(bare.default_field(), None);
}

#[test]
fn keys_of_the_format_match_in_any_letter_case() {
    let shouted =
        "FORMAT = 1\n[Chip]\nNAME = 'LC75853'\nKey_Rows = 5\n[FIELDS.x]\nCells = [{ B = 1 }]";
    let plain =
        "format = 1\n[chip]\nname = 'lc75853'\nkey-rows = 5\n[fields.x]\ncells = [{ b = 1 }]";
    assert_eq!(parse(shouted), parse(plain));
}

#[test]
fn the_manuals_examples_make_a_profile() {
    let manual = include_str!("../../../../docs/profiles.md");
    let examples = manual.split("```toml").skip(1);
    let text: String = examples.filter_map(|it| it.split("```").next()).collect();
    let profile = parse(&text);
    assert_eq!(profile.describe(&draw(&profile, "main", "12:3")), "12:3");
}
