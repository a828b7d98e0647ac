// SPDX-License-Identifier: MIT

//! The panel's own pop-up.

use super::stage::{Options, Stage, CLIENT};
use crate::panel::{error::Error, options::OptionValue::Number, scene::BASE, update::Update};

const SECOND: Options<'_> = &[("popup-ms", Number(1000))];

#[test]
fn it_outlives_its_caller_and_replaces_the_whole_of_the_one_before() {
    let mut stage = Stage::new();
    stage.text(0, "Title", &[]);
    let long_lasting = Update {
        texts: [("", "First")].into(),
        icons: [("ST", true)].into(),
        options: vec![("popup-ms", Number(60_000))],
        ..Update::default()
    };
    stage.update(0, BASE, long_lasting).unwrap();
    stage.scene.close_all(|client| client == CLIENT);
    assert_eq!(stage.reads(0), "ST First");
    stage.text(100, "Second", SECOND);
    assert_eq!([1099, 1100].map(|ms| stage.reads(ms)), ["Second", "Title"]);
    assert_eq!(stage.scene.shown(), []);
}

#[test]
fn it_takes_its_place_by_priority() {
    let mut stage = Stage::new();
    stage.cover(0, 100, "Screen");
    stage.text(0, "Usual", SECOND);
    assert_eq!(stage.reads(0), "Usual");
    stage.text(0, "Low", &[SECOND[0], ("popup-priority", Number(99))]);
    assert_eq!(stage.reads(0), "Screen");
}

#[test]
fn it_is_one_screen_and_only_while_it_lasts() {
    let mut stage = Stage::new();
    for client in 0..255 {
        stage.scene.open(&client.to_string(), 0, None).unwrap();
    }
    for ms in 0..20 {
        stage.text(ms, "Again", SECOND);
    }
    assert!(stage.scene.open(CLIENT, 0, None).is_err());
    stage.picture(2000);
    stage.scene.open(CLIENT, 0, None).unwrap();
    let refused = stage.text_on(2000, BASE, "Late", SECOND);
    assert!(matches!(refused, Err(Error::LimitExceeded(_))));
}

#[test]
fn its_options_are_refused_where_they_mean_nothing() {
    let mut stage = Stage::new();
    let own = stage.cover(0, 0, "Screen");
    for (screen, options) in [
        (own, SECOND),
        (BASE, &[("popup-priority", Number(1))]),
        (BASE, &[SECOND[0], ("notify", Number(1))]),
        (BASE, &[SECOND[0], ("popup-priority", Number(1 << 31))]),
    ] {
        let refused = stage.text_on(0, screen, "No", options);
        assert!(matches!(refused, Err(Error::InvalidArgument(_))));
    }
    assert_eq!(stage.reads(0), "Screen");
}
