// SPDX-License-Identifier: MIT

use super::*;

/// Each cell of `main` as it reads, with `_` for a dark one.
fn cells(profile: &Profile, lit: Segments) -> String {
    let field = profile.field("main").unwrap();
    let read = field
        .cells()
        .iter()
        .map(|cell| field.read(&(lit & cell.segments())));
    read.map(|c| if c.is_empty() { "_".into() } else { c })
        .collect()
}

fn aligned(profile: &Profile, text: &str, align: &str) -> String {
    let field = profile.field("main").unwrap();
    cells(profile, field.lay_out(text, align.parse().unwrap()).draw(0))
}

#[test]
fn short_text_is_aligned() {
    let shown =
        ["auto", "LEFT", "right", "centre", "Center"].map(|it| aligned(&toyota(), "12", it));
    assert_eq!(
        shown,
        ["12_____", "12_____", "_____12", "__12___", "__12___"]
    );
}

#[test]
fn auto_moves_text_to_the_glasss_own_marks() {
    let toyota = toyota();
    assert_eq!(aligned(&toyota, "12:34", "auto"), "_1234__");
    assert!(draw(&toyota, "main", "12:34").contains(56));
    assert_eq!(aligned(&toyota, "107.9", "auto"), "__1079_");
    assert_eq!(aligned(&toyota, "1-2", "auto"), "1-2____");
    assert_eq!(aligned(&fourteen(), "1:23:45", "auto"), "___12345");
}

#[test]
fn a_mark_takes_a_cell_where_the_glass_has_none() {
    assert_eq!(aligned(&dot_matrix(), "87.9", "auto"), "87.9________");
    let toyota = toyota();
    let left = toyota.field("main").unwrap().lay_out("1.1", Align::Left);
    assert_eq!(left.draw(0), list("58,60,67,74,78"));
}

#[test]
fn text_that_fits_only_with_its_marks_does_not_scroll() {
    let toyota = toyota();
    let field = toyota.field("main").unwrap();
    let line = field.lay_out("123:45.67", Align::Auto);
    assert_eq!(line.steps(), 1);
    assert_eq!(field.read(&line.draw(0)), "123:45.67");
}

#[test]
fn auto_keeps_text_out_of_a_half_digit_that_cannot_show_it() {
    let profile = parse(&BUILT_IN[0].1.replace("align = \"right\"", ""));
    assert_eq!(draw(&profile, "channel", "1"), list("91-92"));
    assert_eq!(draw(&profile, "channel", "7"), list("86-87,90"));
}

#[test]
fn long_text_scrolls_round() {
    let profile = fourteen();
    let line = profile
        .field("main")
        .unwrap()
        .lay_out("123456789", Align::Right);
    assert_eq!(line.steps(), 12);
    let shown = [0, 1, 2, 5, 11, 12].map(|step| cells(&profile, line.draw(step)));
    assert_eq!(
        shown,
        ["12345678", "23456789", "3456789_", "6789___1", "_1234567", "12345678"]
    );
}

#[test]
fn a_dot_scrolls_off_with_its_digit() {
    let profile = parse(
        "format = 1\nchip.name = 'lc75853'\nfields.main.cells = [
            [1, 2, 3, 4, 5, 6, 7], { dot = 8 }, [9, 10, 11, 12, 13, 14, 15], { dot = 16 }]",
    );
    let field = profile.field("main").unwrap();
    let line = field.lay_out("1.2.3", Align::Auto);
    let shown = (0..line.steps()).map(|step| field.read(&line.draw(step)));
    assert!(shown.eq(["1.2.", "2.3", "3", "", "1."]));
}

#[test]
fn the_gap_before_scrolling_text_comes_round_can_be_chosen() {
    let profile = fourteen();
    let field = profile.field("main").unwrap();
    let at_step_5 = |gap| {
        let line = field.lay_out_with_gap("123456789", Align::Auto, gap);
        (line.steps(), cells(&profile, line.draw(5)))
    };
    assert_eq!(at_step_5(0), (9, "67891234".into()));
    assert_eq!(at_step_5(20), (29, "6789____".into()));
}

#[test]
fn a_glyph_for_one_case_serves_both_on_strokes() {
    let profile = parse(&format!(
        "{}[fields.main.glyphs]\n'Ж' = 'a d'",
        BUILT_IN[0].1
    ));
    assert_eq!(draw(&profile, "main", "Жж"), list("67,72,76,84"));
}

#[test]
fn all_printable_ascii_reads_back_from_dots() {
    let profile = dot_matrix();
    for text in ('!'..='~').map(String::from) {
        assert_eq!(profile.describe(&draw(&profile, "main", &text)), text);
    }
}

#[test]
fn any_text_stays_in_its_field_and_is_never_invisible() {
    let mut rng = fastrand::Rng::with_seed(2);
    for profile in all_profiles() {
        for _ in 0..150 {
            let field = rng.choice(profile.fields()).unwrap();
            let text: String = (0..rng.usize(..12))
                .map(|_| match rng.u8(..4) {
                    0 => rng.char(..),
                    1 => rng.choice(['.', ':', '-', ' ']).unwrap(),
                    _ => rng.alphanumeric(),
                })
                .collect();
            let aligns = [Align::Auto, Align::Left, Align::Right, Align::Centre];
            let line = field.lay_out(&text, rng.choice(aligns).unwrap());
            for step in [0, line.steps() - 1, usize::MAX] {
                assert!(field.segments().includes(&line.draw(step)), "{text:?}");
            }
        }
    }
    let profile = dot_matrix();
    for _ in 0..2000 {
        let c = rng.char('!'..'\u{3000}');
        let dark = draw(&profile, "main", &c.to_string()).is_empty();
        assert_eq!(dark, c.is_whitespace(), "{c:?}");
    }
}
