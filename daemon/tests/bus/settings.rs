// SPDX-License-Identifier: MIT

//! Settings from the profile, named ports, and saved settings.

use crate::rig::*;
use ccb_panel::{CONTROL, TEXT};
use nix::sys::signal::{SIGKILL, SIGTERM};
use serde_json::json;
use std::{collections::HashMap, fs};

/// Where a session's daemon saves by default, with the rig's `XDG_STATE_HOME`.
const FOLDER: &str = "state/ccb-panel";
const FILE: &str = "state/ccb-panel/kenwood-kdc-mp6090r@simulated-1.toml";

fn values(rig: &Rig, names: &str) -> String {
    let all = rig.json("control");
    let value = |name| all[name]["value"].as_str().unwrap();
    Vec::from_iter(names.split(' ').map(value)).join(" ")
}

fn restart(rig: &mut Rig) -> Client {
    rig.stop(SIGKILL);
    rig.start(&[DOTS])
}

fn with_file(text: &str) -> (Rig, Client) {
    let mut rig = Rig::new();
    rig.write(FILE, text);
    let client = rig.start(&[DOTS]);
    (rig, client)
}

fn read(rig: &Rig, name: &str) -> String {
    fs::read_to_string(rig.path(name)).unwrap()
}

fn file_count(rig: &Rig) -> usize {
    fs::read_dir(rig.path(FOLDER)).unwrap().count()
}

#[test]
fn the_mp6090r_starts_at_step_5_and_writes_no_file_unasked() {
    let (rig, client) = Rig::with(DOTS);
    assert_eq!(client.get::<i16>(CONTROL, "Contrast"), 5);
    rig.ccbctl("control contrast 7");
    assert!(!rig.path("state").exists());
}

#[test]
fn a_named_port_changes_its_own_ports_and_is_announced() {
    let (rig, client) = Rig::with(DOTS);
    rig.ccbctl("control ports 1-2");
    let mut signals = client.listen();
    rig.ccbctl("control Light GREEN");
    let told: HashMap<String, String> = signals.changed(CONTROL, "NamedPortValues");
    assert_eq!(told["light"], "green");
    assert_eq!(values(&rig, "ports"), "1,3");
    let light = json!({ "light": { "value": "green", "takes": "off green red" } });
    assert_eq!(rig.json("control light"), light);
    let refusal = rig.refusal("control light blue");
    assert_has(&refusal, "light cannot be 'blue'; it takes off green red");
    assert_has(&rig.refusal("control lamp on"), "refresh_ms, light");

    rig.ccbctl("control ports 2-3");
    assert_eq!(rig.ccbctl("control light"), "\n");
    assert_has(&rig.refusal("control --save light"), "none of its values");
}

#[test]
fn a_profile_that_is_read_again_changes_no_setting() {
    let (rig, client) = Rig::with(DOTS);
    rig.ccbctl("control contrast 8");
    let mut signals = client.listen();
    let profile = built_in(DOTS).replace("contrast = 5", "contrast = 2");
    rig.write("panels/kenwood-kdc-mp6090r.toml", profile);
    signals.changed::<String>(TEXT, "Profile");
    client.text("A");
    assert_eq!(values(&rig, "contrast"), "8");
}

#[test]
fn what_is_saved_outlasts_a_crash_until_it_is_forgotten() {
    const NAMES: &str = "contrast light refresh_ms blank";
    let (mut rig, _) = Rig::with(DOTS);
    rig.ccbctl("control refresh-ms 0");
    rig.ccbctl("control --save contrast 7");
    rig.ccbctl("control light red --save");
    assert_eq!(values(&rig, NAMES), "7 red 0 0");
    restart(&mut rig);
    assert_eq!(values(&rig, NAMES), "7 red 1000 0");
    assert_eq!(rig.json("control")["light"]["saved"], "red");
    assert_has(&rig.ccbctl("control"), " saved: 7\n");

    rig.ccbctl("control refresh-ms 0");
    rig.ccbctl("control blank 1");
    rig.ccbctl("control --save");
    rig.ccbctl("control --forget Contrast");
    // The light is out while the glass is blank.
    assert_eq!(values(&rig, NAMES), "7 off 0 1");
    restart(&mut rig);
    assert_eq!(values(&rig, NAMES), "5 red 0 0");

    rig.ccbctl("control blank 1");
    rig.ccbctl("control blank --save");
    restart(&mut rig);
    settles(|| values(&rig, NAMES), "5 off 0 1");
    assert_eq!(rig.json("control")["light"]["own"], "red");

    rig.ccbctl("control --forget");
    assert_eq!(file_count(&rig), 0);
    restart(&mut rig);
    assert_eq!(values(&rig, NAMES), "5 off 1000 0");
}

#[test]
fn a_file_of_format_1_reaches_the_chip() {
    let (rig, client) = with_file(include_str!("../saved-format-1.toml"));
    let names = "contrast ports refresh_ms wake_rows";
    assert_eq!(values(&rig, names), "7 1,3 250 5-6");
    assert_eq!(client.get::<String>(CONTROL, "SavedError"), "");
}

#[test]
fn two_panels_of_one_label_keep_their_own() {
    let mut rig = Rig::new();
    rig.start(&[DOTS, DOTS]);
    rig.ccbctl("-p ccb0 control --save contrast 1");
    rig.ccbctl("-p ccb1 control --save contrast 2");
    rig.stop(SIGTERM);
    rig.start(&[TOYOTA, DOTS, DOTS]);
    assert_eq!(rig.ccbctl("-p ccb1 control contrast"), "1\n");
    assert_eq!(rig.ccbctl("-p ccb2 control contrast"), "2\n");
}

#[test]
fn saves_at_the_same_time_are_all_kept() {
    let (mut rig, _) = Rig::with(DOTS);
    let changes = ["contrast 1", "light red", "refresh_ms 7", "wake_rows 6"];
    for mut ccbctl in changes.map(|change| rig.spawn(&format!("control --save {change}"))) {
        ccbctl.succeeds();
    }
    restart(&mut rig);
    let names = "contrast light refresh_ms wake_rows";
    assert_eq!(values(&rig, names), "1 red 7 6");
}

#[test]
fn a_bad_value_or_name_saves_nothing() {
    let (rig, _) = Rig::with(DOTS);
    assert_has(&rig.refusal("control --save contrast 11"), "cannot be '11'");
    assert_has(&rig.refusal("control --save bias 2"), "no setting 'bias'");
    assert_has(&rig.refusal("control --forget lamp"), "no setting 'lamp'");
    assert!(!rig.path("state").exists());
}

#[test]
fn each_damaged_file_is_reported_and_set_aside() {
    let (mut rig, client) = with_file("first [");
    let report = "is damaged: line 1 is not valid TOML; set aside as";
    assert_has(&rig.daemon().errors(), report);
    assert_has(&client.get::<String>(CONTROL, "SavedError"), report);
    let mut doctor = rig.spawn("doctor");
    assert!(!doctor.wait().success());
    assert_has(&doctor.output(), report);
    assert_eq!(values(&rig, "contrast"), "5");

    // These come while the daemon runs.
    let damages = ["first [", "", &"#".repeat(65 * 1024)];
    for damage in &damages[1..] {
        rig.write(FILE, damage);
        let mut ccbctl = rig.spawn("control --save contrast 7");
        ccbctl.succeeds();
        assert_has(&ccbctl.errors(), "set aside as");
    }
    for (n, damage) in (1..).zip(damages) {
        assert_eq!(read(&rig, &format!("{FILE}.damaged-{n}")), damage);
    }
    let client = restart(&mut rig);
    assert_eq!(values(&rig, "contrast"), "7");
    assert_eq!(client.get::<String>(CONTROL, "SavedError"), "");
}

#[test]
fn a_file_that_nests_too_deep_is_set_aside() {
    let level = format!("{{{}a=", "a.".repeat(70));
    let (rig, _client) = with_file(&format!("a={}1{}", level.repeat(70), "}".repeat(70)));
    assert_has(
        &rig.daemon.as_ref().unwrap().errors(),
        "more than 32 deep; set aside",
    );
    assert!(!rig.path(FILE).exists());
}

#[test]
fn a_link_to_the_file_outlasts_saving_and_forgetting() {
    let mut rig = Rig::new();
    rig.write("disk/other", "");
    fs::create_dir_all(rig.path(FOLDER)).unwrap();
    std::os::unix::fs::symlink("../../disk/saved", rig.path(FILE)).unwrap();
    rig.start(&[DOTS]);
    for step in [7, 8] {
        rig.ccbctl(&format!("control --save contrast {step}"));
        assert_has(&read(&rig, "disk/saved"), &format!("contrast = \"{step}\""));
        rig.ccbctl("control --forget");
        assert!(rig.path(FILE).is_symlink() && !rig.path("disk/saved").exists());
    }
}

#[test]
fn a_file_of_a_newer_format_stays_as_it_is() {
    const NEWER: &str = "format = 2\n[panels.x]\ncontrast = 1";
    let (mut rig, _) = with_file(NEWER);
    assert_has(&rig.daemon().errors(), "format 2 is newer");
    for arguments in ["--save", "--save contrast 7", "--forget"] {
        let refusal = rig.refusal(&format!("control {arguments}"));
        assert_has(&refusal, "format 2 is newer");
    }
    assert_eq!(values(&rig, "contrast"), "5");
    assert_eq!((&*read(&rig, FILE), file_count(&rig)), (NEWER, 1));
}

#[test]
fn saved_values_that_the_chip_does_not_take_are_reported_and_kept() {
    let text = "format = 1\nsettings = { bias = 2, contrast = 12, light = 'red' }";
    let (mut rig, client) = with_file(text);
    let log = rig.daemon().errors();
    assert_has(&log, "not used: the LC75808W has no setting 'bias'");
    assert_has(&log, "not used: contrast cannot be '12'");
    assert_eq!(values(&rig, "contrast light"), "5 red");

    rig.ccbctl("control --save contrast 6");
    assert_has(&read(&rig, FILE), "bias = \"2\"");
    let mut signals = client.listen();
    rig.ccbctl("control --forget bias");
    assert_eq!(signals.changed::<String>(CONTROL, "SavedError"), "");
}

#[test]
fn the_folder_is_the_flags_or_else_the_users() {
    let save_by = |flags: &[&str], has_home: bool| {
        let rig = Rig::new();
        let mut command = rig.command(env!("CARGO_BIN_EXE_ccb-paneld"));
        command.args(["--session", "--config", "config.toml", "--simulate", DOTS]);
        command.env_remove("XDG_STATE_HOME").env_remove("HOME");
        command.envs(has_home.then(|| ("HOME", rig.path("home"))));
        let _daemon = Process::spawn(command.args(flags));
        let client = rig.client();
        wait_for("the daemon", || client.has_owner(ccb_panel::BUS_NAME));
        let outcome = client.call(CONTROL, "Save", ()).map(drop);
        drop(client);
        (rig, outcome)
    };
    let saved_in = |flags: &[&str], folder| {
        let (rig, outcome) = save_by(flags, true);
        assert_eq!(outcome, Ok(()));
        assert!(rig.path(&FILE.replace(FOLDER, folder)).is_file());
    };
    saved_in(&["--state", "a/b"], "a/b");
    saved_in(&[], "home/.local/state/ccb-panel");
    let (_, homeless) = save_by(&[], false);
    assert_has(&homeless.unwrap_err(), "SaveFailed: there is no folder");
}
