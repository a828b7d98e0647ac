// SPDX-License-Identifier: MIT

//! The questions about meters and ports.

use crate::script::{Board, Script};
use std::fs;

const METER: &str = "meter level\nmeter level\nmeter level\ny\n";

/// An LC75824 with this many ports, and only D49 to D51 to map.
pub fn with_ports(count: u16) -> Script {
    let mut script = Script::new(0);
    (script.facts.chip, script.facts.duty) = ("lc75824".into(), 4);
    (script.facts.ports, script.facts.usable) = (count, (49..=51).collect());
    script.panel.board = Some(Board::default());
    script
}

fn board(script: &Script) -> &Board {
    script.panel.board.as_ref().unwrap()
}

#[track_caller]
fn assert_wrote(script: &Script, part: &str) {
    assert!(script.text().contains(part), "{}", script.text());
}

#[test]
fn a_meter_fills_a_step_at_a_time_and_can_be_reversed() {
    let mut script = with_ports(0);
    script.run(format!("{METER}reverse\nagain\ny\n")).unwrap();
    let (up, down) = (["", "49", "49-50", "49-51"], ["", "51", "50-51", "49-51"]);
    assert_eq!(script.panel.lit[4..16], [up, down, down].concat());
    assert_eq!(board(&script).pauses, 9);
    assert_wrote(&script, "level = [51, 50, 49]\n");
}

#[test]
fn a_meter_in_the_wrong_order_is_put_right_bar_by_bar() {
    let mut script = with_ports(0);
    script
        .run(format!("{METER}what\nn\n1\nundo\n2\n2\n4\n3\n1\ny\n"))
        .unwrap();
    assert_wrote(&script, "level = [51, 49, 50]\n");
    assert_eq!(
        script.warnings(),
        [
            "Type y, n, reverse or again.",
            "Another bar is already 2. If that was a slip, type: undo",
            "Type a number from 1 to 3."
        ]
    );
    let lit = &script.panel.lit;
    assert_eq!(lit[lit.len() - 6..], ["51", "", "51", "49,51", "49-51", ""]);
}

#[test]
fn each_kind_of_port_reaches_the_profile() {
    let mut script = with_ports(8);
    let ports = "amp\nlight green\nLIGHT Red\nn\nlamp off\nfan\nfan\n\"x]\n";
    script.run(format!("skip rest\ny\n{ports}")).unwrap();
    let text = script.text();
    let (_, table) = text.split_once("[ports]\n").unwrap();
    assert_eq!(
        Vec::from_iter(table.lines().take(5))[1..],
        [
            "amp = 1",
            "fan = [6, 7]",
            "lamp = { on = [], off = 5 }",
            "light = { green = 2, red = 3 }"
        ]
    );
    assert_eq!(script.profile().named_ports()[0].name(), "\"x]");
}

#[test]
fn only_the_wirings_ports_are_set_with_the_glass_lit_and_they_are_put_back() {
    let mut script = with_ports(2);
    script.run("skip rest\ny\nn\nquit\n").unwrap();
    assert_eq!(
        board(&script).ports,
        ["1 low", "1 high", "2 low", "2 high", "restored"]
    );
    assert_eq!(
        script.panel.lit[2..],
        ["49-51", "49-51", "49-51", "49-51", ""]
    );

    let mut script = with_ports(0);
    script.run("skip rest\ny\n").unwrap();
    assert!(board(&script).ports.is_empty() && !script.printed.contains("ports"));
}

#[test]
fn a_name_that_no_profile_may_have_is_refused() {
    let mut script = with_ports(1);
    let long = "x".repeat(41);
    script
        .run(format!("skip rest\ny\ny\nblank\na=b\n{long}\nlamp\n"))
        .unwrap();
    let causes = [
        "Type a name",
        "name of a setting",
        "holds '='",
        "longer than 40",
    ];
    assert_eq!(script.warnings().len(), causes.len());
    for (warning, cause) in script.warnings().iter().zip(causes) {
        assert!(warning.contains(cause), "{warning}");
    }
    assert_wrote(&script, "[ports]\nlamp = 1\n");
}

#[test]
fn a_busy_port_is_passed_over_and_one_on_the_glass_ends_the_questions() {
    let mut script = with_ports(4);
    script.panel.board.as_mut().unwrap().busy_port = 1;
    script.run("skip rest\ny\nlamp\nglass\nfan\n").unwrap();
    assert_eq!(script.warnings(), ["P1 is left out: a driver has it"]);
    assert_eq!(board(&script).ports[3..], ["3 high", "restored"]);
    assert_wrote(
        &script,
        "[ports]\nlamp = 2\n\n# P3 goes to the glass, and puts DC on it.",
    );
}

#[test]
fn undo_goes_back_past_a_busy_port() {
    let mut script = with_ports(3);
    script.panel.board.as_mut().unwrap().busy_port = 2;
    script.run("skip rest\ny\nlump\nundo\nlamp\nfan\n").unwrap();
    assert_wrote(&script, "[ports]\nfan = 3\nlamp = 1\n");
}

#[test]
fn a_script_that_ends_with_the_review_still_writes_its_profile() {
    for rest in ["", "skip rest\nreverse\n"] {
        let mut script = with_ports(2);
        script.run(format!("{METER}{rest}")).unwrap();
        assert!(script.text().ends_with("[meters]\nlevel = [49, 50, 51]\n"));
        assert!(!script.progress().exists());
    }
}

#[test]
fn progress_has_format_3_only_once_the_glass_is_accepted() {
    let mut script = with_ports(2);
    let saved = |script: &Script| fs::read_to_string(script.progress()).unwrap();
    script.run(format!("{METER}undo\nquit\n")).unwrap();
    assert!(saved(&script).contains("\"version\": 1"));
    script
        .run("y\nn\n2\n3\n1\nreverse\ny\nlight green\nquit\n")
        .unwrap();
    assert_eq!(saved(&script), include_str!("../format-3.progress"));
}

#[test]
fn progress_of_format_3_opens_whole() {
    let mut script = with_ports(1);
    fs::write(script.progress(), include_str!("../format-3.progress")).unwrap();
    assert!(script.fault("").contains("another number of ports"));
    script.facts.ports = 2;
    script.run("light red\n").unwrap();
    assert_wrote(
        &script,
        "level = [50, 49, 51]\n\n[ports]\nlight = { green = 1, red = 2 }\n",
    );
}
