// SPDX-License-Identifier: MIT

//! `Text1` on the base layer: text, icons, meters and movement.

use crate::rig::*;
use ccb_panel::{DISPLAY, SIMULATOR, TEXT};
use std::collections::BTreeSet;

const LONG: &str = "abcdefghijklmn";

#[test]
fn names_reproduce_the_factory_radio_segment_for_segment() {
    let (_rig, client) = Rig::with(TOYOTA);
    client.call(TEXT, "SetText", ("main", "87.9")).unwrap();
    client.call(TEXT, "SetText", ("channel", "1")).unwrap();
    for icon in ["FM", "band1", "Ch"] {
        client.call(TEXT, "SetIcon", (icon, true)).unwrap();
    }
    assert_eq!(client.glass().to_string(), FM_SEGMENTS);
    assert_eq!(client.get::<u32>(SIMULATOR, "Violations"), 0);
}

#[test]
fn an_update_appears_in_one_frame() {
    let (_rig, client) = Rig::with(TOYOTA);
    let mut signals = client.listen();
    tune_to_fm(&client);
    assert_eq!(signals.frame(), list(FM_SEGMENTS));
}

#[test]
fn an_update_leaves_the_rest_unless_it_clears() {
    let (_rig, client) = Rig::with(TOYOTA);
    tune_to_fm(&client);
    client.text("101.1");
    client.call(TEXT, "SetIcon", ("CH", false)).unwrap();
    assert_eq!(client.reads(), "FM 1 1 101.1");
    client
        .update(Update::text("12:34").option("clear", true))
        .unwrap();
    assert_eq!(client.reads(), "12:34");
    assert!(client.glass().contains(56), "the glass's own colon is dark");
}

#[test]
fn other_scripts_get_their_own_letters_or_are_transliterated() {
    let (_rig, client) = Rig::with(DOTS);
    for (text, reads) in [
        ("Müslüm", "Müslüm"),
        ("Кино", "Кино"),
        ("北京", "Bei Jing"),
        ("a\u{e000}b", "a?b"),
    ] {
        client.text(text);
        assert_eq!(client.reads(), reads);
    }
}

#[test]
fn text_is_aligned_as_asked() {
    let (_rig, client) = Rig::with(TOYOTA);
    // Strokes b and c of the first, middle and last digit.
    for (align, lit) in [("left", "74,78"), ("centre", "47,51"), ("right", "22-23")] {
        client
            .update(Update::text("1").option("align", align))
            .unwrap();
        assert_eq!(client.glass(), list(lit), "{align}");
    }
}

#[test]
fn a_meter_fills_from_its_lowest_step() {
    let (_rig, client) = Rig::with(DOTS);
    for (percent, lit) in [(15u8, "24,32,40"), (1, "24"), (0, "")] {
        client.call(TEXT, "SetMeter", ("level", percent)).unwrap();
        assert_eq!(client.glass(), list(lit));
    }
}

#[test]
fn only_what_the_update_names_blinks_until_it_is_written_again() {
    let (_rig, client) = Rig::configured(DOTS, "blink-ms = 20");
    client.call(TEXT, "SetIcon", ("ST", true)).unwrap();
    let (profile, mut signals) = (client.profile(), client.listen());
    client
        .update(Update::text("Hi").option("blink", true))
        .unwrap();
    let seen = [(); 4].map(|()| profile.describe(&signals.frame()));
    assert_eq!(seen, ["ST Hi", "ST", "ST Hi", "ST"]);
    client.text("Hi");
    assert!((0..20).all(|_| client.reads() == "ST Hi"));
}

#[test]
fn long_text_scrolls_round() {
    let (_rig, client) = Rig::configured(DOTS, "scroll-step-ms = 20\nscroll-rest-ms = 20");
    let round = format!("{LONG}   {LONG}");
    let steps = (0..LONG.len() + 3).map(|step| round[step..step + 12].trim());
    let expected: BTreeSet<_> = steps.map(String::from).collect();
    let (profile, mut signals) = (client.profile(), client.listen());
    client.text(LONG);
    // A step that a busy machine misses comes round again.
    let mut seen = BTreeSet::new();
    wait_for("every step", || {
        seen.insert(profile.describe(&signals.frame()));
        assert!(seen.is_subset(&expected), "{seen:?}");
        seen == expected
    });
}

#[test]
fn long_text_rests_at_its_start() {
    let config = "scroll-step-ms = 10\nblink-ms = 50";
    let (_rig, client) = Rig::configured(DOTS, config);
    client.text(LONG);
    let (profile, mut signals) = (client.profile(), client.listen());
    // The icon's beats outlast many scroll steps.
    let icon = Update {
        icons: [("ST", true)].into(),
        ..Update::default()
    };
    client.update(icon.option("blink", true)).unwrap();
    for _ in 0..4 {
        assert_eq!(
            profile.field("main").unwrap().read(&signals.frame()),
            LONG[..12]
        );
    }
}

#[test]
fn only_a_different_text_restarts_the_scroll() {
    let (_rig, client) = Rig::configured(DOTS, "scroll-rest-ms = 1500");
    client.text(LONG);
    settles(|| client.reads(), "bcdefghijklm");
    let (profile, mut signals) = (client.profile(), client.listen());
    client.text(LONG);
    client.text("Xbcdefghijklmn");
    assert_eq!(profile.describe(&signals.frame()), "Xbcdefghijkl");
}

#[test]
fn segments_by_number_stop_the_text_they_cut_into() {
    let (_rig, client) = Rig::configured(DOTS, "scroll-step-ms = 10\nscroll-rest-ms = 10");
    client.text(LONG);
    client.call(DISPLAY, "Clear", ()).unwrap();
    assert!((0..20).all(|_| client.glass().is_empty()));
}

#[test]
fn a_refused_update_has_a_name_and_applies_no_part() {
    let (_rig, client) = Rig::with(DOTS);
    client.text("Before");
    let too_long = "é".repeat(513);
    let names: Vec<_> = (0..1024).map(|n| n.to_string()).collect();
    let good = || Update {
        icons: [("ST", true)].into(),
        ..Update::text("After")
    };
    for (update, error) in [
        (
            Update {
                texts: [("main", "After"), ("title", "")].into(),
                ..good()
            },
            "UnknownName: there is no field 'title'; this panel has main, channel",
        ),
        (
            Update {
                icons: [("ST", true), ("ZZ", true)].into(),
                ..good()
            },
            "UnknownName: there is no icon 'ZZ'",
        ),
        (
            Update {
                meters: [("fuel", 1)].into(),
                ..good()
            },
            "UnknownName: there is no meter 'fuel'",
        ),
        (
            Update {
                meters: [("level", 101)].into(),
                ..good()
            },
            "InvalidArgument: a meter takes 0-100",
        ),
        (
            good().option("align", "up"),
            "InvalidArgument: 'up' is not an alignment",
        ),
        (
            good().option("blink", "yes"),
            "InvalidArgument: bad option 'blink'",
        ),
        (good().option("clear", true).on(7), "NoSuchScreen: "),
        (
            Update::text(&too_long),
            "LimitExceeded: a text has at most 1024 bytes",
        ),
        (
            Update {
                icons: names.iter().map(|name| (&**name, true)).collect(),
                ..good()
            },
            "LimitExceeded: an update has at most 1024 parts",
        ),
    ] {
        let refusal = client.update(update).unwrap_err();
        assert!(refusal.starts_with(error), "{refusal}");
    }
    // A later frame would show whatever a refused call had left in the layer.
    client.call(TEXT, "SetIcon", ("IN", true)).unwrap();
    assert_eq!(client.reads(), "IN Before");
    client.text(&too_long[2..]);
}
