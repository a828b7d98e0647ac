// SPDX-License-Identifier: MIT

//! Each limit, at its edge and past it.

use crate::bench::Bench;
use ccb_lcdproc::{limits::*, Ending};

/// Sends `line` with the numbers up to `limit` in place of `#`, and returns the reply to one more.
#[track_caller]
fn one_too_many(limit: usize, line: &str) -> String {
    let mut bench = Bench::new();
    let client = bench.showing(&[]);
    let numbered = |number: usize| line.replace('#', &number.to_string());
    for number in 0..limit {
        bench.obeys(client, &numbered(number));
    }
    bench.say(client, numbered(limit))
}

#[test]
fn a_client_has_only_so_much() {
    let refusal = one_too_many(SCREENS - 1, "screen_add #");
    assert_eq!(refusal, "huh? A client has at most 32 screens");
    let refusal = one_too_many(WIDGETS, "widget_add s # num");
    assert_eq!(refusal, "huh? A client has at most 512 widgets");
    let refusal = one_too_many(KEYS, "client_add_key # #");
    assert!(refusal.starts_with("huh? A client has at most 64 keys"));
    let long = "x".repeat(TEXT_BYTES);
    let line = format!("widget_add s # title\nwidget_set s # {long}\nwidget_set s 0 {long}");
    assert_eq!(
        one_too_many(ALL_TEXT_BYTES / TEXT_BYTES, &line),
        "success / huh? A client has at most 32768 bytes of text / success"
    );
}

#[test]
fn names_and_frames_have_limits() {
    let mut bench = Bench::new();
    let client = bench.showing(&["frame 1 1 9 1 9 1 h 1"]);
    for command in ["screen_add #", "widget_add s # num", "client_add_key #"] {
        bench.obeys(client, &command.replace('#', &"n".repeat(NAME_BYTES)));
        let reply = bench.say(client, command.replace('#', &"n".repeat(NAME_BYTES + 1)));
        assert!(reply.starts_with("huh? A name has at most 64 bytes"));
    }
    let nest = |outer: usize| format!("widget_add s {} frame -in {outer}", outer + 1);
    for outer in 1..=FRAME_DEPTH {
        bench.obeys(client, &nest(outer));
    }
    let refusal = bench.say(client, nest(FRAME_DEPTH + 1));
    assert_eq!(refusal, "huh? Frames nest at most 4 deep");
}

#[test]
fn a_long_text_is_cut_between_characters() {
    let mut bench = Bench::new();
    bench.showing(&[&format!("title {}", "€".repeat(2000)), "string 20 1 more"]);
    assert_eq!(bench.text(), "€".repeat(341));
}

#[test]
fn too_long_a_line_ends_the_client_before_its_end_comes() {
    let mut bench = Bench::new();
    let client = bench.showing(&["title a"]);
    let longest = format!("{:LINE_BYTES$}", "noop");
    assert_eq!(bench.say(client, &longest), "noop complete");
    for part in [&*longest, " "] {
        bench.server.receive(client, part.as_bytes(), bench.now);
    }
    assert_eq!(bench.heard(client), "huh? a line has at most 8192 bytes");
    assert_eq!(bench.server.ending(client), Some(Ending::LineTooLong));
    assert_eq!(bench.server.line(), None);
}

#[test]
fn a_connection_that_says_no_hello_loses_its_place() {
    let mut bench = Bench::new();
    let greeted = [(); CLIENTS - 1].map(|()| bench.greeted());
    let silent = bench.connect();
    assert_eq!(bench.server.connect(bench.now), Err(Ending::TooManyClients));
    let limit = bench.now + TIME_TO_GREET;
    bench.wait(14_999);
    bench.say(silent, "noop");
    assert_eq!(bench.server.deadline(), Some(limit));
    bench.wait(1);
    assert_eq!(bench.server.ending(silent), Some(Ending::NoGreeting));
    assert!(greeted.iter().all(|&it| !bench.server.has_news(it)));
    bench.server.disconnect(silent, bench.now);
    bench.greeted();
}

#[test]
fn events_do_not_pile_up_for_a_client_that_takes_none() {
    let mut bench = Bench::new();
    let client = bench.greeted();
    bench.obeys(client, "client_add_key -exclusively Top");
    for _ in 0..=OUTPUT_BYTES / "key Top\n".len() {
        assert_eq!(bench.server.ending(client), None);
        bench.server.press("Top", bench.now);
    }
    assert_eq!(bench.server.ending(client), Some(Ending::NotReading));
    assert!(!bench.server.takes_key("Top"));
}
