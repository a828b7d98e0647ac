// SPDX-License-Identifier: MIT

//! Whole panels, mapped by the scripted user.

use crate::user::{facts, User};
use ccb_mapper::{run_from, Error, Lines, Options, Start};
use ccb_profile::{Align, Profile, BUILT_IN};
use std::io::BufReader;

pub fn built_in(name: &str) -> Profile {
    let (_, text) = BUILT_IN.iter().find(|it| it.0 == name).unwrap();
    Profile::parse(name, text.as_bytes()).unwrap()
}

fn map(truth: &Profile, sitting: usize) -> Vec<String> {
    map_from(Start::FirstSegment, truth, sitting)
}

/// Maps `truth`, walking away after every `sitting` lines, and returns the lines typed.
pub fn map_from(start: Start, truth: &Profile, sitting: usize) -> Vec<String> {
    let folder = tempfile::tempdir().unwrap();
    let options = Options {
        output: folder.path().join("radio.toml"),
        force: false,
        colour: false,
    };
    let user = User::new(truth);
    for patience in (sitting..=2000).step_by(sitting) {
        user.0.borrow_mut().patience = patience;
        let (mut panel, mut out) = (user.clone(), user.clone());
        let mut input = BufReader::new(user.clone());
        let input = Lines::Plain(&mut input);
        match run_from(start, &mut panel, &facts(truth), &options, input, &mut out) {
            Err(Error::Ended(_)) => continue,
            outcome => outcome.unwrap(),
        }
        break;
    }
    assert_same(&Profile::load(&options.output).unwrap(), truth);
    let typed = user.0.borrow().typed.clone();
    typed
}

fn assert_same(mapped: &Profile, truth: &Profile) {
    assert_eq!(mapped.segments(), truth.segments());
    assert_eq!(mapped.config().usable(), truth.config().usable());
    for field in truth.fields() {
        let own = mapped.field(field.name()).unwrap();
        assert_eq!((own.cells(), own.marks()), (field.cells(), field.marks()));
        for text in ["87.9", "12:34", "The quick brown fox, 0123456789"] {
            let [a, b] = [own, field].map(|it| it.lay_out(text, Align::Centre));
            assert!((0..b.steps()).all(|step| a.draw(step) == b.draw(step)));
        }
    }
    for icon in truth.icons() {
        assert_eq!(
            mapped.icon(icon.name()).unwrap().segments(),
            icon.segments()
        );
    }
    for meter in truth.meters() {
        let own = mapped.meter(meter.name()).unwrap();
        assert!((0..=100).all(|percent| own.draw(percent) == meter.draw(percent)));
    }
    for key in truth.keys() {
        assert_eq!(mapped.key_name(key.kd), Some(key.name.as_str()));
    }
}

/// Lines typed for each segment that reaches the glass.
fn effort(name: &str) -> f64 {
    let truth = built_in(name);
    let (lines, segments) = (
        map(&truth, 2000).len(),
        truth.config().usable().iter().count(),
    );
    let effort = lines as f64 / segments as f64;
    println!("{name}: {lines} lines, {segments} segments, {effort:.2} a segment");
    effort
}

#[test]
fn the_14_segment_kenwood_takes_under_0_6_answers_a_segment() {
    assert!(effort("kenwood-kdc-5060r") < 0.6);
}

#[test]
fn the_dot_matrix_kenwood_takes_under_0_2_answers_a_segment() {
    assert!(effort("kenwood-kdc-mp6090r") < 0.2);
}

#[test]
fn the_irregular_toyota_takes_under_one_answer_a_segment() {
    assert!(effort("toyota-86120-08010") < 1.0);
}

#[test]
fn stopping_after_every_answer_costs_none() {
    let truth = built_in("kenwood-kdc-5060r");
    assert_eq!(map(&truth, 1), map(&truth, 2000));
}

pub fn invented(chip: &str, cells: &str) -> Profile {
    let text = format!("format = 1\nchip = {{ {chip} }}\nfields.main.cells = [{cells}]");
    Profile::parse("invented", text.as_bytes()).unwrap()
}

#[test]
fn a_nearly_empty_glass_is_skipped_in_bulk() {
    let truth = invented("name = 'lc75808'", "{ b = 300, c = 301 }");
    let typed = map(&truth, 2000);
    assert!(typed.len() < 35, "{typed:?}");
}

#[test]
fn a_glass_that_is_wired_from_the_right_is_predicted_too() {
    let cell = |i| format!("{{ top-left = {}, right = -8, down = 1 }},", 473 - 40 * i);
    let truth = invented("name = 'lc75808'", &(0..12).map(cell).collect::<String>());
    let typed = map(&truth, 2000);
    assert!(typed.len() < 40, "{typed:?}");
}

#[test]
fn an_unusual_dot_grid_is_worked_out() {
    let cell = |i| format!("{{ top-left = {}, right = -9, down = 1 }},", 127 - 45 * i);
    let truth = invented("name = 'lc75808'", &(0..3).map(cell).collect::<String>());
    let typed = map(&truth, 2000);
    assert!(typed.len() < 60, "{typed:?}");
}

#[test]
fn a_cell_that_nearly_follows_the_pattern_is_never_guessed_wrong() {
    let mut rng = fastrand::Rng::with_seed(1);
    for _ in 0..30 {
        let size = rng.choice([7, 14, 16, 35]).unwrap();
        let mut pattern: Vec<u16> = (1..=size).collect();
        rng.shuffle(&mut pattern);
        let stride = size + rng.u16(..3);
        let mut cells: Vec<Vec<u16>> = (0..4)
            .map(|i| pattern.iter().map(|d| d + i * stride).collect())
            .collect();
        let mut part = || rng.usize(..usize::from(size));
        let (a, b) = (part(), part());
        cells[rng.usize(..4)].swap(a, b);
        match rng.u8(..3) {
            0 => cells.reverse(),
            1 => rng.shuffle(&mut cells),
            _ => {}
        }
        let list: Vec<_> = cells.iter().map(|cell| format!("{cell:?}")).collect();
        let truth = invented("name = 'lc75823'", &list.join(","));
        // `map` compares every cell with the truth.
        map(&truth, 2000);
    }
}
