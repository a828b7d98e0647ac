// SPDX-License-Identifier: MIT

//! Glass that a built-in profile describes is tried first.

use crate::effort::{built_in, invented, map_from};
use crate::script::Script;
use crate::user::facts;
use ccb_mapper::Start;
use ccb_profile::{Profile, BUILT_IN};
use ccb_protocol::cell::{draw_line, Cell};

const PATTERN_A: &str = "roadstar-cd-354mp";
const PATTERN_B: &str = "scott-mcx80";
const QUESTION: &str = "Does the glass read";

fn cells(profile: &Profile) -> Vec<Cell> {
    profile.default_field().unwrap().cells().to_vec()
}

fn test_word(name: &str) -> String {
    draw_line(&cells(&built_in(name)), b"NETWORKS", 0).to_string()
}

#[test]
fn every_built_in_text_works_after_at_most_three_answers() {
    for (name, _) in BUILT_IN {
        let truth = built_in(name);
        if truth.fields().is_empty() {
            continue;
        }
        let is_found_after = |refusals: usize| {
            let mut script = Script::new(0);
            script.facts = facts(&truth);
            // The empty line is for the keys, if there are any.
            let lines = "n\n".repeat(refusals) + "y\nskip rest\n\ny\n";
            script.run_known(&lines).unwrap();
            script.profile().field("main").map(|it| it.cells()) == Some(&cells(&truth))
        };
        assert!((0..3).any(is_found_after), "{name}");
    }
}

#[test]
fn the_commonest_pattern_comes_first_and_each_comes_once() {
    let mut script = Script::new(156);
    script.run_known("maybe\nn\nn\nquit\n").unwrap();
    let [a, b] = [PATTERN_A, PATTERN_B].map(test_word);
    assert_eq!(script.panel.lit, [&a, &a, &b, "1", ""]);
    assert_eq!(
        script.warnings(),
        ["Type y if every character is right, or n."]
    );
}

#[test]
fn only_the_characters_are_taken_over_with_their_credit() {
    let mut script = Script::new(156);
    script.run_known("y\nskip rest\ny\n").unwrap();
    let (profile, truth) = (script.profile(), built_in(PATTERN_A));
    assert_eq!(cells(&profile), cells(&truth));
    assert_eq!(profile.segments().iter().count(), 104);
    for author in ["kbiva", "lucas458", "TeisybeLT"] {
        assert!(profile.credit().contains(author), "{}", profile.credit());
    }

    script.options.force = true;
    script.run_known("y\nredo 1-156\nskip rest\ny\n").unwrap();
    assert_eq!(script.profile().credit(), "");
}

#[test]
fn the_rest_of_a_known_glass_is_asked_about_and_stopping_costs_nothing() {
    for (name, first) in [(PATTERN_A, &["y"][..]), (PATTERN_B, &["n", "y"])] {
        let truth = built_in(name);
        // `map_from` compares the whole profile with the truth.
        let typed = map_from(Start::KnownGlass, &truth, 2000);
        assert_eq!(typed[..first.len()], *first);
        let is_stroke = |line: &String| line.starts_with("main") && !line.ends_with("dot");
        assert!(!typed.iter().any(is_stroke), "{typed:?}");
        assert_eq!(map_from(Start::KnownGlass, &truth, 25), typed);
    }
}

#[test]
fn a_glass_with_any_two_strokes_exchanged_does_not_read() {
    for name in [PATTERN_A, PATTERN_B] {
        let cells = cells(&built_in(name));
        let lit = draw_line(&cells, b"NETWORKS", 0);
        let lit_in =
            |part: usize| Vec::from_iter(cells.iter().map(|it| lit.contains(it.parts()[part])));
        let first = cells[0].parts();
        for i in 0..first.len() {
            assert!(lit_in(i).contains(&true), "stroke {i} is never lit");
            for j in (0..i).filter(|&j| first[j] != first[i]) {
                assert_ne!(lit_in(i), lit_in(j), "strokes {i} and {j}");
            }
        }
    }
}

#[test]
fn an_unknown_glass_costs_one_answer_for_each_pattern() {
    let truth = invented("name = 'lc75823'", "[1, 2, 3, 4, 5, 6, 7]");
    let [with, without] =
        [Start::KnownGlass, Start::FirstSegment].map(|start| map_from(start, &truth, 2000));
    assert_eq!(with[..2], ["n", "n"]);
    assert_eq!(with[2..], without);
}

#[test]
fn undo_goes_back_through_the_patterns_after_resuming() {
    let mut script = Script::new(156);
    script.run_known("n\nquit\n").unwrap();
    script.run_known("y\nquit\n").unwrap();
    script.panel.lit.clear();
    script.run("undo\nundo\ny\nskip rest\ny\n").unwrap();
    assert_eq!(
        script.panel.lit[1..3],
        [PATTERN_B, PATTERN_A].map(test_word)
    );
    assert_eq!(cells(&script.profile()), cells(&built_in(PATTERN_A)));
    assert!(!script.profile().credit().contains(PATTERN_B));
}

#[test]
fn a_pattern_is_not_tried_where_it_cannot_be() {
    let asks = |mut script: Script, lines| {
        script.run_known(lines).unwrap();
        script.printed.matches(QUESTION).count()
    };
    assert_eq!(asks(Script::new(120), "n\nn\nquit\n"), 2);
    assert_eq!(asks(Script::new(119), "n\nn\nquit\n"), 0);
    assert_eq!(asks(Script::new(156), "skip 20\nn\nquit\n"), 1);

    for (chip, count) in [
        ("name = 'lc75808', duty = 8", 1),
        ("name = 'lc75808', duty = 9", 0),
    ] {
        let mut script = Script::new(0);
        script.facts = facts(&invented(chip, "{ a = 1 }"));
        assert_eq!(asks(script, "quit\n"), count);
    }
}

#[test]
fn a_session_that_began_without_known_glass_resumes_without() {
    let mut script = Script::new(156);
    script.run("n\nquit\n").unwrap();
    script.run_known("quit\n").unwrap();
    assert_eq!(script.panel.lit, ["1", "2", "", "2", ""]);
}
