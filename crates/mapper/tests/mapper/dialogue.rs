// SPDX-License-Identifier: MIT

//! What each kind of answer does.

use crate::script::Script;
use ccb_mapper::Error;

#[test]
fn every_kind_of_answer_reaches_the_profile() {
    let mut script = Script::new(12);
    let lines = "1a\nuc lc\ng2\ncolon\n0 dash\nTrack 1 r1c2\nicon FM, Band 1\nicon fm\n\
                 meter level 2\nmeter LEVEL 1\nmeter level\nn\ny\n";
    script.run(lines).unwrap();
    let dots = format!("0, 6{}", ", 0".repeat(33));
    let expected = format!(
        r#"format = 1
title = "radio"
evidence = "Written by ccbctl map"

[chip]
name = "lc75823"
duty = 3
bias = 2

[fields.Track]
at = [0, 125, 80, 100]
cells = [
    [{dots}],
]

[fields.main]
at = [0, 0, 80, 100]
cells = [
    {{ dash = 5 }},
    {{ a = 1, g2 = 3, uc = 2, lc = 2 }},
    {{ colon = 4 }},
]

[icons]
"Band 1" = 7
FM = "7-8"

[meters]
level = [10, 9, 11]

# Unused or skipped: 12
"#
    );
    assert_eq!(script.text(), expected);
}

#[test]
fn a_bad_answer_is_explained_and_asked_again() {
    let mut script = Script::new(2);
    let lines = b"a\n\nFM\n65 a\n1 r8c1\nicon\n\xfc\nskip 900\n1 a\na1\nr1c1\nb\ny\n";
    script.run(lines).unwrap();
    let expected = [
        "Say which character",
        "Say what lit",
        "'FM' is not a stroke or a dot. For a word or symbol, type icon",
        "Characters count from 1 to 64.",
        "'r8c1' is not a stroke or a dot.",
        "A name is missing.",
        "That was not UTF-8 text.",
        "List some of the segments 1-2",
        "That part of character 1 of main is already D1. If that was a slip, type: redo 1",
        "D1 is in character 1 of main too",
    ];
    assert_eq!(script.warnings().len(), expected.len());
    for (warning, expected) in script.warnings().iter().zip(expected) {
        assert!(warning.starts_with(expected), "{warning}");
    }
    assert!(script.text().contains("{ a = 1, b = 2 }"));
}

#[test]
fn windows_lines_and_capitals_make_no_difference() {
    let [plain, loud] = [
        "1 a\nicon X\nn\ny\n",
        "\u{feff}MAIN 1 A\r\nICON X\r\n N \r\nYES",
    ]
    .map(|lines| {
        let mut script = Script::new(3);
        script.run(lines).unwrap();
        script.text().to_lowercase()
    });
    assert_eq!(plain, loud);
}

#[test]
fn undo_and_redo_light_the_segment_again() {
    let mut script = Script::new(3);
    script
        .run("undo\nicon A\nicon X\nundo\nicon B\nicon C\nredo 1\nicon D\ny\n")
        .unwrap();
    assert_eq!(
        script.panel.lit,
        ["1", "1", "2", "3", "2", "3", "1-3", "1", "1-3", ""]
    );
    assert_eq!(script.warnings(), ["There is nothing to undo."]);
    assert!(script.text().ends_with("[icons]\nB = 2\nC = 3\nD = 1\n"));
}

#[test]
fn unused_segments_are_searched_and_skipped() {
    let mut script = Script::new(40);
    script
        .run("n\nn\nn\ny\nn\ny\nicon A\nskip 12-20\nskip rest\ny\n")
        .unwrap();
    assert_eq!(
        script.panel.lit[..9],
        ["1", "2", "3-6", "7-14", "7-10", "11-12", "11", "12", "21"]
    );
    assert!(script.text().ends_with("# Unused or skipped: 1-10,12-40\n"));
}

#[test]
fn a_gap_in_a_field_is_pointed_out_and_noted() {
    let mut script = Script::new(2);
    script.run("2 a\n5 dot\ny\n").unwrap();
    let doubts = [
        "A character is missing to the left of character 2 of main.",
        "The dot on D2 is left out, because character 5 of main is missing.",
    ];
    assert_eq!(script.warnings(), doubts);
    assert!(doubts.iter().all(|doubt| script.text().contains(doubt)));
}

#[test]
fn keys_are_learned_in_turn_past_stale_repeated_and_missing_presses() {
    let mut script = Script::new(1);
    (script.facts.chip, script.facts.key_rows) = ("lc75853".into(), 5);
    script.panel.stale = vec![7, 8];
    script.panel.presses = [Some(25), Some(25), Some(2), Some(12), None, Some(13)].into();
    script
        .run("n\nskip, ch 1, eject\n\nkeys\nCH 1\n\ny\n")
        .unwrap();
    assert_eq!(
        script.warnings(),
        [
            "That key, KD25, is already skip.",
            "KD2 is not on a row that scans."
        ]
    );
    assert!(script.printed.contains("No press came for eject."));
    assert!(script.text().contains("[keys]\nskip = 25\n\"CH 1\" = 13\n"));
}

#[test]
fn yes_or_no_alone_never_names_a_key() {
    let mut script = Script::new(1);
    (script.facts.chip, script.facts.key_rows) = ("lc75853".into(), 5);
    script.panel.presses = [Some(25), Some(26)].into();
    script.run("n\ny\npower\nYes\nnone\nkeys\nN\ny\n").unwrap();
    assert_eq!(script.warnings().len(), 2);
    assert!(script.text().contains("[keys]\npower = 25\n\n"));

    script.options.force = true;
    script.run("n\ny,\n\ny\n").unwrap();
    assert_eq!(script.profile().key_name(26), Some("y"));
}

#[test]
fn each_field_has_rows_of_its_own_in_the_picture() {
    let mut script = Script::new(3);
    script.run("1 a\nchannel 1 a\n2 a\ny\n").unwrap();
    let picture =
        ccb_profile::picture::terminal(&script.profile(), &script.facts.usable, 80, false);
    let bars = picture.lines().map(|line| line.matches("━━━").count());
    assert_eq!(Vec::from_iter(bars.filter(|&count| count > 0)), [2, 1]);
}

#[test]
fn a_chip_described_by_its_layout_is_asked_for_its_address() {
    let mut script = Script::new(1);
    (script.facts.chip, script.facts.duty, script.facts.bias) = ("ccb-lcd".into(), 0, None);
    script.facts.user_layout = vec!["D1-8".into()];
    script.run("zz\n0x4A\nicon A\ny\n").unwrap();
    let config = script.profile().config();
    assert_eq!((config.address(), config.segments()), (0x4a, 8));
}

#[test]
fn names_stay_text_in_the_profile_and_the_terminal() {
    let mut script = Script::new(2);
    script.facts.label = "a\"\n\x1b[2J".into();
    script
        .run("icon \x1b[2J\nicon \"]='\\ #é\n'''x.\" 1 a\ny\n")
        .unwrap();
    assert!(!script.printed.contains('\x1b'));
    let profile = script.profile();
    assert_eq!(profile.icons()[0].name(), "\"]='\\ #é");
    assert_eq!(profile.fields()[0].name(), "'''x.\"");
}

#[test]
fn an_endless_line_is_refused() {
    assert!(matches!(
        Script::new(1).run("x".repeat(5000)),
        Err(Error::LongLine)
    ));
}

#[test]
fn any_answers_give_a_profile_that_loads() {
    #[rustfmt::skip]
    let words = [
        "n", "y", "undo", "1", "2", "3", "0", "a", "b", "c", "d", "e", "f", "g", "uc", "r1c1", "r2c1",
        "dot", "icon", "meter", "x", "X", "é\"", "redo", "2-3", ",", "",
    ];
    let mut rng = fastrand::Rng::with_seed(2);
    for _ in 0..20 {
        let mut script = Script::new(156);
        let mut lines = String::new();
        for _ in 0..300 {
            let line: Vec<_> = (0..rng.usize(1..4))
                .map(|_| rng.choice(words).unwrap())
                .collect();
            lines += &(line.join(" ") + "\n");
        }
        script.run(lines + "skip rest\ny\n").unwrap();
        assert!(script.facts.usable.includes(&script.profile().segments()));
    }
}
