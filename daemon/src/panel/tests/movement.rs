// SPDX-License-Identifier: MIT

//! Scrolling and blinking through updates, and the options that set them.

use super::stage::{Options, Stage, LONG};
use crate::panel::{
    options::OptionValue::{Flag, Number, Word},
    scene::{Glass, BASE},
    update::Update,
};

const BLINK: Options<'_> = &[("blink", Flag(true))];

fn icon(options: Options<'static>) -> Update<'static> {
    Update {
        icons: [("ST", true)].into(),
        options: options.to_vec(),
        ..Update::default()
    }
}

#[test]
fn a_running_time_scrolls_as_a_still_text_would() {
    let mut random = fastrand::Rng::with_seed(14);
    for _ in 0..20 {
        let mut running = Stage::new();
        let mut ms = 0;
        for second in 0..30 {
            let text = format!("Radiohead - Paranoid 0:{second:02}");
            running.text(ms, &text, &[]);
            let mut still = Stage::new();
            still.text(0, &text, &[]);
            assert_eq!(running.picture(ms).lit, still.picture(ms).lit);
            assert_eq!(running.moves(ms), still.moves(ms));
            ms += random.u64(..1500);
        }
    }
}

#[test]
fn a_number_that_grows_or_blinks_moves_nothing_else() {
    for (old, new) in [
        ("9:59 abcdefghijklmnopqrst", "10:00 abcdefghijklmnopqrst"),
        ("10:00 bcdefghijklmnopqrst", "9:59 bcdefghijklmnopqrst"),
        (
            "vwxyzabcdefghijklmnopqrst 9:59",
            "vwxyzabcdefghijklmnopqrst 10:00",
        ),
        ("1:23 abcdefghijklmnopqrst", "1 23 abcdefghijklmnopqrst"),
    ] {
        let (mut changed, mut unchanged) = (Stage::new(), Stage::new());
        changed.text(0, old, &[]);
        unchanged.text(0, old, &[]);
        changed.picture(1700);
        changed.text(1750, new, &[]);
        for ms in [1750, 1799, 1800] {
            assert_eq!(changed.reads(ms), unchanged.reads(ms), "{new} at {ms}");
        }
    }
}

#[test]
fn another_title_restarts_and_the_client_can_decide_either_way() {
    for (text, options, reads) in [
        ("Track 2 abcdefgh", &[][..], "ack 2 abcdef"),
        ("Track 2 stuvwxyz", &[], "Track 2 stuv"),
        (
            "Track 1 abcdefgh",
            &[("restart", Flag(true))],
            "Track 1 abcd",
        ),
        (
            "Track 2 stuvwxyz",
            &[("restart", Flag(false))],
            "ack 2 stuvwx",
        ),
        ("Short", &[("restart", Flag(false))], "Short"),
    ] {
        let mut stage = Stage::new();
        stage.text(0, "Track 1 abcdefgh", &[]);
        stage.text(1150, text, options);
        assert_eq!(stage.reads(1150), reads);
    }
}

#[test]
fn a_text_that_outgrows_its_field_rests_first() {
    let mut stage = Stage::new();
    stage.text(0, "abcdefghijk9", &[]);
    stage.text(1500, "abcdefghijk10", &[]);
    assert_eq!(stage.reads(1500), "abcdefghijk1");
    assert_eq!(stage.moves(1500), Some(2500));
}

#[test]
fn a_scroll_waits_under_a_screen_and_on_a_dark_glass() {
    let mut stage = Stage::new();
    stage.text(0, LONG, &[]);
    let cover = stage.cover(1050, 0, "Mute");
    stage.uncover(5000, cover);
    assert_eq!(stage.reads(5000), "bcdefghijklm");
    assert_eq!(stage.moves(5000), Some(5050));
    stage.glass = Glass::Dark;
    assert_eq!(stage.moves(5010), None);
    stage.glass = Glass::Lit;
    assert_eq!(stage.moves(9000), Some(9040));
}

#[test]
fn a_text_has_its_own_pace_and_gap() {
    let mut stage = Stage::new();
    let options = [
        ("scroll-rest-ms", Number(50)),
        ("scroll-step-ms", Number(10)),
        ("scroll-gap", Number(1)),
    ];
    stage.text(0, LONG, &options);
    let seen = [49, 50, 90, 189, 190].map(|ms| stage.reads(ms));
    let expected = [
        "abcdefghijkl",
        "bcdefghijklm",
        "fghijklmn ab",
        "abcdefghijk",
        "abcdefghijkl",
    ];
    assert_eq!(seen, expected);
}

#[test]
fn each_pace_of_blinking_keeps_its_own_beat() {
    let mut stage = Stage::new();
    let quick = [("blink", Flag(true)), ("blink-ms", Number(200))];
    stage.update(0, BASE, icon(BLINK)).unwrap();
    stage.text(100, "1", &quick);
    stage.text(250, "2", &quick);
    let seen = [299, 300, 500, 700, 1000].map(|ms| stage.reads(ms));
    assert_eq!(seen, ["ST 2", "ST", "2", "", "ST 2"]);
}

#[test]
fn what_starts_to_blink_joins_the_beat() {
    let mut stage = Stage::new();
    stage.text(0, "1", BLINK);
    stage.update(300, BASE, icon(BLINK)).unwrap();
    assert_eq!([499, 500].map(|ms| stage.reads(ms)), ["ST 1", ""]);
    stage.text(
        600,
        "Other",
        &[("blink", Flag(true)), ("clear", Flag(true))],
    );
    assert_eq!([999, 1000].map(|ms| stage.reads(ms)), ["", "Other"]);
}

#[test]
fn a_new_profile_keeps_the_place_and_the_pace() {
    let mut stage = Stage::new();
    stage.text(0, LONG, &[("scroll-step-ms", Number(700))]);
    stage.picture(1000);
    stage.scene.lay_out_again(Some(&stage.profile));
    assert_eq!(stage.reads(1000), "bcdefghijklm");
    assert_eq!(stage.moves(1000), Some(1700));
}

#[test]
fn each_number_has_its_limits() {
    for (option, least, most) in [
        ("blink-ms", 10, 60_000),
        ("scroll-step-ms", 10, 60_000),
        ("scroll-rest-ms", 10, 60_000),
        ("scroll-gap", 0, 100),
        ("notify", 0, 4_294_967_295),
        ("popup-ms", 1, 3_600_000),
    ] {
        let mut stage = Stage::new();
        let mut write = |value| stage.text_on(0, BASE, LONG, &[(option, value)]);
        assert_eq!(
            [write(Number(least)), write(Number(most))],
            [Ok(()), Ok(())]
        );
        for bad in [least - 1, most + 1] {
            let complaint = format!("{option} takes {least} to {most}, not {bad}");
            assert_eq!(write(Number(bad)).unwrap_err().to_string(), complaint);
        }
        let complaint = write(Word("20")).unwrap_err().to_string();
        assert!(complaint.starts_with("bad option"), "{complaint}");
    }
}
