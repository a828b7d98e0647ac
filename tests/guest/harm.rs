// SPDX-License-Identifier: MIT

//! DC on the glass: the warnings, and the levels that the driver leaves.
//!
//! Marks: sanitizers

use crate::{lifetime::driver, power::suspend};
use rig::{chip, Board, Rig};

#[test]
fn the_probe_names_a_default_that_can_harm_and_says_what_to_write() {
    for (name, property, stated, advice) in [
        (
            "lc75853",
            "key-rows",
            6,
            "write onnn,key-rows = <6> if that is right, or else the panel's value, such as <4>",
        ),
        ("lc75857", "key-rows", 6, "uses any of KS1-KS3 as segments"),
        (
            "lc75808",
            "duty",
            8,
            "the default of 1/8 duty puts DC on a glass that uses COM9",
        ),
    ] {
        let rig = Rig::new(chip(name));
        rig.board.log.expect(advice);
        assert_eq!(rig.sysfs.get("risky_defaults"), property);
        assert!(!rig.sysfs.get("wiring").contains(property));
        drop(rig);

        let rig = Rig::new(chip(name).wired(&format!("onnn,{property} = <{stated}>;")));
        assert_eq!(rig.board.log.with("is not given"), [""; 0]);
        assert_eq!(rig.sysfs.get("risky_defaults"), "");
        assert!(rig
            .sysfs
            .get("wiring")
            .ends_with(&format!(" {property}={stated}")));
    }
}

#[test]
fn the_probe_says_that_a_doubtful_layout_can_harm() {
    let board = Board::new(&[chip("lc75852").bus()]);
    board
        .log
        .expect("this layout is assumed, and a wrong one can harm the glass");
}

/// A glass on KS1 and KS2, which the driver takes for key rows.
fn miswired(name: &str) -> Rig {
    let mut rig = Rig::new(chip(name).glass("onnn,key-rows = <4>;"));
    rig.board.allows_violations = true;
    assert_eq!(
        [rig.model.get("dc"), rig.model.get("last_violation")],
        ["1", "DcOnGlass"]
    );
    rig
}

// Marks: sanitizers kernels
#[test]
fn unbinding_leaves_no_dc_on_a_glass_that_is_wired_otherwise() {
    for name in ["lc75852", "lc75853", "lc75854", "lc75857", "lc75883"] {
        let rig = miswired(name);
        driver().set("unbind", "ccb-0");
        assert_eq!(
            [rig.model.get("running"), rig.model.get("dc")],
            ["1", "0"],
            "{name}"
        );
    }
}

#[test]
fn suspend_puts_no_dc_on_it_either() {
    let rig = miswired("lc75853");
    let before = rig.model.number("violations");
    suspend(3);
    // Each of the three transfers of the resume is one, and those of the suspend are none.
    assert_eq!(rig.model.number("violations") - before, 3);
}

#[test]
fn a_reset_line_that_two_displays_share_ends_after_both_first_frames() {
    let on_the_line = |name| chip(name).with("reset-gpios = <&sim0 4 1>;");
    let bus = on_the_line("lc75822").bus().and(on_the_line("lc75823"));
    // Either model would count an early release.
    let board = Board::new(&[bus.sim("sim,shared-reset;")]);
    let panels = [board.panel(0, 0), board.panel(0, 1)];
    panels
        .iter()
        .for_each(|panel| panel.sysfs.set("segments", 20));
    // Alone, the LC75822 would blank by that line.
    panels[0].sysfs.set("blank", 1);
    assert_eq!(panels.each_ref().map(|panel| panel.glass()), ["", "20"]);

    driver().set("unbind", "ccb-0");
    assert_eq!(panels.map(|panel| panel.model.get("running")), ["0", "0"]);
}
