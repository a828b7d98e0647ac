// SPDX-License-Identifier: MIT

//! Built-in profiles against their authors' maps. The D numbers are worked out by hand, a list for
//! each character. Between them, the letters of TAXI have all 14 strokes.

use super::*;

#[track_caller]
fn assert_lights(panel: &str, field: &str, text: &str, characters: &[&str]) {
    let expected = list(&characters.join(","));
    assert_eq!(draw(&built_in(panel), field, text), expected, "{text}");
}

/// The profile names all the chip's segments but `unnamed`.
#[track_caller]
fn assert_names_all_but(panel: &str, unnamed: &str) {
    let profile = built_in(panel);
    let usable = profile.config().usable();
    assert_eq!(usable - profile.segments(), list(unnamed));
}

/// Three makers' panels have the same strokes.
#[track_caller]
fn assert_has_the_common_strokes(panel: &str) {
    let taxi = ["8,9", "23,29,30,18,17,21,27", "35,41,34,40", "53,52,54"];
    assert_lights(panel, "main", "TAXI", &taxi);
    assert_lights(panel, "main", "1.7", &["89,90", "88", "98,104,105"]);
    assert_lights(
        panel,
        "main",
        "1:17",
        &["14,15", "23,22", "44,45", "53,59,60"],
    );
    assert_lights(panel, "channel", "2", &["16,31,46,106,103"]);
}

#[test]
fn the_roadstar() {
    let panel = "roadstar-cd-354mp";
    assert_has_the_common_strokes(panel);
    assert_names_all_but(panel, "73,121-123,127-129,136,144-145,148,151,154-156");
}

#[test]
fn the_h_buster() {
    let panel = "h-buster-hbd-2300mp";
    assert_has_the_common_strokes(panel);
    assert_names_all_but(panel, "91,122,125-135,138-144,146-154");
}

#[test]
fn the_watermark() {
    let panel = "watermark-td-2100mp3";
    assert_has_the_common_strokes(panel);
    assert_names_all_but(panel, "73,146-152,156");
}

#[test]
fn the_scott() {
    let panel = "scott-mcx80";
    let taxi = ["9,8", "24,30,29,19,18,20,26", "36,42,37,43", "54,55,53"];
    assert_lights(panel, "main", "TAXI", &taxi);
    assert_lights(panel, "channel", "12", &["132", "139,142,140,138,141"]);
    assert_names_all_but(panel, "151-156");
}

#[test]
fn the_clarions_text() {
    let panel = "clarion-drx7375r-text";
    let taxi = ["33,30", "49,53,55,43,41,42,50", "61,70,63,67", "97,100,94"];
    assert_lights(panel, "main", "TAXI", &taxi);
    let time = ["117,119", "108,124", "137,139", "149,153,155"];
    assert_lights(panel, "main", "1:17", &time);
    assert_lights(panel, "small", "CD", &["23,21", "85,88,84,80"]);
    assert_names_all_but(panel, "81-83,121-123,148,156");
}

#[test]
fn the_clarions_dots() {
    let panel = "clarion-drx7375r-dots";
    let the = [
        "17,25,33,153,145,34-36,38-40",
        "129-132,134-136,124,116,108,97-100,102-104",
        "49-52,54-56,57,65,73,81,60,68,76,62,70,78,86",
    ];
    assert_lights(panel, "main", "THE", &the);
    assert_names_all_but(panel, "45,157");
    assert_eq!(built_in(panel).keys().len(), 22);
}

#[test]
fn the_honda() {
    let panel = "honda-accord-cd";
    let tail = ["22,19,20", "28,34,38,30,29,32", "43,45,46,47", "57,54,52"];
    assert_lights(panel, "main", "TAIL", &tail);
    assert_lights(panel, "main", "1.7", &["121,122", "123", "127,130,131"]);
    let time = ["10", "9,6,8,11,7", "1", "153,152", "147,144,143"];
    assert_lights(panel, "clock", "12:17", &time);
    assert_lights(panel, "small", "6", &["135,132"]);
    assert_names_all_but(panel, "142,148,151,157-165");
}

#[test]
fn the_sony() {
    let panel = "sony-lc75826";
    let taxi = [
        "145,143",
        "129,122,124,136,134,135,123",
        "114,110,115,112",
        "97,100,95",
    ];
    assert_lights(panel, "main", "TAXI", &taxi);
    assert_lights(panel, "small", "TX", &["197,195", "182,178,183,180"]);
    let unnamed = "5-12,73,109,125,133,141,157,169,173,177,185,189,205-208";
    assert_names_all_but(panel, unnamed);
}

#[test]
fn a_colon_in_a_cell_is_no_upright_stroke() {
    for (panel, top_and_bottom) in [
        ("scott-mcx80", "9,10"),
        ("clarion-drx7375r-text", "33,36"),
        ("honda-accord-cd", "22,21"),
        ("sony-lc75826", "145,148"),
    ] {
        let profile = built_in(panel);
        let line = profile.field("main").unwrap().lay_out(":", Align::Left);
        assert_eq!(line.draw(0), list(top_and_bottom), "{panel}");
    }
}
