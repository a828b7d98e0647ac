// SPDX-License-Identifier: MIT

//! The layers alone, at chosen instants.

use crate::panel::{
    error::Error,
    layer::{Edit, FieldText, IconSwitch},
    pace::Pace,
    scene::{Glass, Picture, Scene, Shown, BASE},
    text::Style,
};
use ccb_profile::{Align, Profile, BUILT_IN};
use ccb_protocol::segments::Segments;
use std::time::{Duration, Instant};

const STEADY: bool = false;
const BLINKING: bool = true;

const PACE: Pace = Pace {
    step: Duration::from_millis(100),
    rest: Duration::from_millis(1000),
    blink: Duration::from_millis(500),
};

struct Bench {
    scene: Scene,
    profile: Profile,
    start: Instant,
}

impl Bench {
    fn new() -> Self {
        let (name, text) = BUILT_IN
            .iter()
            .find(|known| known.0 == "kenwood-kdc-5060r")
            .unwrap();
        let profile = Profile::parse(name, text.as_bytes()).unwrap();
        Self {
            scene: Scene::default(),
            profile,
            start: Instant::now(),
        }
    }

    fn at(&self, ms: u64) -> Instant {
        self.start + Duration::from_millis(ms)
    }

    fn text(&mut self, screen: u32, text: &str, blink: bool, ms: u64) {
        let texts = vec![FieldText {
            field: self.profile.default_field().unwrap(),
            text,
        }];
        let edit = Edit {
            texts,
            blink,
            style: Style {
                align: Align::Left,
                ..Style::default()
            },
            ..Edit::default()
        };
        self.scene.edit("a", screen, &edit, self.at(ms)).unwrap();
    }

    fn picture(&mut self, ms: u64) -> Picture {
        self.scene.picture(self.at(ms), &PACE, Glass::Lit)
    }

    fn reads(&mut self, ms: u64) -> String {
        let lit = self.picture(ms).lit;
        self.profile.describe(&lit)
    }
}

#[test]
fn long_text_rests_at_the_start_and_then_scrolls() {
    let mut bench = Bench::new();
    bench.text(BASE, "ABCDEFGHJK", STEADY, 0);
    assert_eq!(bench.picture(0).moves, Some(bench.at(1000)));
    let seen = [999, 1000, 1099, 1100].map(|ms| bench.reads(ms));
    assert_eq!(seen, ["ABCDEFGH", "BCDEFGHJ", "BCDEFGHJ", "CDEFGHJK"]);
}

#[test]
fn only_a_different_text_restarts_the_scroll() {
    let mut bench = Bench::new();
    bench.text(BASE, "ABCDEFGHJK", STEADY, 0);
    bench.picture(0);
    bench.text(BASE, "ABCDEFGHJK", STEADY, 1050);
    assert_eq!(bench.reads(1100), "CDEFGHJK");
    bench.text(BASE, "ABCDEFGHJL", STEADY, 1100);
    assert_eq!(bench.reads(1100), "ABCDEFGH");
}

#[test]
fn blinking_starts_lit_and_keeps_its_beat_through_updates() {
    let mut bench = Bench::new();
    bench.text(BASE, "A", BLINKING, 300);
    bench.text(BASE, "E", BLINKING, 700);
    assert_eq!([799, 800, 1300].map(|ms| bench.reads(ms)), ["E", "", "E"]);
    bench.text(BASE, "F", STEADY, 1400);
    assert_eq!(bench.picture(1400).moves, None);
}

#[test]
fn a_popup_covers_the_title_until_it_expires() {
    let mut bench = Bench::new();
    bench.text(BASE, "TITLE", STEADY, 0);
    let popup = bench
        .scene
        .open("a", 5, Some(Duration::from_secs(2)))
        .unwrap();
    bench.text(popup, "MUTE", STEADY, 100);
    assert_eq!(bench.reads(2099), "MUTE");
    assert_eq!(
        bench.scene.shown(),
        [Shown {
            owner: "a".into(),
            screen: popup,
            shown: true
        }]
    );
    assert_eq!(bench.reads(2100), "TITLE");
    assert_eq!(
        bench.scene.shown(),
        [Shown {
            owner: "a".into(),
            screen: popup,
            shown: false
        }]
    );
}

#[test]
fn priority_decides_and_then_the_newer_screen() {
    let mut bench = Bench::new();
    let screens = [(1, "LEFT"), (1, "HALF"), (-3, "PALE")].map(|(priority, text)| {
        let screen = bench.scene.open("a", priority, None).unwrap();
        bench.text(screen, text, STEADY, 0);
        screen
    });
    assert_eq!(bench.reads(0), "HALF");
    bench.scene.close("a", screens[1]).unwrap();
    assert_eq!(bench.reads(0), "LEFT");
    assert!(matches!(
        bench.scene.close("b", screens[0]),
        Err(Error::NoSuchScreen(_))
    ));
}

#[test]
fn covered_text_needs_no_timer() {
    let mut bench = Bench::new();
    bench.text(BASE, "ABCDEFGHJK", BLINKING, 0);
    let screen = bench.scene.open("a", 0, None).unwrap();
    bench.text(screen, "MUTE", STEADY, 0);
    assert_eq!(bench.picture(0).moves, None);
}

#[test]
fn a_segment_of_two_icons_stays_lit_while_either_is_on() {
    let mut bench = Bench::new();
    let (one, two) = (
        Segments::from_iter([101, 102]),
        Segments::from_iter([102, 105]),
    );
    for (icon, on, lit) in [
        (one, true, "101-102"),
        (two, false, "101-102"),
        (two, true, "101-102,105"),
        (one, false, "102,105"),
    ] {
        let edit = Edit {
            icons: vec![IconSwitch { segments: icon, on }],
            ..Edit::default()
        };
        bench.scene.edit("a", BASE, &edit, bench.start).unwrap();
        assert_eq!(bench.picture(0).lit.to_string(), lit);
    }
}

#[test]
fn whatever_happened_before_an_outside_write_is_not_undone() {
    let mut random = fastrand::Rng::with_seed(4);
    for _ in 0..300 {
        let mut bench = Bench::new();
        let screen = bench.scene.open("a", 0, None).unwrap();
        for ms in 0..random.u64(1..5) {
            let text: String = (0..random.usize(..20))
                .map(|_| random.alphanumeric())
                .collect();
            bench.text(
                *random.choice(&[BASE, screen]).unwrap(),
                &text,
                random.bool(),
                ms,
            );
        }
        bench.picture(5);
        let now = random.u64(5..5000);
        let written: Segments = (0..5).map(|_| random.u16(1..=171)).collect();
        let glass = bench.picture(now).lit ^ written;
        bench.scene.adopt(written, &glass);
        assert_eq!(bench.picture(now).lit, glass);
        assert_eq!(
            bench.picture(now + random.u64(..5000)).lit & written,
            glass & written
        );
    }
}

#[test]
fn restoring_undoes_updates_but_reopens_no_screen() {
    let mut bench = Bench::new();
    let screen = bench.scene.open("a", 0, None).unwrap();
    bench.text(BASE, "TITLE", STEADY, 0);
    bench.text(screen, "MUTE", STEADY, 0);
    let checkpoint = bench.scene.checkpoint();
    bench.text(BASE, "LATE", STEADY, 0);
    bench.scene.close("a", screen).unwrap();
    bench.scene.restore(&checkpoint);
    assert_eq!(bench.reads(0), "TITLE");
}
