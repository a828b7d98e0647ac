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

fn with_meter(entry: &str) -> Profile {
    parse(&format!(
        "format = 1\nchip.name = 'lc75853'\nmeters.{entry}"
    ))
}

#[test]
fn a_ring_goes_clockwise_from_the_top_in_a_terminal() {
    let ring = with_meter("Left-Ring = '1-4'");
    let picture = without_colour(&terminal(&ring, &list("1-2"), 80, true));
    assert_eq!(
        Vec::from_iter(picture.lines())[1..4],
        ["  ■", "·   ■", "  ·"]
    );
}

#[test]
fn a_ring_goes_clockwise_from_the_top_in_the_svg() {
    let ring = with_meter("ring = { steps = '1-4', at = [0, 0, 200, 200] }");
    // The middle of each step's outer and inner edge.
    for (d, outer, inner) in [
        ("1", " 100.0 0.0 ", " 100.0 30.0 "),
        ("2", " 200.0 100.0 ", " 170.0 100.0 "),
    ] {
        let picture = svg(&ring, &list(d));
        let (_, lit) = picture.rsplit_once("<g ").unwrap();
        assert!(lit.contains(outer) && lit.contains(inner), "{lit}");
    }
}

#[test]
fn a_ring_of_any_size_loses_no_step() {
    for count in 1..=120 {
        let ring = with_meter(&format!("ring = '1-{count}'"));
        let picture = terminal(&ring, &ring.segments(), 200, false);
        assert_eq!(picture.matches('■').count(), count, "{picture}");
    }
}

#[test]
fn another_name_or_a_thin_box_makes_a_row() {
    for entry in [
        "string = '1-4'",
        "ring = { steps = '1-4', at = [0, 0, 80, 20] }",
    ] {
        let picture = terminal(&with_meter(entry), &list("1-4"), 80, false);
        assert!(picture.contains("■■■■"), "{picture}");
    }
}

#[test]
fn the_built_in_rings_are_round() {
    let mut count = 0;
    for profile in all_profiles() {
        for ring in profile
            .meters()
            .iter()
            .filter(|it| it.name().ends_with("ring"))
        {
            let picture = terminal(&profile, &ring.segments(), 80, false);
            assert!(
                picture.lines().filter(|it| it.contains('■')).count() >= 3,
                "{picture}"
            );
            count += 1;
        }
    }
    assert_eq!(count, 4);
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
