// SPDX-License-Identifier: MIT

//! The subcommands of `ccbctl` that draw, set and watch.

use crate::rig::*;
use nix::sys::signal::SIGTERM;
use serde_json::json;

#[test]
fn text_and_icon_reproduce_the_factory_radio() {
    let (rig, client) = Rig::with(TOYOTA);
    for command in [
        "text 87.9",
        "text --field channel 1",
        "icon FM",
        "icon band1 ON",
        "icon CH 1",
    ] {
        assert_eq!(rig.ccbctl(command), "");
    }
    assert_eq!(client.glass(), list(FM_SEGMENTS));
    assert_eq!(rig.ccbctl("segments"), format!("{FM_SEGMENTS}\n"));
    rig.ccbctl("icon CH off");
    rig.ccbctl("text -5");
    assert_eq!(client.reads(), "FM 1 1 -5");
}

#[test]
fn text_takes_an_alignment_and_both_text_and_icons_blink() {
    let (rig, client) = Rig::configured(TOYOTA, "blink-ms = 20");
    let mut signals = client.listen();
    for (command, lit, stop) in [
        ("text --align right --blink 1", "22-23", "text "),
        ("icon FM blink", "104", "icon FM off"),
    ] {
        rig.ccbctl(command);
        wait_for("the first beat", || signals.frame() == list(lit));
        assert_eq!([signals.frame(), signals.frame()], [list(""), list(lit)]);
        rig.ccbctl(stop);
    }
}

#[test]
fn a_popup_ends_in_time_or_when_interrupted() {
    let (rig, client) = Rig::with(DOTS);
    client.text("Title");
    let (profile, mut signals) = (client.profile(), client.listen());
    rig.ccbctl("text --popup-ms 1000 Volume~7");
    assert_eq!(
        [(); 2].map(|()| profile.describe(&signals.frame())),
        ["Volume 7", "Title"]
    );
    let popup = rig.spawn("text --popup-ms 600000 Mute");
    settles(|| client.reads(), "Mute");
    popup.signal(SIGTERM);
    settles(|| client.reads(), "Title");
}

#[test]
fn icons_and_meters_are_listed_and_a_meter_fills() {
    let (rig, client) = Rig::with(DOTS);
    assert!(rig.ccbctl("icon").starts_with("CLOCK\nIN\nST\n"));
    assert_eq!(rig.json("icon")[2], "ST");
    assert_eq!(rig.ccbctl("meter"), "level\n");
    assert_eq!(rig.json("meter"), json!(["level"]));
    rig.ccbctl("meter level 50");
    assert_eq!(client.reads(), "level 10/20");
}

#[test]
fn list_describes_each_panel() {
    let mut rig = Rig::new();
    rig.start(&[TOYOTA, "lc75823"]);
    let expected = "\
PANEL  LABEL               CHIP     SEGMENTS  KEYS  LAYOUT     PROFILE
ccb0   toyota-86120-08010  lc75853  126       yes   capture    built-in
ccb1   lc75823             lc75823  156       no    datasheet  none
";
    assert_eq!(rig.ccbctl("list"), expected);
    let second = json!({
        "name": "ccb1", "label": "lc75823", "chip": "lc75823", "segments": 156, "duty": 3,
        "keys": false, "layout_evidence": "datasheet", "profile": "", "backend": "simulated",
    });
    assert_eq!(rig.json("list")[1], second);
}

#[test]
fn one_of_several_panels_is_named_by_number_or_label() {
    let mut rig = Rig::new();
    let first = rig.start(&[TOYOTA, DOTS]);
    assert_has(
        &rig.refusal("text 1"),
        "name one panel with --panel: ccb0 (toyota",
    );
    assert_has(
        &rig.refusal("-p ccb2 text 1"),
        "there is no panel 'ccb2', only ccb0",
    );
    rig.ccbctl("--panel ccb0 text 12");
    rig.ccbctl("text Two -p KENWOOD-KDC-MP6090R");
    assert_eq!(first.reads(), "12");
    assert_eq!(rig.json("show -p ccb1")["reads"], "Two");
}

#[test]
fn segments_are_replaced_changed_and_printed() {
    let (rig, client) = Rig::with("lc75853");
    for (arguments, lit) in [
        ("5,7-9", "5,7-9"),
        ("--on 1 --off 8", "1,5,7,9"),
        ("--clear", ""),
        ("--clear --on 1,10", "1,10"),
    ] {
        rig.ccbctl(&format!("segments {arguments}"));
        assert_eq!(client.glass(), list(lit));
    }
    let printed = rig.json("segments");
    assert_eq!(printed["segments"], json!([1, 10]));
    assert_eq!(printed["framebuffer"], format!("01 02{}", " 00".repeat(14)));
}

#[test]
fn control_sets_and_prints_settings() {
    let (rig, _client) = Rig::with(DOTS);
    rig.ccbctl("control contrast 4");
    rig.ccbctl("control Wake-Rows=5-6");
    assert_eq!(rig.ccbctl("control contrast"), "4\n");
    assert_eq!(rig.json("control")["wake_rows"]["value"], "5-6");
    let refresh = json!({ "refresh_ms": { "value": "1000", "takes": "0-86400000" } });
    assert_eq!(rig.json("control refresh-ms"), refresh);
    assert_has(&rig.ccbctl("control"), "\ncontrast    4 ");
}

#[test]
fn show_draws_the_glass_and_says_what_it_reads() {
    let (rig, client) = Rig::with(TOYOTA);
    let empty = rig.ccbctl("show");
    tune_to_fm(&client);
    let plain = rig.ccbctl("show");
    assert!(
        plain.ends_with("\nFM 1 CH 1 87.9\n") && !plain.contains('\x1b'),
        "{plain}"
    );
    assert_ne!(plain.replace("FM 1 CH 1 87.9", ""), empty);
    assert_has(&rig.ccbctl("show --colour always"), "\x1b[");
    let segments: Vec<_> = list(FM_SEGMENTS).iter().collect();
    assert_eq!(
        rig.json("show"),
        json!({ "segments": segments, "reads": "FM 1 CH 1 87.9", "dark": null })
    );
    rig.ccbctl("control blank 1");
    assert_eq!(
        rig.json("show"),
        json!({ "segments": [], "reads": "", "dark": "blank" })
    );
    assert!(rig.ccbctl("show").ends_with("\n(blank)\n"));
}

#[test]
fn show_without_a_profile_lists_segments() {
    let (rig, _client) = Rig::with("lc75853");
    rig.ccbctl("segments 3-5");
    assert_has(&rig.ccbctl("show"), "Lit: 3-5");
    for command in ["show --svg", "icon", "meter", "text 1"] {
        assert_has(&rig.refusal(command), "ccbctl map makes one");
    }
}

#[test]
fn show_watches_the_glass_and_the_profile_until_the_bus_goes() {
    let (rig, client) = Rig::with(TOYOTA);
    let mut watch = rig.spawn("show --watch --json");
    watch.await_output(r#""reads":"""#);
    tune_to_fm(&client);
    watch.await_output(r#""reads":"FM 1 CH 1 87.9""#);
    let renamed = built_in(TOYOTA).replace("\nFM = ", "\nUKW = ");
    rig.write("panels/toyota-86120-08010.toml", renamed);
    watch.await_output(r#""reads":"UKW 1 CH 1 87.9""#);
    rig.bus.signal(SIGTERM);
    assert_has(&watch.fails(), "ccbctl: the bus has gone");
}

#[test]
fn keys_prints_events_and_the_keys_held() {
    let (rig, client) = Rig::with(TOYOTA);
    let mut readers = ["keys -n 3", "keys -n 3 --json"].map(|command| rig.spawn(command));
    // Nothing says when they have begun to listen.
    wait_for("three events", || {
        client.tap(25);
        readers.iter_mut().all(|reader| !reader.is_running())
    });
    let [plain, json] = readers.map(|mut reader| reader.succeeds());
    assert_has(&plain, "press KD25 power\nrelease KD25 power\n");
    assert_has(
        &json,
        "{\"action\":\"press\",\"key\":25,\"name\":\"power\"}\n",
    );
    assert_eq!([plain.lines().count(), json.lines().count()], [3, 3]);
    client.hold(&[12, 25]);
    assert_eq!(rig.ccbctl("keys --held"), "12,25\n");
    assert_eq!(rig.json("keys --held"), json!([12, 25]));
}

#[test]
fn keys_are_pressed_by_name_or_number_however_briefly() {
    let (rig, client) = Rig::with(TOYOTA);
    let mut signals = client.listen();
    rig.ccbctl("keys --press Power,KD1 --hold-ms 0");
    rig.ccbctl("keys --press 25");
    let expected = [
        "Pressed 1 KD1",
        "Pressed 25 power",
        "Released 1 KD1",
        "Released 25 power",
        "Pressed 25 power",
    ];
    assert_eq!(expected.map(|_| signals.key()), expected);
}

#[test]
fn pressing_a_key_that_the_chip_does_not_scan_is_an_error() {
    let (rig, _client) = Rig::with(FOURTEEN);
    assert_has(&rig.refusal("keys --press KD1"), "the chip did not report");
}

#[test]
fn mistakes_are_named_and_change_nothing() {
    let (rig, client) = Rig::with(TOYOTA);
    tune_to_fm(&client);
    for (command, complaint) in [
        (
            "text --field title 1",
            "there is no field 'title'; this panel has main, channel",
        ),
        ("text --align up 1", "'up' is not an alignment"),
        ("icon \x1b[2J", "there is no icon"),
        ("meter level 5", "this panel has none"),
        ("meter level 101", "101"),
        ("segments --on 1 --off 127", "127"),
        ("control contrast", "this chip has no setting 'contrast'"),
        ("control blank maybe", "blank cannot be 'maybe'"),
        ("keys --press eject", "there is no key 'eject'"),
    ] {
        let refusal = rig.refusal(command);
        assert_has(&refusal, complaint);
        assert!(!refusal.contains('\x1b'));
    }
    assert_eq!(client.glass(), list(FM_SEGMENTS));
}

#[test]
fn a_missing_daemon_or_bus_is_named() {
    let mut rig = Rig::new();
    assert_has(&rig.refusal("list"), "ccb-paneld is not running");
    rig.bus.signal(SIGTERM);
    rig.bus.wait();
    assert_has(&rig.refusal("list"), "cannot reach the session bus");
}
