// SPDX-License-Identifier: MIT

//! What widgets become. The screens named after a client are laid out as it does for 20 by 2.

use crate::bench::Bench;
use ccb_lcdproc::{Abilities, Options, Sign};

fn showing(widgets: &[&str]) -> Bench {
    let mut bench = Bench::new();
    bench.showing(widgets);
    bench
}

fn on_a_plain_panel(widgets: &[&str]) -> Vec<String> {
    let mut bench = Bench::with(Options::default(), Abilities::default());
    bench.showing(widgets);
    bench.round()
}

#[test]
fn padding_and_decoration_go() {
    for (row, text) in [
        ("   a     b  ", "a b"),
        ("## Title ######", "Title"),
        ("Temp -- C# [1]", "Temp -- C# [1]"),
        ("CH 3    25", "CH 3  25"),
        ("Vol [----] 5", "Vol 5"),
    ] {
        let widget = format!("string 1 1 {{{row}}}");
        let rule = "string 1 2 {-=-=-=-=-}";
        assert_eq!(showing(&[&widget, rule]).round(), [text]);
    }
}

#[test]
fn later_widgets_cover_earlier_ones_and_parked_ones_are_hidden() {
    let widgets = [
        "string 1 1 abcdef",
        "string 3 1 XY",
        "string 99 1 edge",
        "string 0 1 no",
        "string 1 0 no",
        "string 1 3 no",
        "icon 0 0 STOP",
    ];
    assert_eq!(showing(&widgets).round(), ["abXYef edge"]);
    assert_eq!(showing(&widgets[3..]).server.line(), None);
}

#[test]
fn a_screen_that_is_taller_than_the_display_shows_all_its_rows() {
    let mut bench = Bench::new();
    let client = bench.showing(&["title a", "string 1 4 d"]);
    bench.obeys(client, "screen_set s -hgt 4");
    assert_eq!(bench.round(), ["a", "d"]);
}

#[test]
fn the_chosen_rows_are_shown_and_the_others_keep_their_icons() {
    let options = Options {
        rows: Some(vec![2]),
        ..Options::default()
    };
    let panel = Abilities {
        signs: [Sign::Play].into(),
        ..Abilities::default()
    };
    let mut bench = Bench::with(options, panel);
    bench.showing(&["icon 1 1 PLAY", "string 3 1 0:06", "string 1 2 Title"]);
    assert_eq!(bench.round(), ["Title"]);
    assert_eq!(bench.line().signs, [Sign::Play].into());
}

#[test]
fn kodi_shows_the_time_and_the_whole_title() {
    let mut bench = showing(&[
        r#"scroller 3 1 20 1 m 1 "00:06/04:00""#,
        "hbar 0 0 0",
        r#"scroller 1 2 20 2 m 1 "Shine\ On\ You\ Crazy\ Diamond ""#,
        "icon 1 1 PLAY",
        "icon 0 0 BLOCK_FILLED",
        "num 0 0",
    ]);
    assert_eq!(bench.round(), ["00:06/04:00", "Shine On You Crazy Diamond"]);
    assert_eq!(bench.line().signs, [Sign::Play].into());
    assert_eq!(bench.line().meter, None);
}

#[test]
fn a_scroller_keeps_its_neighbours_and_a_missing_icon_is_a_symbol() {
    let rows = on_a_plain_panel(&[
        "scroller 1 1 14 1 h 2 {The Alan Parsons Project}",
        "string 16 1 01:02",
        "scroller 1 2 18 2 h 2 {Sirius            }",
        "icon 20 2 pause",
    ]);
    assert_eq!(rows, ["The Alan Parsons Project 01:02", "Sirius ⏸"]);
}

#[test]
fn lcdprocs_cpu_screen_is_one_row_and_a_meter() {
    let mut bench = showing(&[
        "string 1 1 {CPU [        ]}",
        "string 15 1 {50.0%}",
        "string 1 2 {U    S    N    I    }",
        "hbar 2 2 3",
        "hbar 7 2 4",
        "hbar 6 1 20",
    ]);
    assert_eq!(bench.round(), ["CPU 50.0%"]);
    assert_eq!(bench.line().meter, Some(50));
}

#[test]
fn a_graph_loses_its_scale_and_its_newest_bar_is_the_meter() {
    let mut bench = showing(&[
        "vbar 16 2 16",
        "vbar 17 2 16",
        "vbar 19 2 4",
        "vbar 18 2 16",
        "string 1 1 {pi 0.50}",
        "string 20 2 0",
        "string 20 1 2",
    ]);
    assert_eq!(bench.round(), ["pi 0.50"]);
    assert_eq!(bench.line().meter, Some(25));
}

#[test]
fn a_bar_goes_with_its_row_or_else_with_the_screen() {
    let two = [
        "string 1 1 {A[    ]}",
        "hbar 3 1 -5",
        "string 1 2 {B[    ]}",
        "hbar 3 2 999",
    ];
    let mut bench = showing(&two);
    assert_eq!(bench.line().meter, Some(0));
    bench.read();
    assert_eq!(bench.line().meter, Some(100));
    assert_eq!(on_a_plain_panel(&two), ["A 0%", "B 100%"]);

    let volume = ["title Volume", "hbar 1 2 45"];
    assert_eq!(showing(&volume).round(), ["Volume"]);
    assert_eq!(showing(&volume).line().meter, Some(45));
    assert_eq!(on_a_plain_panel(&volume), ["Volume", "45%"]);
}

#[test]
fn big_numbers_are_digits_and_their_colon_may_blink() {
    let mut bench = Bench::new();
    let client = bench.showing(&["num 7 10", "num 1 1", "num 4 7", "num 8 3", "num 11 8"]);
    assert_eq!(bench.text(), "17:38");
    for dark in ["7 11", "0 10"] {
        bench.obeys(client, &format!("widget_set s 1 {dark}"));
        assert_eq!(bench.text(), "17 38");
    }
}

#[test]
fn a_big_clock_loses_its_seconds_where_they_do_not_fit() {
    let digits = [
        "num 1 9",
        "num 4 10",
        "num 5 3",
        "num 8 8",
        "num 11 10",
        "num 12 0",
        "num 15 4",
    ];
    assert_eq!(showing(&digits).round(), ["9:38:04"]);
    assert_eq!(on_a_plain_panel(&digits), ["9:38"]);
    assert_eq!(on_a_plain_panel(&digits[..4]), ["9:38"]);
}

#[test]
fn a_colon_blinks_only_in_hours_and_minutes_that_stand_alone() {
    for (old, new, shown) in [
        ("17:38", "17 38", "17 38"),
        ("Dec 24 17:38:59", "Dec 24 17 39 00", "Dec 24 17:39:00"),
        ("17:38:04", "17 38 05", "17:38:05"),
        ("12/24 17:38", "12/24 17 38", "12/24 17:38"),
        ("Won 17:38", "Had 17 38", "Had 17 38"),
    ] {
        let mut bench = Bench::new();
        let client = bench.showing(&[&format!("title {{{old}}}")]);
        bench.obeys(client, &format!("widget_set s 1 {{{new}}}"));
        assert_eq!(bench.text(), shown);
    }
}

#[test]
fn a_frame_gives_all_its_rows_and_takes_them_with_it() {
    let mut bench = Bench::new();
    let client = bench.showing(&["title Top", "frame 1 2 20 2 20 2 v 8"]);
    for (row, text) in [(2, "b"), (1, "a"), (3, "outside")] {
        bench.obeys(client, &format!("widget_add s {text} string -in 2"));
        bench.obeys(client, &format!("widget_set s {text} 1 {row} {text}"));
    }
    assert_eq!(bench.round(), ["Top", "a", "b"]);
    bench.obeys(client, "widget_del s 2");
    assert_eq!(bench.round(), ["Top"]);
    let reply = bench.say(client, "widget_set s a 1 1 a");
    assert_eq!(reply, "huh? Unknown widget id");
}
