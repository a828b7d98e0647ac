// SPDX-License-Identifier: MIT

//! `ccbctl text` and `meter`, as people type them.

use crate::rig::*;
use nix::sys::signal::{SIGKILL, SIGTERM};
use std::{ffi::OsStr, os::unix::ffi::OsStrExt};

#[test]
fn words_need_no_quotes_and_may_start_with_a_minus() {
    let (rig, client) = Rig::with(DOTS);
    for (arguments, text) in [
        ("text hello world", "hello world"),
        ("text -12.5°C", "-12.5°C"),
        ("text --:--", "--:--"),
        ("text -3dB", "-3dB"),
        ("text ---", "---"),
        ("text Vol -3dB --field main now", "Vol -3dB now"),
        ("text -f main -4dB -pccb0", "-4dB"),
        ("--panel ccb0 text --field=main -5dB", "-5dB"),
        ("text -bf main -6dB", "-6dB"),
        ("text 87.9 --json", "87.9"),
        ("text -", "-"),
        ("text -- -x", "-x"),
        ("text a -- --blink --", "a --blink --"),
        ("text text", "text"),
    ] {
        assert_eq!(rig.ccbctl(arguments), "");
        let shown = client.glass();
        client.text(text);
        assert_eq!(shown, client.glass(), "{arguments}");
    }
}

#[test]
fn an_option_after_the_words_is_obeyed() {
    let (rig, client) = Rig::with(TOYOTA);
    rig.ccbctl("text 1 --align left");
    assert_eq!(client.glass(), list("74,78"));
    rig.ccbctl("text 1 --align right");
    assert_eq!(client.glass(), list("22-23"));
}

#[test]
fn a_bad_command_line_is_still_an_error() {
    let (rig, client) = Rig::with(DOTS);
    for (arguments, complaint) in [
        ("text --blnk 1", "'--blnk'"),
        ("text -3dB --blnk", "'--blnk'"),
        ("text -x", "'-x'"),
        ("text", "<TEXT>"),
        ("text 1 --field", "a value is required for '--field"),
        ("text --stdin 1", "cannot be used with"),
        ("text --no-wait 1", "--popup-ms"),
        ("text --restart --no-restart 1", "cannot be used with"),
        ("text --scroll-step-ms 9 1", "takes 10 to 60000, not 9"),
        ("text --scroll-rest-ms 9 1", "scroll-rest-ms takes"),
        ("text --blink-ms 9 1", "blink-ms takes"),
        ("text --scroll-gap 101 1", "takes 0 to 100, not 101"),
        ("text --no-wait --popup-ms 3600001 1", "takes 1 to 3600000"),
        ("meter level 100.5", "from 0 to 100"),
        ("meter level -1", "from 0 to 100"),
        ("meter level nan", "from 0 to 100"),
    ] {
        assert_has(&rig.refusal(arguments), complaint);
    }
    assert!(client.glass().is_empty());
}

#[test]
fn latin_1_shows_as_its_utf_8_does() {
    let (rig, client) = Rig::with(DOTS);
    let mut command = rig.command("ccbctl");
    command.args(["--session", "text"]);
    Process::spawn(command.arg(OsStr::from_bytes(b"D\xe9j\xe0 21\xb0"))).succeeds();
    let shown = client.glass();
    client.text("Déjà 21°");
    assert_eq!(shown, client.glass());
}

#[test]
fn a_meter_takes_a_fraction() {
    let (rig, client) = Rig::with(DOTS);
    for (percent, steps) in [
        ("50.5", 10),
        ("12,6", 3),
        ("75%", 15),
        ("0.2", 1),
        ("100.0", 20),
    ] {
        rig.ccbctl(&format!("meter level {percent}"));
        assert_eq!(client.reads(), format!("level {steps}/20"));
    }
}

#[test]
fn a_title_with_a_running_time_scrolls_on_unless_told_otherwise() {
    let (rig, client) = Rig::with(DOTS);
    rig.ccbctl("text --scroll-rest-ms 10 0:01 Radiohead");
    settles(|| client.reads(), ":01 Radiohea");
    for (arguments, reads) in [
        ("0:02 Radiohead", ":02 Radiohea"),
        ("--no-restart 0:03 Portishead", ":03 Portishe"),
        ("--restart 0:04 Portishead", "0:04 Portish"),
    ] {
        rig.ccbctl(&format!("text {arguments}"));
        assert_eq!(client.reads(), reads);
    }
}

#[test]
fn a_pace_of_blinking_makes_it_blink() {
    let (rig, client) = Rig::with(DOTS);
    let (profile, mut signals) = (client.profile(), client.listen());
    rig.ccbctl("text --blink-ms 20 Hi");
    let seen = [(); 3].map(|()| profile.describe(&signals.frame()));
    assert_eq!(seen, ["Hi", "", "Hi"]);
}

#[test]
fn a_priority_holds_a_screen_for_as_long_as_the_command_runs() {
    let (mut rig, client) = Rig::with(DOTS);
    let mut high = rig.spawn("text --priority 5 High");
    settles(|| client.reads(), "High");
    let mut low = rig.spawn("text --priority -5 Low");
    client.text("Base");
    assert_eq!(client.reads(), "High");
    high.signal(SIGTERM);
    high.wait();
    settles(|| client.reads(), "Low");
    rig.stop(SIGKILL);
    let client = rig.start(&[DOTS]);
    settles(|| client.reads(), "Low");
    rig.bus.signal(SIGTERM);
    assert_has(&low.fails(), "the bus has gone");
}

#[test]
fn a_popup_that_does_not_wait_outlives_the_command_and_replaces_the_last() {
    let (rig, client) = Rig::with(DOTS);
    client.text("Title");
    for volume in 0..10 {
        rig.ccbctl(&format!("text --popup-ms 600000 --no-wait Vol {volume}"));
        assert_eq!(client.reads(), format!("Vol {volume}"));
    }
    rig.ccbctl("text --popup-ms 10 --no-wait Last");
    settles(|| client.reads(), "Title");
    client.screen(1, 0, "Screen");
    rig.ccbctl("text --popup-ms 600000 --no-wait --priority 0 Low");
    assert_eq!(client.reads(), "Screen");
}

#[test]
fn once_covers_until_the_text_has_been_shown() {
    let (rig, client) = Rig::with(DOTS);
    client.text("Title");
    let (profile, mut signals) = (client.profile(), client.listen());
    rig.ccbctl("text --once --scroll-rest-ms 20 Mail");
    let seen = [(); 2].map(|()| profile.describe(&signals.frame()));
    assert_eq!(seen, ["Mail", "Title"]);
}
