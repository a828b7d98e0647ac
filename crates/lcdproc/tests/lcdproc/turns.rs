// SPDX-License-Identifier: MIT

//! The rows of a screen, taking turns.

use crate::bench::Bench;

#[test]
fn one_still_row_waits_for_nothing() {
    let mut bench = Bench::new();
    assert_eq!(bench.server.deadline(), None);
    bench.showing(&["title Still"]);
    assert!(!bench.line().is_awaited);
    assert_eq!(bench.server.deadline(), None);
}

#[test]
fn new_values_carry_on_and_new_words_start_again() {
    let mut bench = Bench::new();
    let client = bench.showing(&["title {lo U:   0 D:   0}"]);
    let first = bench.line().turn;
    bench.obeys(client, "widget_set s 1 {lo U:9.7k D: 19M}");
    assert_eq!(bench.text(), "lo U:9.7k D: 19M");
    assert_eq!(bench.line().turn, first);
    for word in ["one", "two"].repeat(20) {
        let before = bench.line().turn;
        bench.obeys(client, &format!("widget_set s 1 {word}"));
        assert_ne!(bench.line().turn, before);
    }
}

#[test]
fn a_row_with_new_words_takes_the_line_at_once() {
    let mut bench = Bench::new();
    let client = bench.showing(&["title Music", "string 1 2 {Albums 1}"]);
    let first = bench.line().turn;
    bench.obeys(client, "widget_set s 2 1 2 {Albums 2}");
    assert_eq!(bench.text(), "Music");
    bench.obeys(client, "widget_set s 2 1 2 Artists");
    // The end of the turn that was cut short may still be on its way.
    bench.server.shown_through(first, bench.now);
    assert_eq!(bench.round(), ["Artists", "Music"]);
}

/// Sends `changes` over and over, on a panel that needs five of them to show a row through.
fn rows_read_during(changes: [&str; 2], bench: &mut Bench, widgets: &[&str]) -> Vec<String> {
    let client = bench.showing(widgets);
    bench.screen(client, "other", &["title Other"]);
    let (mut read, mut turn, mut age) = (Vec::new(), None, 0);
    for change in changes.repeat(50) {
        bench.obeys(client, change);
        bench.wait(400);
        let now = bench.server.line().map(|line| line.turn);
        (turn, age) = (now, if now == turn { age + 1 } else { 0 });
        if age >= 5 && turn.is_some() {
            read.push(bench.read());
        }
    }
    read
}

#[test]
fn a_row_that_never_rests_starves_no_other_row_or_screen() {
    for changes in [
        ["widget_set s 1 1 1 tick", "widget_set s 1 1 1 tock"],
        ["widget_set s 1 1 1 blink", "widget_set s 1 1 1 {}"],
        ["widget_set s 1 1 1 hop", "widget_set s 1 1 2 hop"],
    ] {
        let alone = rows_read_during(changes, &mut Bench::new(), &["string 1 1 a"]);
        assert!(alone.contains(&"Other".into()), "{changes:?}: {alone:?}");
        let widgets = ["string 1 1 a", "string 9 2 Calm"];
        let read = rows_read_during(changes, &mut Bench::new(), &widgets);
        for wanted in ["Calm", "Other"] {
            let was_read = read.iter().any(|text| text.contains(wanted));
            assert!(was_read, "{changes:?}: {read:?}");
        }
    }
}

#[test]
fn a_long_list_lets_other_screens_in_and_goes_on_later() {
    let mut bench = Bench::new();
    let client = bench.showing(&["frame 1 1 20 2 20 10 v 8"]);
    for row in 1..=10 {
        bench.obeys(client, &format!("widget_add s r{row} string -in 1"));
        bench.obeys(client, &format!("widget_set s r{row} 1 {row} {row}"));
    }
    bench.screen(client, "other", &["title Other"]);
    let read = [(); 12].map(|()| {
        bench.wait(4000);
        bench.read()
    });
    assert_eq!(read.join(" "), "1 2 3 4 5 6 7 8 Other 9 10 1");
}
