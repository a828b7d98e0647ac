// SPDX-License-Identifier: MIT

//! Characters beyond ASCII, and cells with a few extra strokes.

use super::*;
use std::collections::BTreeMap;

fn reads(profile: &Profile, text: &str) -> String {
    profile.describe(&draw(profile, "main", text))
}

fn seven() -> Profile {
    let cells = (0..12).map(|i| format!("{:?}", [1, 2, 3, 4, 5, 6, 7].map(|d| d + 7 * i)));
    let cells = Vec::from_iter(cells).join(",");
    parse(&format!(
        "format = 1\nchip.name = 'lc75853'\nfields.main.cells = [{cells}]"
    ))
}

/// How many cells a text takes on dots, where it fits.
fn width(profile: &Profile, text: &str) -> usize {
    reads(profile, &format!("[{text}]")).chars().count() - 2
}

#[test]
fn every_way_to_write_degrees_gives_the_sign_on_every_kind_of_cell() {
    for text in ["21°C", "21℃", "21ºC", "21˚C"] {
        for profile in [toyota(), dot_matrix(), fourteen()] {
            assert_eq!(reads(&profile, text), "21°C", "{text}");
        }
    }
    // a, b, f and g
    assert_eq!(draw(&toyota(), "main", "°"), list("77-78,81,84"));
    // The four sides of a ring in the top left, 8 to a column
    assert_eq!(
        draw(&dot_matrix(), "main", "°"),
        list("2-3,9,12,17,20,26-27")
    );
}

#[test]
fn dots_show_accented_latin_cyrillic_and_greek_as_themselves() {
    for text in [
        "Müslüm Déjà",
        "Österreich",
        "Łódź żółć",
        "Straße",
        "Příliš",
        "İstanbul ığş",
        "Кино",
        "Ёлка й щука",
        "Україна",
        "Ελλάδα",
        "ψυχή Кино",
    ] {
        assert_eq!(reads(&dot_matrix(), text), text);
    }
}

#[test]
fn a_combining_accent_joins_its_letter() {
    assert_eq!(reads(&dot_matrix(), "Gu\u{308}rses и\u{306}"), "Gürses й");
    assert_eq!(reads(&dot_matrix(), "x\u{301}y"), "xy");
}

#[test]
fn what_has_no_glyph_is_spelled_in_ascii() {
    for (text, expected) in [
        ("北京", "Bei Jing"),
        ("Việt", "Viet"),
        ("“a” – b", "\"a\" - b"),
        ("a\tb\r\nc", "a b c"),
        ("a\u{1b}\u{e000}b", "a??b"),
        ("\u{200b}", "?"),
    ] {
        assert_eq!(reads(&dot_matrix(), text), expected);
    }
    assert_eq!(reads(&fourteen(), "Müll Кин"), "MULL KIN");
}

#[test]
fn symbols_of_players_and_weather_have_glyphs() {
    for (text, expected) in [
        ("🎵 Hi", "♪ Hi"),
        ("▶️⏸⏹⏭", "▶⏸■⏭"),
        ("❤️£3→", "♥£3→"),
        ("☀️🌧️❄", "☀🌧❄"),
    ] {
        assert_eq!(reads(&dot_matrix(), text), expected);
    }
}

#[test]
fn a_symbol_takes_one_cell_and_never_its_name() {
    let (dots, strokes) = (dot_matrix(), seven());
    for emoji in [
        "👍🏽",
        "👨‍👩‍👧",
        "🇩🇪",
        "1️⃣",
        "ℹ️",
        "🅰",
        "™",
        "🏴\u{e0067}\u{e0062}\u{e007f}",
    ] {
        assert_eq!(width(&dots, emoji), 1, "{emoji}");
    }
    let blocks = ('\u{a1}'..='\u{bf}')
        .chain('\u{2030}'..='\u{205e}')
        .chain('\u{20a0}'..='\u{20c0}');
    let blocks = blocks
        .chain('\u{2190}'..='\u{2bff}')
        .chain('\u{1f300}'..='\u{1f3fa}');
    for symbol in blocks.filter(|&c| !c.is_alphanumeric() && c != '\u{ad}') {
        for profile in [&dots, &strokes] {
            let field = profile.field("main").unwrap();
            let lit = field.lay_out(&symbol.to_string(), Align::Left).draw(0);
            assert!(
                !lit.is_empty() && field.cells()[0].segments().includes(&lit),
                "{symbol}"
            );
        }
    }
}

#[test]
fn no_symbol_looks_like_a_digit() {
    let chart = ccb_profile::picture::character_chart();
    let symbols = chart.chars().filter(|c| !c.is_alphanumeric());
    let symbols = std::collections::BTreeSet::from_iter(symbols);
    assert!(symbols.len() > 50);
    for profile in [seven(), fourteen(), dot_matrix()] {
        for symbol in &symbols {
            let read = reads(&profile, &symbol.to_string());
            assert!(
                !read.contains(|c: char| c.is_ascii_digit()),
                "{symbol} reads as {read}"
            );
        }
    }
}

#[test]
fn within_an_alphabet_no_two_letters_look_alike_on_dots() {
    let profile = dot_matrix();
    for alphabet in [
        "abcdefghijklmnopqrstuvwxyzàáâãäåæçèéêëìíîïñòóôõöøùúûüýþÿāăąćčďđēėęěğģīįķĺļľłńņňőœŕřśşšťūůűųźżž",
        "абвгдеёжзийклмнопрстуфхцчшщъыьэюяєіїґў",
        "αβγδεζηθικλμνξοπρστυφχψωάέήίόύώϊϋ",
    ] {
        for letters in [alphabet.to_string(), alphabet.to_uppercase()] {
            let mut seen = BTreeMap::new();
            for c in letters.chars().chain('0'..='9') {
                let lit = draw(&profile, "main", &c.to_string()).to_string();
                assert_eq!(seen.insert(lit, c), None, "{c}");
            }
        }
    }
}

#[test]
fn a_cell_uses_the_few_extra_strokes_that_it_has() {
    let toyota = toyota();
    let field = toyota.field("main").unwrap();
    let left = |text| field.lay_out(text, Align::Left).draw(0);
    // The first cell's centre strokes, D80, are how the factory radio draws its B.
    assert_eq!(left("B"), list("74,76-78,80,84"));
    assert_eq!(left("M"), list("74,78-81,84"));
    assert_eq!(left("W"), list("74,76,78-81"));
    // The second has the lower diagonals, and the fourth both upper ones as D54.
    assert_eq!(left(" K"), list("68-69,71,73,75"));
    assert_eq!(left("   V"), list("54"));
    // With none of use, V is a small one and no longer most of a Y.
    assert_eq!(left("V"), list("74,76,79"));
    assert_eq!(field.read(&left("VOL 25")), "V0L 25");
}

#[test]
fn a_profiles_own_glyph_comes_first() {
    let profile = parse(&format!(
        "{}[fields.main.glyphs]\n'°' = 'a'\n'℃' = 'd'",
        BUILT_IN[0].1
    ));
    assert_eq!(draw(&profile, "main", "º℃"), list("67,84"));
}
