// SPDX-License-Identifier: MIT

//! Numbers and times stay what they are.

use super::*;
use ccb_profile::{Field, Line};
use ccb_protocol::cell::Cell;

const ALIGNS: [Align; 4] = [Align::Auto, Align::Left, Align::Right, Align::Centre];

fn reads(profile: &Profile, text: &str) -> String {
    profile
        .field("main")
        .unwrap()
        .read(&draw(profile, "main", text))
}

/// A clock's glass: a half digit, a digit, a colon and two digits.
fn clock() -> Profile {
    parse(
        "format = 1\nchip.name = 'lc75853'\nfields.main.cells = [{ b = 1, c = 2 },
        [3, 4, 5, 6, 7, 8, 9], { colon = 10 }, [11, 12, 13, 14, 15, 16, 17], { dot = 25, comma = 26 },
        [18, 19, 20, 21, 22, 23, 24]]",
    )
}

fn frames(field: &Field, line: &Line) -> Vec<String> {
    (0..line.steps())
        .map(|step| field.read(&line.draw(step)))
        .collect()
}

#[test]
fn signs_points_and_commas_land_on_the_toyotas_marks() {
    let toyota = toyota();
    // The dash is D59 and the dot D37. In -3.1 the sign is the g of the cell before the 3.
    assert_eq!(
        draw(&toyota, "main", "-3.1"),
        list("29,33,37,39-40,42-44,53")
    );
    assert!(draw(&toyota, "main", "-10.5").includes(&list("37,59")));
    assert!(draw(&toyota, "main", "-3dB").contains(59));
    assert_eq!(draw(&toyota, "main", "21,5"), draw(&toyota, "main", "21.5"));
    assert_eq!(reads(&toyota, "−21,5°"), "-21.5°");
}

#[test]
fn only_a_decimal_comma_takes_the_point_and_a_comma_mark_comes_first() {
    for text in ["Hi, 5", "1,2,3"] {
        assert!(!draw(&toyota(), "main", text).contains(37), "{text}");
    }
    assert_eq!(reads(&toyota(), "1,234.5"), "1,234.5");
    assert_eq!(reads(&clock(), "2,5"), "2,5");
}

#[test]
fn a_space_where_the_colon_would_be_leaves_it_dark() {
    let toyota = toyota();
    for lit in ["12:34", "9:05", "--:--", "A 1:00", "1:05pm"] {
        let dark = draw(&toyota, "main", &lit.replace(':', " "));
        assert_eq!(draw(&toyota, "main", lit), dark | list("56"), "{lit}");
        assert!(!dark.contains(56));
    }
    assert_eq!(
        draw(&fourteen(), "main", "1 23 45"),
        draw(&fourteen(), "main", "1:23:45") - list("61,137")
    );
}

#[test]
fn numbers_side_by_side_keep_their_space() {
    for text in [
        "1 87.9", "1 25.5", "3 12:34", "21 15°", "12 75", "123 45", "1 234", "CD1 12", "5 10km",
        "2 50€", "12:34 21",
    ] {
        assert!(reads(&fourteen(), text).contains(' '), "{text}");
    }
    assert_eq!(reads(&toyota(), "1 87.9"), "1 87.9");
}

#[test]
fn a_half_digit_takes_only_what_it_can_show() {
    let clock = clock();
    let field = clock.field("main").unwrap();
    let shown = |text, align| frames(field, &field.lay_out(text, align));
    assert_eq!(shown("12:45", Align::Auto), ["12:45"]);
    assert_eq!(shown("75", Align::Left), ["75"]);
    assert_eq!(shown("-5", Align::Left), ["-5"]);
    assert_eq!(shown("A5", Align::Left), ["A5"]);
    assert_eq!(shown("23:45", Align::Auto)[..2], ["23:", "3:45"]);
}

#[test]
fn a_field_that_can_show_no_such_number_stays_dark() {
    let half = parse("format = 1\nchip.name = 'lc75853'\nfields.main.cells = [{ b = 1, c = 2 }]");
    assert_eq!(
        (reads(&half, "1"), reads(&half, "7")),
        ("1".into(), "".into())
    );
}

#[test]
fn nothing_beside_a_number_becomes_one_of_its_digits() {
    assert_eq!(reads(&toyota(), " +5"), "5");
    assert_eq!(reads(&fourteen(), "+5"), "+5");
    assert_eq!(reads(&toyota(), "2+2"), "2 2");
    for (text, expected) in [
        ("10²", "10^2"),
        ("2¹⁰", "2^10"),
        ("10⁻³", "10^-3"),
        ("12µg", "12UG"),
    ] {
        assert_eq!(reads(&fourteen(), text), expected);
    }
    assert_eq!(reads(&dot_matrix(), "10¹² 5µs"), "10^12 5µs");
    assert_eq!(reads(&dot_matrix(), "1½ m²"), "1 1/2 m²");
}

fn random_number(rng: &mut fastrand::Rng) -> String {
    let digits = |rng: &mut fastrand::Rng, most| {
        String::from_iter((0..rng.usize(1..=most)).map(|_| rng.digit(10)))
    };
    let (hours, minutes, seconds) = (rng.u8(..24), rng.u8(..60), rng.u8(..60));
    let sign = rng.choice(["", "-"]).unwrap();
    match rng.u8(..6) {
        0 => format!("{hours}:{minutes:02}"),
        1 => format!("{hours:02}:{minutes:02}"),
        2 => format!("{hours}:{minutes:02}:{seconds:02}"),
        3 => format!("{sign}{}", digits(rng, 5)),
        _ => {
            let point = rng.choice(['.', ',']).unwrap();
            format!("{sign}{}{point}{}", digits(rng, 4), digits(rng, 2))
        }
    }
}

/// Digits and signs as they are, and `|` for whatever parts them.
fn figures(text: &str) -> String {
    let figure = |c: char| {
        if c.is_ascii_digit() || c == '-' {
            c
        } else {
            '|'
        }
    };
    text.chars().map(figure).collect()
}

/// Whether `text` could scroll through the cell. The Honda's small digit has only 5, 6, 8 and 9.
fn shows_all(cell: &Cell, text: &str) -> bool {
    text.bytes().all(|c| cell.can_draw(cell.shape(c)))
}

/// The most points and colons that any placing puts on marks, and then the most signs, found by
/// trying every one.
fn most_on_marks(field: &Field, text: &[char], gap: usize, is_marked: bool) -> Option<(u8, u8)> {
    let Some((&c, rest)) = text.split_first() else {
        return Some((0, 0));
    };
    let shows = |mark: char| mark == c || (mark, c) == ('.', ',');
    let mut marks = field.marks().iter();
    let has_mark = !is_marked && marks.any(|mark| mark.gap == gap && shows(mark.character));
    let on_mark = has_mark
        .then(|| most_on_marks(field, rest, gap, true))
        .flatten();
    let on_mark = on_mark.map(|(points, signs)| match c {
        '-' => (points, signs + 1),
        _ => (points + 1, signs),
    });
    let cell = field
        .cells()
        .get(gap)
        .filter(|cell| cell.can_draw(cell.shape(c as u8)));
    on_mark.max(cell.and_then(|_| most_on_marks(field, rest, gap + 1, false)))
}

#[test]
fn any_number_or_time_reads_true_and_uses_the_marks_on_every_panel() {
    let mut rng = fastrand::Rng::with_seed(14);
    let built_in = BUILT_IN.iter().map(|(_, text)| parse(text));
    let (mut still, mut scrolling) = (0, 0);
    for profile in built_in.chain([clock()]) {
        for field in profile.fields() {
            for _ in 0..120 {
                let (text, align) = (random_number(&mut rng), rng.choice(ALIGNS).unwrap());
                let line = field.lay_out(&text, align);
                let case = format!(
                    "{text} in {} of {}, {align:?}",
                    field.name(),
                    profile.title()
                );

                let blinked = field.lay_out(&text.replace(':', " "), align);
                assert_eq!(blinked.steps(), line.steps(), "{case}");
                for (step, frame) in frames(field, &line).iter().enumerate() {
                    let (lit, dark) = (line.draw(step), blinked.draw(step));
                    let only_colons = field.read(&(lit - dark));
                    assert!(lit.includes(&dark), "{case}");
                    assert!(
                        !only_colons.contains(|c: char| c.is_ascii_digit()),
                        "{case}"
                    );
                    for piece in frame.split_whitespace() {
                        assert!(figures(&text).contains(&figures(piece)), "{case}: {frame}");
                    }
                }

                let chars = Vec::from_iter(text.chars());
                let placings =
                    (0..=field.width()).map(|left| most_on_marks(field, &chars, left, false));
                let Some(most) = placings.max().flatten() else {
                    if !field.cells().iter().any(|cell| shows_all(cell, &text)) {
                        assert!(line.steps() == 1 && line.draw(0).is_empty(), "{case}");
                        continue;
                    }
                    assert!(line.steps() > 1, "{case}");
                    let first = figures(&frames(field, &line)[0]);
                    assert!(
                        !first.is_empty() && figures(&text).starts_with(&first),
                        "{case}"
                    );
                    scrolling += 1;
                    continue;
                };
                assert_eq!(
                    figures(&frames(field, &line).concat()),
                    figures(&text),
                    "{case}"
                );
                if align == Align::Auto {
                    let marks = field.marks().iter();
                    let lit =
                        Vec::from_iter(marks.filter(|it| line.draw(0).includes(&it.segments)));
                    let signs = lit.iter().filter(|it| it.character == '-').count();
                    assert_eq!(((lit.len() - signs) as u8, signs as u8), most, "{case}");
                }
                still += 1;
            }
        }
    }
    assert!(still > 200 && scrolling > 200, "{still} and {scrolling}");
}
