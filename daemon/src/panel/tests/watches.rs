// SPDX-License-Identifier: MIT

//! Hearing that a text has been shown once through.

use super::stage::{Options, Stage, CLIENT, LONG};
use crate::panel::{
    options::OptionValue::Number,
    scene::{Glass, BASE},
    update::Update,
};

const NOTIFY: Options<'_> = &[("notify", Number(7))];

#[test]
fn it_is_told_once_after_a_round_or_the_rest_of_a_text_that_fits() {
    for (text, round) in [(LONG, 2600), ("Short", 1000)] {
        let mut stage = Stage::new();
        stage.text(0, text, NOTIFY);
        assert_eq!(stage.told(round - 1), []);
        assert_eq!(stage.moves(round - 1), Some(round.into()));
        assert_eq!(stage.told(round), [(7, true)]);
        assert_eq!(stage.told(3 * round), []);
    }
}

#[test]
fn a_text_that_fits_needs_a_timer_only_while_someone_waits() {
    let mut stage = Stage::new();
    stage.text(0, "Short", &[]);
    assert_eq!(stage.moves(0), None);
    stage.text(5000, "Short", NOTIFY);
    assert_eq!(stage.moves(5000), Some(6000));
    assert_eq!(stage.moves(6000), None);
}

#[test]
fn time_out_of_view_does_not_count() {
    let mut stage = Stage::new();
    let cover = stage.cover(0, 0, "Mute");
    stage.text(0, "Short", NOTIFY);
    assert_eq!(stage.moves(0), None);
    assert_eq!(stage.told(5000), []);
    stage.uncover(5000, cover);
    stage.glass = Glass::Dark;
    assert_eq!(stage.told(5400), []);
    stage.glass = Glass::Lit;
    assert_eq!(stage.told(9000), []);
    assert_eq!(stage.told(9599), []);
    assert_eq!(stage.told(9600), [(7, true)]);
}

#[test]
fn new_numbers_do_not_disturb_the_wait_but_a_new_tag_starts_another() {
    let mut stage = Stage::new();
    stage.text(0, "Load 1", NOTIFY);
    stage.text(400, "Load 2", &[]);
    stage.text(800, "Load 3", NOTIFY);
    assert_eq!(stage.told(1000), [(7, true)]);
    stage.text(1000, "Load 4", NOTIFY);
    stage.text(1500, "Load 5", &[("notify", Number(8))]);
    assert_eq!(stage.told(2499), []);
    assert_eq!(stage.told(2500), [(8, true)]);
}

#[test]
fn every_text_of_the_update_has_to_be_through() {
    let mut stage = Stage::new();
    let both = Update {
        texts: [("", LONG), ("main", LONG), ("channel", "1")].into(),
        options: NOTIFY.to_vec(),
        ..Update::default()
    };
    stage.update(0, BASE, both).unwrap();
    assert_eq!(stage.told(2599), []);
    assert_eq!(stage.told(2600), [(7, true)]);
}

#[test]
fn a_text_that_goes_first_ends_the_wait() {
    let ways: [fn(&mut Stage, u32); 4] = [
        |stage, screen| stage.text_on(10, screen, "Other", &[]).unwrap(),
        |stage, screen| stage.uncover(10, screen),
        |stage, _| stage.scene.lay_out_again(None),
        |stage, _| {
            let field = stage.profile.default_field().unwrap().segments();
            stage.scene.adopt(field, &field);
        },
    ];
    for take_away in ways {
        let mut stage = Stage::new();
        let screen = stage.scene.open(CLIENT, 0, None).unwrap();
        stage.text_on(0, screen, LONG, NOTIFY).unwrap();
        take_away(&mut stage, screen);
        assert_eq!(stage.told(10), [(7, false)]);
    }
}

#[test]
fn a_client_that_has_left_is_not_told() {
    let mut stage = Stage::new();
    stage.text(0, "Short", NOTIFY);
    stage.scene.close_all(|client| client == CLIENT);
    assert_eq!(stage.told(1000), []);
}

#[test]
fn there_has_to_be_a_text_to_wait_for() {
    let update = Update {
        options: NOTIFY.to_vec(),
        ..Update::default()
    };
    let error = Stage::new().update(0, BASE, update).unwrap_err();
    assert_eq!(error.to_string(), "notify needs a text, and no popup-ms");
}
