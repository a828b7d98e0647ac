// SPDX-License-Identifier: MIT

//! `docs/radio.md`: its files are accepted, and its commands print what it shows.

use crate::rig::*;
use ccb_profile::Wiring;

const PAGE: &str = include_str!("../../../docs/radio.md");

/// The page's fenced blocks in one language.
fn blocks(language: &str) -> Vec<&'static str> {
    let opening = format!("{language}\n");
    let fenced = PAGE.split("```").skip(1).step_by(2);
    fenced.filter_map(|it| it.strip_prefix(&opening)).collect()
}

#[test]
fn the_commands_print_what_the_guide_shows() {
    let (mut rig, _client) = Rig::with(TOYOTA);
    // The first file is the daemon's, and so is the knob's.
    let files = blocks("toml").split_off(1).into_iter();
    let (knob, apps): (Vec<_>, Vec<_>) = files.partition(|it| it.starts_with("[[input]]"));
    rig.write(
        "ccb-apps.toml",
        apps.concat().replace("/etc/ccb-panel/", ""),
    );
    rig.write("stations.m3u", "http://127.0.0.1/live\n");
    let (before, after) = PAGE.split_once(knob[0]).unwrap();
    run_sessions(&rig, before);
    rig.stop(nix::sys::signal::SIGTERM);
    rig.write("config.toml", knob[0]);
    rig.start(&[TOYOTA]);
    run_sessions(&rig, after);
}

fn run_sessions(rig: &Rig, page: &str) {
    let sessions: String = page
        .split("```")
        .filter_map(|it| it.strip_prefix("console\n"))
        .collect();
    assert!(sessions.starts_with("$ "));
    for step in sessions.replace("/etc/ccb-panel/", "").split("$ ").skip(1) {
        let (command, printed) = step.split_once('\n').unwrap();
        let command = command.replace("ccb-apps", "ccb-apps --config ccb-apps.toml");
        let mut shell = rig.command("sh");
        shell.env("DBUS_SYSTEM_BUS_ADDRESS", rig.address());
        shell.args(["-c", &format!("exec 2>&1; {command}")]);
        let output = Process::spawn(&mut shell).succeeds();
        // The guide's reader has the package.
        let manual = "/usr/share/doc/ccb-panel/wiring.md";
        let output = output.replace("docs/wiring.md in the source", manual);
        assert_eq!(output, printed, "{command}");
    }
}

#[test]
fn the_guide_s_section_is_the_toyota_s_wiring() {
    let section = blocks("toml")[0]
        .strip_prefix("grab-keys = true\n\n[[gpio]]")
        .unwrap();
    let section: ccb_lines::GpioSection = toml::from_str(section).unwrap();
    let profile = parse(built_in(section.label.as_ref().unwrap()));
    let config = section.config(None).unwrap();
    section.check(&config).unwrap();
    assert!(Wiring::differences(&config, &profile.config()).is_empty());

    let mut rig = Rig::new();
    rig.write("config.toml", format!("format = 1\n{}", blocks("toml")[0]));
    // A daemon that simulates reads the section, and leaves its lines alone.
    rig.start(&[TOYOTA]);
    assert!(rig.daemon().is_running());
}
