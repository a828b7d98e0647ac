// SPDX-License-Identifier: MIT

//! `ccbctl text --stdin`.

use crate::rig::*;
use nix::sys::signal::{SIGKILL, SIGTERM};

#[test]
fn each_line_is_shown_and_the_last_stays() {
    let (rig, client) = Rig::with(DOTS);
    let (profile, mut signals) = (client.profile(), client.listen());
    let mut stream = rig.spawn("text --stdin");
    stream.feed(b"\xef\xbb\xbfOne\r\n");
    assert_eq!(profile.describe(&signals.frame()), "One");
    stream.feed(b"T\0wo\n\n-x\rCaf\xe9");
    let seen = [(); 3].map(|()| profile.describe(&signals.frame()));
    assert_eq!(seen, ["Two", "", "-x"]);
    stream.end_input();
    stream.succeeds();
    assert_eq!(stream.errors(), "");
    let shown = client.glass();
    client.text("Café");
    assert_eq!(shown, client.glass());
}

#[test]
fn an_endless_line_is_cut_with_a_warning_and_the_stream_goes_on() {
    let (rig, client) = Rig::with(DOTS);
    let mut stream = rig.spawn("text --stdin");
    stream.type_in("First\n");
    stream.feed(&[b'x'; 2000]);
    settles(|| client.reads(), "x".repeat(12));
    stream.feed(&vec![b'y'; 1 << 20]);
    stream.type_in("\nNext\n");
    settles(|| client.reads(), "Next");
    assert_eq!(stream.errors(), "ccbctl: line 2 is cut to 1024 bytes\n");
}

#[test]
fn a_fast_producer_is_not_held_up_and_its_last_line_is_shown() {
    let (mut rig, client) = Rig::with(DOTS);
    let mut stream = rig.spawn("text --stdin");
    stream.type_in("First\n");
    settles(|| client.reads(), "First");
    // Far more than a pipe holds, to a daemon that takes none of it.
    rig.daemon().signal(nix::sys::signal::SIGSTOP);
    for number in 0..=100_000 {
        stream.type_in(&format!("{number}\n"));
    }
    rig.daemon().signal(nix::sys::signal::SIGCONT);
    stream.end_input();
    stream.succeeds();
    assert_eq!(client.reads(), "100000");
}

#[test]
fn the_latest_line_comes_back_with_the_daemon() {
    for arguments in ["text --stdin", "text --stdin --priority 1"] {
        let (mut rig, client) = Rig::with(DOTS);
        let mut stream = rig.spawn(arguments);
        stream.type_in("Before\n");
        settles(|| client.reads(), "Before");
        rig.stop(SIGKILL);
        let client = rig.start(&[DOTS]);
        settles(|| client.reads(), "Before");
        rig.stop(SIGTERM);
        stream.type_in("Missed\nMeanwhile\n");
        let client = rig.start(&[DOTS]);
        settles(|| client.reads(), "Meanwhile");
        stream.type_in("After\n");
        settles(|| client.reads(), "After");
        stream.end_input();
        stream.succeeds();
    }
}

#[test]
fn a_last_line_that_no_daemon_took_is_a_failure() {
    let (mut rig, client) = Rig::with(DOTS);
    let mut stream = rig.spawn("text --stdin");
    stream.type_in("Shown\n");
    settles(|| client.reads(), "Shown");
    rig.stop(SIGKILL);
    stream.type_in("Lost\n");
    stream.end_input();
    assert_has(&stream.fails(), "ccb-paneld is not running");
}

#[test]
fn a_screen_or_popup_goes_after_the_input_has_ended() {
    for arguments in [
        "--priority 0",
        "--popup-ms 1000",
        "--popup-ms 1000 --no-wait",
    ] {
        let (rig, client) = Rig::with(DOTS);
        client.text("Title");
        let (profile, mut signals) = (client.profile(), client.listen());
        let mut stream = rig.spawn(&format!("text --stdin {arguments}"));
        stream.type_in("One\nTwo\n");
        stream.end_input();
        stream.succeeds();
        let seen = [(); 3].map(|()| profile.describe(&signals.frame()));
        assert_eq!(seen, ["One", "Two", "Title"]);
    }
}

#[test]
fn a_refusal_ends_the_stream_while_its_input_is_open() {
    let (rig, _client) = Rig::with(DOTS);
    for (arguments, bytes, complaint) in [
        (
            "text --stdin --field title",
            &b"1\n"[..],
            "no field 'title'",
        ),
        ("text --stdin", b"\xff\xfe1\0\n\0", "it is UTF-16"),
    ] {
        let mut stream = rig.spawn(arguments);
        stream.feed(bytes);
        assert_has(&stream.fails(), complaint);
    }
}
