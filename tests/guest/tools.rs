// SPDX-License-Identifier: MIT

//! `ccbctl` against the real kernel: `list`, `doctor` and `overlay`.

use crate::{dbus::Served, toyota};
use rig::{chip, load, sh, try_sh, unload, Board, Dir, Panel, Process, Service};
use std::fs;

#[track_caller]
fn doctor_says(text: &str) {
    let report = try_sh("ccbctl doctor").unwrap_or_else(|report| report);
    assert!(report.contains(text), "{report}");
}

#[test]
fn doctor_names_each_missing_step_in_turn() {
    let bus = Service::start_bus();
    unload("ccb_panel");
    doctor_says("the module ccb_panel is not loaded");
    load("ccb_panel");
    doctor_says("no overlay is applied");

    let board = Board::unchecked(&[toyota().with("onnn,duty = <4>;").bus()]);
    board.log.expect("onnn,duty");
    doctor_says("onnn,duty: 4 is not possible");
    drop(board);

    let _board = Board::new(&[chip("lc75852").bus()]);
    doctor_says("ccb-paneld is not running");
    let _daemon = Service::start_daemon("");
    doctor_says("has no profile");
    doctor_says("the wire layout is only assumed");
    assert!(sh("ccbctl list").contains("assumed"));
    drop(bus);
}

#[test]
fn the_lamp_test_lights_everything_and_restores_the_glass() {
    let served = Served::by_module(toyota());
    sh("ccbctl segments 104");
    let mut doctor = Process::start("ccbctl doctor --lamp-test");
    served.model.settles("glass", "1-120");
    assert!(doctor.wait().success());
    assert_eq!(served.glass(), "104");
}

/// Applies what `ccbctl overlay` writes, on the lines of a simulated chip.
pub fn probe_overlay(profile: &str, model: &str) -> (Board, Panel) {
    probe_overlay_at(0x42, profile, model)
}

fn probe_overlay_at(address: u8, profile: &str, model: &str) -> (Board, Panel) {
    load("ccb_panel");
    let overlay = sh(&format!(
        "ccbctl overlay {profile} --gpio lines --ce 0 --cl 1 --di 2 --do 3 --reset 4"
    ));
    let board = Board::from_source(&format!(
        "{overlay}
        &{{/}} {{ lines: lines {{
            compatible = \"ccb-panel,sim\"; gpio-controller; #gpio-cells = <2>;
            chip {{ reg = <{address}>; {model} }};
        }}; }};"
    ));
    board.log.expect("layout evidence");
    let panel = Panel {
        sysfs: Dir::new("/sys/class/auxdisplay/ccb0"),
        model: Dir::new(format!("/sys/kernel/debug/ccb_panel_sim/{address:02x}")),
    };
    (board, panel)
}

#[test]
fn the_overlays_of_the_toyota_and_the_kenwoods_probe() {
    for (profile, model, cells) in [
        (toyota::LABEL, r#"compatible = "onnn,lc75853";"#, "7"),
        (
            "kenwood-kdc-mp6090r",
            r#"compatible = "onnn,lc75808";"#,
            "12",
        ),
        (
            "kenwood-kdc-5060r",
            r#"compatible = "onnn,lc75883"; onnn,ports = <4>; onnn,key-rows = <5>;"#,
            "8",
        ),
    ] {
        let (_board, panel) = probe_overlay(profile, model);
        assert_eq!(
            [panel.sysfs.get("label"), panel.sysfs.get("num_chars")],
            [profile, cells]
        );
        assert!(panel.has_input() && panel.sysfs.names("ccb0:").len() > 10);
        let contrast = panel.sysfs.try_get("contrast").ok();
        assert_eq!(
            contrast.as_deref(),
            profile.ends_with("6090r").then_some("5")
        );
        panel.sysfs.set("message", "8");
        assert_ne!(panel.glass(), "");
    }
}

/// `clarion.rs` has the Clarion's two.
#[test]
fn the_overlays_of_the_other_built_in_profiles_probe() {
    let lc75823 = r#"compatible = "onnn,lc75823"; onnn,bias = <2>;"#;
    let lc75826 =
        r#"compatible = "onnn,lc75826"; onnn,bias = <2>; onnn,ports = <1>; onnn,all-segment-pins;"#;
    for (profile, address, model, seven) in [
        ("roadstar-cd-354mp", 0x41, lc75823, "8,14-15"),
        ("h-buster-hbd-2300mp", 0x41, lc75823, "8,14-15"),
        ("watermark-td-2100mp3", 0x41, lc75823, "8,14-15"),
        ("scott-mcx80", 0x41, lc75823, "9,14-15"),
        (
            "honda-accord-cd",
            0x42,
            r#"compatible = "onnn,lc75883";"#,
            "22,24,26",
        ),
        ("sony-lc75826", 0x41, lc75826, "138,140,145"),
    ] {
        let (board, panel) = probe_overlay_at(address, profile, model);
        board.wait_until_bound("ccb");
        assert_eq!(panel.sysfs.get("label"), profile);
        panel.sysfs.set("message", "7       ");
        panel.model.settles("glass", seven);
    }
}

#[test]
fn an_overlay_probes_whatever_the_profiles_names_contain() {
    let profile = r#"
        format = 1
        title = "*/ }; /include/ \"x\""
        [chip]
        name = "lc75853"
        [icons]
        'a"b\c' = 13
        "*/ };" = 14
        "a/b" = 15
        "a_b" = 16
        "Çalar ⏰ %s" = 17
        ".." = 18
        [keys]
        '>; "x' = 25
    "#;
    fs::write("/tmp/odd \"name.toml", profile).unwrap();
    let (_board, panel) =
        probe_overlay("'/tmp/odd \"name.toml'", r#"compatible = "onnn,lc75853";"#);
    assert_eq!(panel.sysfs.get("label"), "odd \"name");
    let leds = Dir::new("/sys/class/leds");
    for led in leds.names("") {
        leds.join(led).set("brightness", 1);
    }
    panel.model.settles("glass", "13-18");
}
