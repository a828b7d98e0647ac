// SPDX-License-Identifier: MIT

//! `ccbctl doctor`, as far as a simulated panel can be ill.

use crate::rig::*;
use ccb_panel::{CONTROL, TEXT};
use serde_json::Value;

/// Whether all is well, and each finding that is not `ok`, as `level check`.
fn examine(rig: &Rig) -> (bool, Vec<String>) {
    let mut doctor = rig.spawn("doctor --json");
    let is_well = doctor.wait().success();
    let mut findings: Vec<Value> = serde_json::from_str(&doctor.output()).unwrap();
    findings.retain(|finding| finding["level"] != "ok");
    assert!(findings.iter().all(|finding| finding["advice"] != ""));
    let name =
        |finding: &Value| format!("{} {}", finding["level"], finding["check"]).replace('"', "");
    (is_well, findings.iter().map(name).collect())
}

#[test]
fn a_healthy_panel_passes_and_a_dark_one_gets_a_note() {
    let (rig, client) = Rig::with(TOYOTA);
    assert_eq!(examine(&rig), (true, vec![]));
    client.set(CONTROL, "Blank", true).unwrap();
    assert_eq!(examine(&rig), (true, vec!["note setting".into()]));
    assert_has(&rig.ccbctl("doctor"), "Run: ccbctl control blank 0");
}

#[test]
fn no_daemon_no_profile_and_an_assumed_layout_are_found() {
    let mut rig = Rig::new();
    assert_eq!(examine(&rig), (false, vec!["problem daemon".into()]));
    rig.start(&["lc75852"]);
    assert_eq!(
        examine(&rig),
        (false, vec!["note layout".into(), "problem profile".into()])
    );
}

#[test]
fn a_faulty_profile_is_quoted() {
    let (rig, client) = Rig::with(TOYOTA);
    let mut signals = client.listen();
    rig.write("panels/toyota-86120-08010.toml", "format = ");
    let error: String = signals.changed(TEXT, "ProfileError");
    let mut doctor = rig.spawn("doctor");
    assert_has(&doctor.fails(), "found a problem");
    assert_has(&doctor.output(), &format!("problem  ccb0: {error}"));
}

#[test]
fn wiring_that_is_not_the_profiles_is_a_problem() {
    let (rig, client) = Rig::with(TOYOTA);
    let mut signals = client.listen();
    let profile = "format = 1\n[chip]\nname = 'lc75853'\nports = 4\nkey-rows = 5";
    rig.write("panels/toyota-86120-08010.toml", profile);
    let _: String = signals.changed(TEXT, "Profile");
    assert_eq!(examine(&rig), (false, vec!["problem wiring".into(); 2]));
    let mut doctor = rig.spawn("doctor");
    assert_has(&doctor.fails(), "found 2 problems");
    assert_has(&doctor.output(), "ccb0: ports is 0, but 4 in its profile");
}

#[test]
fn a_chip_bias_or_layout_that_is_not_the_profiles_is_a_problem() {
    for (chip, said) in [
        (
            "name = 'lc75883'",
            "chip is lc75853, but lc75883 in its profile",
        ),
        (
            "name = 'lc75853'\nbias = 2",
            "bias is 3, but 2 in its profile",
        ),
        (
            "name = 'lc75853'\nframe-layout = ['D1-42 0*4 S0 S1 P0 P1 K0 K1 SC DR 0 0', \
            'D43-84 0*12 0 1', 'D85-126 0*12 1 0']",
            "S1 P0 P1 K0 K1",
        ),
    ] {
        let (rig, client) = Rig::with(TOYOTA);
        let mut signals = client.listen();
        rig.write(
            "panels/toyota-86120-08010.toml",
            format!("format = 1\n[chip]\n{chip}"),
        );
        let _: String = signals.changed(TEXT, "Profile");
        let mut doctor = rig.spawn("doctor");
        assert_has(&doctor.fails(), "found a problem");
        assert_has(&doctor.output(), said);
    }
}

#[test]
fn a_doubtful_layout_is_said_to_be_able_to_harm() {
    let (rig, _client) = Rig::with("lc75852");
    let mut doctor = rig.spawn("doctor");
    doctor.fails();
    assert_has(&doctor.output(), "A wrong layout can harm the glass");
}

#[test]
fn the_lamp_test_lights_everything_and_puts_back_what_was_there() {
    let (rig, client) = Rig::with(TOYOTA);
    tune_to_fm(&client);
    let popup = client.screen(1000, 0, "25");
    client.set(CONTROL, "Blank", true).unwrap();
    let mut doctor = rig.spawn("doctor --lamp-test");
    settles(|| client.glass(), list("1-120"));
    doctor.succeeds();
    assert!(client.get::<bool>(CONTROL, "Blank"));
    client.set(CONTROL, "Blank", false).unwrap();
    assert_eq!(client.reads(), "FM 1 CH 1 25");
    client.call(TEXT, "CloseScreen", popup).unwrap();
    assert_eq!(client.glass(), list(FM_SEGMENTS));
}

/// All that a doctor prints who finds a problem.
fn diagnosis(rig: &Rig, arguments: &str) -> String {
    let mut doctor = rig.spawn(arguments);
    doctor.fails();
    doctor.output()
}

fn full_path(rig: &Rig, name: &str) -> String {
    let folder = rig.path("").canonicalize().unwrap();
    folder.join(name).display().to_string()
}

#[test]
fn a_daemon_with_no_panel_is_a_problem() {
    let mut rig = Rig::new();
    rig.start(&[]);
    assert_eq!(examine(&rig), (false, vec!["problem panel".into()]));
    let said = diagnosis(&rig, "doctor");
    assert_has(&said, "ccb-paneld has no panel");
    assert_has(&said, "--session --simulate PANEL");
    assert_has(&said, &full_path(&rig, "config.toml"));
}

#[test]
fn sections_are_looked_for_in_the_daemons_own_file_unless_it_simulates() {
    let section =
        format!("[[gpio]]\nlabel = '{TOYOTA}'\ngpiochip = 'absent'\nce = 0\ncl = 1\ndi = 2");
    let (mut rig, _client) = Rig::configured(TOYOTA, &section);
    assert_eq!(examine(&rig), (true, vec![]));
    rig.stop(nix::sys::signal::SIGTERM);
    rig.start(&[]);
    assert_eq!(examine(&rig), (false, vec!["problem panel".into()]));
    let said = diagnosis(&rig, "doctor");
    let file = full_path(&rig, "config.toml");
    assert_has(&said, &format!("0 of the 1 [[gpio]] panels in {file}"));
    assert!(!said.contains("journalctl"), "{said}");
}

#[test]
fn advice_works_as_it_is_printed() {
    let mut rig = Rig::new();
    rig.start(&[TOYOTA, "lc75823"]);
    rig.ccbctl("--panel ccb1 control blank 1");
    let said = diagnosis(&rig, "doctor");
    assert_has(&said, "Run ccbctl map --session --panel ccb1, and");
    assert_has(&said, &full_path(&rig, "panels/lc75823.toml"));
    let (_, command) = said.split_once("Run: ").unwrap();
    let mut shell = rig.command("sh");
    Process::spawn(shell.args(["-c", command.lines().next().unwrap()])).succeeds();
    assert_eq!(rig.ccbctl("--panel ccb1 control blank"), "0\n");
    assert_has(&diagnosis(&rig, "doctor -p ccb7"), "ccbctl list --session");
}
