// SPDX-License-Identifier: MIT

//! Progress is never lost, and a profile is never replaced unasked.

use crate::script::Script;
use std::{fs, io};

fn files(script: &Script) -> Vec<String> {
    let entries = fs::read_dir(&script.folder).unwrap();
    let mut names: Vec<_> = entries
        .map(|it| it.unwrap().file_name().into_string().unwrap())
        .collect();
    names.sort();
    names
}

#[test]
fn a_session_resumes_after_quit_the_end_of_input_and_a_failed_panel() {
    let mut script = Script::new(4);
    script.run("icon A\nquit\n").unwrap();
    assert_eq!(files(&script), ["radio.toml.progress"]);
    assert_eq!(
        script.fault("icon X\n"),
        "the input ended before the map was finished; the same command resumes from \
         radio.toml.progress"
    );

    script.panel.lit.clear();
    script.panel.on_light = Some(Box::new(|count| match count {
        ..=2 => Ok(()),
        _ => Err(io::Error::other("unplugged")),
    }));
    assert_eq!(
        script.fault("undo\nicon B\n"),
        "the panel stopped answering: unplugged"
    );

    script.panel.on_light = None;
    script.run("icon C\nicon D\ny\n").unwrap();
    assert!(script.text().ends_with("A = 1\nB = 2\nC = 3\nD = 4\n"));
    assert_eq!(files(&script), ["radio.toml"]);
}

#[test]
fn each_answer_is_on_disk_before_the_next_question() {
    let mut script = Script::new(3);
    let progress = script.folder.path().join("radio.toml.progress");
    script.panel.on_light = Some(Box::new(move |count| {
        let saved = fs::read_to_string(&progress)?;
        assert_eq!(saved.matches("icon").count(), (count - 1).min(2));
        Ok(())
    }));
    script.run("icon A\nicon B\nquit\n").unwrap();
    assert_eq!(script.panel.lit, ["1", "2", "3", ""]);
}

#[test]
fn an_existing_profile_is_replaced_only_with_force_and_only_at_the_end() {
    let mut script = Script::new(1);
    fs::write(&script.options.output, "mine").unwrap();
    assert!(script
        .fault("n\ny\n")
        .starts_with("radio.toml already exists"));
    assert!(script.panel.lit.is_empty());

    script.options.force = true;
    script.run("icon A\nquit\n").unwrap();
    assert_eq!(script.text(), "mine");
    script.run("y\n").unwrap();
    assert_eq!(script.profile().icons().len(), 1);
}

#[test]
fn a_profile_that_appears_meanwhile_is_kept_and_so_are_the_answers() {
    let mut script = Script::new(1);
    let output = script.options.output.clone();
    script.panel.on_light = Some(Box::new(move |count| match count {
        1 => fs::write(&output, "mine"),
        _ => Ok(()),
    }));
    assert!(script
        .fault("icon A\ny\n")
        .starts_with("radio.toml already exists"));
    assert_eq!(script.text(), "mine");
    assert_eq!(files(&script), ["radio.toml", "radio.toml.progress"]);
}

#[test]
fn progress_that_cannot_be_used_is_named_and_left_alone() {
    let mut script = Script::new(3);
    script.run("icon A\nquit\n").unwrap();
    let path = script.folder.path().join("radio.toml.progress");
    let good = fs::read_to_string(&path).unwrap();
    for (bad, why) in [
        (good[..20].to_owned(), "it is damaged at line 3"),
        (
            good.replace("\"version\": 1", "\"version\": 3"),
            "another release wrote it",
        ),
        (
            good.replace("icon A", "what"),
            "answer 1 does not fit its question",
        ),
        (
            good.replace("1-3", "1-9"),
            "it is for another device (lc75823 at duty 3 with 0 key rows and segments 1-9)",
        ),
    ] {
        fs::write(&path, &bad).unwrap();
        let expected =
            format!("cannot resume from radio.toml.progress: {why}; remove it to start again");
        assert_eq!(script.fault("n\n"), expected);
        assert_eq!(fs::read_to_string(&path).unwrap(), bad);
    }
}

#[test]
fn progress_of_format_1_opens_whole_and_meets_no_new_question() {
    let mut script = Script::new(120);
    (script.facts.chip, script.facts.key_rows) = ("lc75853".into(), 6);
    fs::write(script.progress(), include_str!("../format-1.progress")).unwrap();
    script.run_known("y\n").unwrap();
    let profile = script.profile();
    assert_eq!(
        profile.field("main").unwrap().segments().to_string(),
        "2-15"
    );
    assert_eq!(profile.icon("FM").unwrap().segments().to_string(), "1");
    let keys = profile.keys().iter().map(|key| (key.name.as_str(), key.kd));
    assert_eq!(Vec::from_iter(keys), [("power", 25), ("y", 12), ("n", 13)]);
}

#[test]
fn progress_of_format_2_keeps_its_own_order_of_known_glass() {
    let mut script = Script::new(156);
    let saved = include_str!("../format-2.progress");
    fs::write(script.progress(), saved.replace("scott", "lost")).unwrap();
    assert!(script
        .fault("")
        .contains("the glass 'lost-mcx80' is not known here"));

    fs::write(script.progress(), saved).unwrap();
    script.run("skip rest\ny\n").unwrap();
    assert!(script.text().contains("cells = [\n    { a = 8, b = 14,"));
    assert!(script.text().contains("[icons]\nST = 1\n"));
}

#[test]
fn what_would_fail_at_the_end_fails_before_the_first_question() {
    let mut script = Script::new(1);
    script.options.output = script.folder.path().join("absent/radio.toml");
    assert!(script
        .fault("")
        .starts_with("absent/radio.toml.progress: No such file"));
    (script.options.output, script.options.force) = (script.folder.path().into(), true);
    assert!(script.fault("").ends_with("not the name of a regular file"));
    script.facts.duty = 4;
    assert!(script
        .fault("")
        .starts_with("no profile can describe this device: duty: 4"));
    assert_eq!(script.printed, "");
}
