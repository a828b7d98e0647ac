// SPDX-License-Identifier: MIT

//! Priorities, durations and timeouts.

use crate::bench::Bench;
use ccb_lcdproc::Priority;
use std::time::Duration;

#[test]
fn a_screen_stays_for_its_duration_and_until_its_rows_have_been_read() {
    let mut bench = Bench::new();
    let first = bench.showing(&["title a", "string 1 2 b"]);
    let second = bench.showing(&["title c"]);
    bench.wait(60_000);
    assert_eq!(bench.server.deadline(), None);
    assert_eq!([bench.read(), bench.read(), bench.read()], ["a", "b", "c"]);
    assert_eq!(bench.heard(first), "ignore s");
    assert_eq!(bench.heard(second), "listen s");

    let end = bench.now + Duration::from_secs(4);
    assert_eq!(bench.server.deadline(), Some(end));
    bench.wait(3999);
    assert_eq!(bench.text(), "c");
    bench.wait(1);
    assert_eq!(bench.text(), "a");
}

#[test]
fn an_empty_screen_gets_its_turn_since_a_client_may_fill_it_only_then() {
    let mut bench = Bench::new();
    let client = bench.showing(&[]);
    bench.obeys(client, "screen_add t\nscreen_set s -duration 8");
    bench.wait(1000);
    assert_eq!(bench.heard(client), "ignore s / listen t");
}

#[test]
fn priorities_have_names_and_numbers() {
    use Priority::*;
    let mut bench = Bench::new();
    let client = bench.showing(&["title a"]);
    for (word, class) in [
        ("background", Background),
        ("input", Input),
        ("1", Foreground),
        ("64", Foreground),
        ("65", Info),
        ("191", Info),
        ("192", Background),
        ("99999999999", Background),
    ] {
        bench.obeys(client, &format!("screen_set s priority {word}"));
        assert_eq!(bench.line().priority, class, "{word}");
    }
    let heard = bench.say(client, "screen_set s priority hidden");
    assert_eq!(heard, "success / ignore s");
    assert_eq!(bench.server.line(), None);
}

#[test]
fn an_alert_comes_at_once_and_its_timeout_counts_only_while_it_is_shown() {
    let mut bench = Bench::new();
    let client = bench.showing(&["title Usual"]);
    bench.screen(client, "next", &["title Next"]);
    bench.screen(client, "t", &["title Alert"]);
    bench.obeys(client, "screen_set t -timeout 4");
    bench.wait(3000);
    let heard = bench.say(client, "screen_set t -priority alert");
    assert_eq!(heard, "success / ignore s / listen t");
    bench.wait(499);
    assert_eq!(bench.text(), "Alert");
    let end = bench.now + Duration::from_millis(1);
    assert_eq!(bench.server.deadline(), Some(end));
    bench.wait(1);
    assert_eq!(bench.heard(client), "ignore t / listen s");
    assert_eq!(bench.say(client, "screen_del t"), "huh? Unknown screen id");
}

#[test]
fn alerts_do_not_take_turns() {
    let mut bench = Bench::new();
    for text in ["title a", "title b"] {
        let client = bench.showing(&[text]);
        bench.obeys(client, "screen_set s -priority alert");
    }
    bench.read();
    bench.wait(60_000);
    assert_eq!((bench.text(), bench.server.deadline()), ("a".into(), None));
}

#[test]
fn a_clients_screens_are_its_own_and_go_with_it() {
    let mut bench = Bench::new();
    let (first, second) = (bench.showing(&["title a"]), bench.showing(&["title b"]));
    let third = bench.greeted();
    assert_eq!(bench.say(third, "screen_del s"), "huh? Unknown screen id");
    bench.server.disconnect(first, bench.now);
    assert_eq!(bench.text(), "b");
    assert_eq!(bench.heard(second), "listen s");
}
