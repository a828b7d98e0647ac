// SPDX-License-Identifier: MIT

use super::*;
use ccb_profile::picture::{svg, terminal};

fn without_colour(text: &str) -> String {
    let mut parts = text.split('\x1b');
    let first = parts.next().unwrap();
    parts.fold(first.into(), |all, part| {
        all + part.split_once('m').unwrap().1
    })
}

#[test]
fn the_toyota_fits_80_columns_as_it_is_on_the_glass() {
    let picture = terminal(&toyota(), &factory_frame(), 80, false);
    let lines: Vec<_> = picture.lines().collect();
    assert_eq!(
        lines[1..6],
        [
            "                                               ━━━   ━━━   ━━━",
            "    FM  1           ┃                         ┃   ┃     ┃ ┃   ┃",
            "           CH                                  ━━━         ━━━",
            "                    ┃                         ┃   ┃     ┃     ┃",
            "                                               ━━━       • ━━━",
        ]
    );
}

#[test]
fn colour_adds_the_unlit_segments_and_ends_on_each_line() {
    let picture = terminal(&toyota(), &factory_frame(), 80, true);
    assert!(picture.contains("\x1b[0;2;90mAM  \x1b[0;1;36mFM  1"));
    let mut coloured = picture.lines().filter(|line| line.contains('\x1b'));
    assert!(coloured.all(|line| line.ends_with("\x1b[0m")));
}

#[test]
fn no_line_is_wider_than_the_terminal_and_no_stroke_is_lost() {
    for profile in all_profiles() {
        let lit = profile.segments();
        let strokes = |text: &str| text.matches(['┃', '█', '■']).count();
        let wide = strokes(&terminal(&profile, &lit, 200, false));
        for columns in [0, 6, 7, 20, 47, 79, 80] {
            let picture = without_colour(&terminal(&profile, &lit, columns, true));
            let widest = picture.lines().map(|line| line.chars().count()).max();
            assert!(widest.unwrap() <= columns.max(6), "{picture}");
            assert_eq!(strokes(&picture), wide, "{picture}");
        }
    }
}

#[test]
fn any_placement_draws() {
    let mut rng = fastrand::Rng::with_seed(3);
    for _ in 0..200 {
        let mut text = String::from("format = 1\nchip.name = 'lc75853'\n");
        for d in 1..=8 {
            let scale = rng.choice([3, 100, 10_000]).unwrap();
            let at = [0, 0, 1, 1].map(|least| rng.u32(least..=scale));
            text += &match rng.u8(..3) {
                0 => format!("fields.f{d} = {{ cells = [{{ b = {d} }}], at = {at:?} }}\n"),
                1 => format!("icons.i{d} = {{ segments = {d}, at = {at:?} }}\n"),
                _ => format!("meters.m{d} = {d}\n"),
            };
        }
        let (profile, lit) = (parse(&text), list("1-8"));
        assert_eq!(
            profile.describe(&lit).matches(['i', 'm']).count(),
            8 - profile.fields().len()
        );
        assert!(terminal(&profile, &lit, 80, false).lines().count() > 2);
        assert!(!svg(&profile, &lit).contains("NaN"));
    }
}

#[test]
fn the_svg_lights_one_outline_for_each_stroke() {
    let picture = svg(&toyota(), &factory_frame());
    assert!(picture.contains("<title>FM 1 CH 1 87.9</title>"));
    let (_, lit) = picture.rsplit_once("<g ").unwrap();
    assert_eq!(lit.matches('Z').count(), 19);
    assert_eq!(lit.matches("<text").count(), 3);
}

#[test]
fn names_stay_text_in_the_svg() {
    let profile = parse("format = 1\ntitle = '<b>'\nchip.name = 'lc75853'\nicons.'</text>&' = 1");
    let picture = svg(&profile, &list("1"));
    assert!(picture.contains("<title>&lt;/text&gt;&amp;</title>\n<desc>&lt;b&gt;</desc>"));
    assert!(picture.contains(">&lt;/text&gt;&amp;</text>"));
}

#[test]
fn the_manuals_chart_is_of_todays_glyphs() {
    let manual = include_str!("../../../../docs/characters.svg");
    assert!(
        manual == ccb_profile::picture::character_chart(),
        "cargo run -p ccb-profile --example chart >docs/characters.svg"
    );
}
