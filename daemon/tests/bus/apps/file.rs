// SPDX-License-Identifier: MIT

//! The configuration file and the roles.

use crate::rig::{assert_has, checkout, wait_for, Rig, DOTS, TOYOTA};
use std::fs;

pub fn fault(file: &str) -> String {
    let rig = Rig::new();
    let mut apps = rig.apps(file);
    assert_eq!(apps.wait().code(), Some(78), "{file}");
    apps.errors()
}

fn check(file: impl AsRef<[u8]>) -> String {
    Rig::new().apps_with(file, &["--check"]).succeeds()
}

#[test]
fn a_fault_is_named_by_its_line() {
    for (file, expected) in [
        ("\n[Clock]", "2: unknown field `Clock`, expected one of"),
        (
            "[clock]\n\nhours = 13",
            "3: a clock has 12 or 24 hours, not 13",
        ),
        ("[clock]\ndate-format = '%!'", "2: "),
        ("[clock]\ntime-seconds = 0", "2: 0 is outside 1-3600"),
        (
            "[night]\nfrom = '25:00'",
            "2: \"25:00\" is not a time of day",
        ),
        ("[night]\nfrom = 23", "2: 23 is not a time of day"),
        ("[night]\ndim.contrast = 1.5", "2: a setting is a number"),
        (
            "[status]\nshow = ['ip']",
            "2: unknown variant `ip`, expected one of `address`",
        ),
        (
            "\ntime-zone = 'Mars/Olympus'",
            "2: there is no time zone \"Mars/Olympus\"",
        ),
        (
            "[roles.keys]\nlouder = 'am'",
            "2: there is no role \"louder\", only play, stop",
        ),
        ("format = 2\n[alarm]", " this release reads format 1, not 2"),
    ] {
        assert_has(&fault(file), &format!("ccb-apps: apps.toml:{expected}"));
    }
    assert_has(&fault("[clock]\nhours =\u{a0}12"), "has a no-break space");
    assert_has(&fault(&"#".repeat(65 * 1024)), "larger than 64 KiB");
}

#[test]
fn a_fault_never_quotes_a_password() {
    for line in [
        "pasword = 'hunter2'",
        "password = hunter2",
        "password = 'hunter2",
    ] {
        let fault = fault(&format!("[mpd]\n{line}"));
        assert!(
            fault.contains("apps.toml:2:") && !fault.contains("hunter2"),
            "{fault}"
        );
    }
}

#[test]
fn the_shipped_file_turns_nothing_on_until_its_lines_are_used() {
    let shipped = fs::read_to_string(checkout("daemon/data/ccb-apps.toml")).unwrap();
    assert_has(
        &Rig::new().apps(&shipped).succeeds(),
        "apps.toml turns nothing on",
    );
    let is_setting = |line: &&str| line.starts_with('#') && !line.starts_with("# ");
    let settings: Vec<_> = shipped
        .lines()
        .filter(is_setting)
        .map(|it| &it[1..])
        .collect();
    let expected = "apps.toml turns on: clock, night, status, mpd, players, alarm, lcdproc, mqtt\n";
    assert_eq!(check(settings.join("\n")), expected);
}

#[test]
fn the_check_warns_of_faults_in_the_list_of_stations() {
    let rig = Rig::new();
    rig.write("bad.m3u", "http://127.0.0.1/live\noops\n");
    for (list, fault) in [
        ("bad.m3u", "bad.m3u:2: this is no address of a stream"),
        ("gone.m3u", "gone.m3u: No such file"),
    ] {
        let mut apps = rig.apps_with(format!("[mpd]\nstations = '{list}'"), &["--check"]);
        assert_eq!(apps.succeeds(), "apps.toml turns on: mpd\n");
        assert_has(&apps.errors(), fault);
    }
}

#[test]
fn format_1_loads_whole_as_any_editor_saves_it() {
    let fixture = include_str!("../../apps-format-1.toml");
    let windows = format!("\u{feff}{}", fixture.replace('\n', "\r\n"));
    let utf16: Vec<u8> = windows.encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in [fixture.as_bytes(), windows.as_bytes(), &utf16] {
        assert_has(
            &check(bytes),
            "turns on: clock, night, status, mpd, lcdproc",
        );
    }
}

#[test]
fn the_printed_roles_are_a_file_that_gives_the_same_roles() {
    let (rig, _client) = Rig::with(TOYOTA);
    let roles = rig
        .apps_with("roles.keys.mute = 'kd1'", &["--roles"])
        .succeeds();
    for line in [
        "play = \"cd\"",
        "mute = \"KD1\"",
        "preset-6 = \"ch6\"",
        "repeat = \"RPT\"",
    ] {
        assert_has(&roles, line);
    }
    assert_eq!(rig.apps_with(&roles, &["--roles"]).succeeds(), roles);
}

#[test]
fn a_name_that_the_panel_lacks_is_named_by_its_line() {
    let (rig, client) = Rig::with(DOTS);
    let apps = rig.apps("[clock]\n[roles.icons]\nclock = 'news'\npm = 'evening'");
    apps.await_error("apps.toml:4: \"evening\" is no icon of this panel");
    wait_for("the icon", || client.reads().starts_with("NEWS "));
}

#[test]
fn of_several_panels_the_file_names_one() {
    let mut rig = Rig::new();
    let client = rig.start(&[DOTS, TOYOTA]);
    assert_has(
        &rig.apps("[clock]").fails(),
        "write panel = \"NAME\" in the file",
    );
    let _apps = rig.apps(&format!(
        "panel = '{DOTS}'\n[status]\ncommand = 'echo Here'"
    ));
    client.await_text("Here");
}
