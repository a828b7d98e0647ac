// SPDX-License-Identifier: MIT

//! The status. `tests/guest/apps.rs` shows an address.

use crate::rig::{settles, wait_for, Rig, DOTS};
use ccb_profile::BUILT_IN;
use std::{fs, path::Path};

#[test]
fn the_readings_take_turns_with_the_clock() {
    let (rig, client) = Rig::with(DOTS);
    rig.write("sensor", "48250\n");
    let _apps = rig.apps(
        "[clock]\ndate = false\ntime-seconds = 1\n[status]\nseconds = 1\n\
        show = ['temperature', 'load', 'uptime']\ntemperature-file = 'sensor'",
    );
    for start in ["CLOCK ", "Temp 48°C", "Load ", "Up ", "CLOCK "] {
        wait_for(start, || client.reads().starts_with(start));
    }
    rig.write("sensor", "-1500\n");
    settles(|| client.reads(), "Temp -2°C");
}

#[test]
fn every_built_in_panel_shows_a_temperature() {
    for (panel, _) in BUILT_IN {
        let (rig, client) = Rig::with(panel);
        rig.write("sensor", "48250\n");
        let _apps = rig.apps("[status]\nshow = ['temperature']\ntemperature-file = 'sensor'");
        wait_for(panel, || client.main_field().contains("48"));
    }
}

#[test]
fn a_line_stays_until_it_has_scrolled_through() {
    let (rig, client) = Rig::configured(DOTS, "scroll-step-ms = 20");
    let (profile, mut frames) = (client.profile(), client.listen());
    let _apps = rig.apps(
        "[status]\nseconds = 1\ncommand = \"printf 'A line that ends with Z\\\\r\\\\n\\\\nSecond'\"",
    );
    let mut seen = Vec::new();
    while seen.last().is_none_or(|text| text != "Second") {
        seen.push(profile.describe(&frames.frame()));
    }
    assert_eq!(seen[0], "A line that");
    assert!(seen.iter().any(|text| text.contains('Z')), "{seen:?}");
}

#[test]
fn a_failing_item_is_logged_once_and_stops_no_other() {
    for (command, cause) in [
        ("exit 3", "it ended with exit status: 3"),
        ("yes", "it printed more than 16 KiB"),
        ("seq 17", "it printed more than 16 lines"),
    ] {
        let (rig, client) = Rig::with(DOTS);
        let apps = rig.apps(&format!(
            "[status]\nseconds = 1\nshow = ['temperature', 'uptime']\ntemperature-file = 'none'\n\
            command = 'echo >>runs; {command}'\ncommand-seconds = 60"
        ));
        let runs = || fs::read(rig.path("runs")).unwrap_or_default().len();
        wait_for("the third run", || runs() >= 3);
        assert!(client.reads().starts_with("Up "));
        let log = apps.errors();
        assert_eq!(
            log.matches("status: temperature: none: No such file")
                .count(),
            1,
            "{log}"
        );
        assert_eq!(
            log.matches(&format!("status: command: {cause}")).count(),
            1,
            "{log}"
        );
    }
}

#[test]
fn a_command_that_hangs_is_ended_with_its_children() {
    let (rig, _client) = Rig::with(DOTS);
    let apps = rig.apps(
        "[status]\nseconds = 60\ncommand-seconds = 3\ncommand = 'sleep 600 & echo $! >child; wait'",
    );
    apps.await_error("status: command: it took more than 3 s");
    let child = fs::read_to_string(rig.path("child")).unwrap();
    let program = Path::new("/proc").join(child.trim()).join("exe");
    wait_for("the child to end", || !program.exists());
}

#[test]
fn a_command_leaves_no_process_behind() {
    const CHILD: &str = "sh -c 'echo $$ >child; exec sleep 600'";
    const AWAIT_CHILD: &str = "until test -s child; do sleep 0.1; done; echo Done";
    for command in [
        format!("timeout 600 {CHILD} | cat"),
        format!("{CHILD} & {AWAIT_CHILD}"),
        format!("setsid {CHILD} >/dev/null 2>&1 & {AWAIT_CHILD}"),
    ] {
        let (rig, client) = Rig::with(DOTS);
        let apps = rig.apps(&format!(
            "[status]\nseconds = 60\ncommand-seconds = 3\ncommand = \"{command}\""
        ));
        match command.ends_with("Done") {
            true => client.await_text("Done"),
            false => apps.await_error("it took more than 3 s"),
        }
        let child = fs::read_to_string(rig.path("child")).unwrap();
        assert!(!Path::new("/proc").join(child.trim()).exists(), "{command}");
    }
}

#[test]
fn a_command_s_errors_are_logged_once_and_escaped() {
    let (rig, _client) = Rig::with(DOTS);
    let command = r#"printf "\033[2J\nrun $$" >&2; echo >>runs"#;
    let apps = rig.apps(&format!("[status]\nseconds = 1\ncommand = '{command}'"));
    wait_for("the third run", || {
        fs::read(rig.path("runs")).is_ok_and(|it| it.len() >= 3)
    });
    let log = apps.errors();
    assert_eq!(log.matches("[2J").count(), 1, "{log}");
    assert!(!log.contains('\x1b') && !log.contains("\nrun "), "{log}");
}

#[test]
fn a_text_that_was_long_covered_is_read_again() {
    let (rig, client) = Rig::with(DOTS);
    rig.write("sensor", "20000");
    let _apps =
        rig.apps("[status]\nseconds = 60\nshow = ['temperature']\ntemperature-file = 'sensor'");
    client.await_text("Temp 20°C");
    client.screen(30, 8000, "Music");
    rig.write("sensor", "30000");
    client.await_text("Temp 30°C");
}

#[test]
fn a_zero_byte_as_in_a_device_tree_s_strings_is_a_space() {
    let (rig, client) = Rig::with(DOTS);
    let _apps = rig.apps("[status]\ncommand = \"printf 'Pi\\\\000Zero\\\\000'\"");
    client.await_text("Pi Zero");
}
