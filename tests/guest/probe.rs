// SPDX-License-Identifier: MIT

//! Device trees that cannot work, and probes that have to wait.
//!
//! Marks: sanitizers kernels

use crate::toyota;
use rig::{chip, load, unload, wait_for, Board, Bus, Dir};

#[track_caller]
fn fails(bus: Bus, cause: &str) {
    let board = Board::unchecked(&[bus]);
    board.log.expect(cause);
    board.log.expect("probe with driver ccb-panel failed");
    assert_eq!(Dir::new("/sys/class/auxdisplay").names(""), [""; 0]);
}

#[test]
fn a_missing_gpio_is_named() {
    for line in ["ce", "cl", "di"] {
        fails(
            toyota().bus().without(line),
            &format!("{line}-gpios: is required"),
        );
    }
    let shared = toyota().bus().without("do").with("do-gpios = <&sim0 0 0>;");
    fails(shared, "do-gpios: cannot get the line");
}

/// gpiolib takes it for a line of a controller that is yet to come.
#[test]
fn a_line_past_the_controllers_last_defers_the_probe_and_is_named() {
    let bus = toyota().bus().without("do");
    let _board = Board::unchecked(&[bus.with("do-gpios = <&sim0 99 0>;")]);
    let deferred = || Dir::new("/sys/kernel/debug").get("devices_deferred");
    wait_for("the reason", || {
        deferred().contains("do-gpios: cannot get the line")
    });
}

// Marks: kernels
#[test]
fn the_display_after_the_64th_is_refused() {
    let board = Board::unchecked(&vec![toyota().bus().without("do"); 65]);
    board.log.expect("failed with error -28");
    assert_eq!(board.log.with("cannot add the device").len(), 1);
    assert_eq!(Dir::new("/sys/class/auxdisplay").names("ccb").len(), 64);
}

#[test]
fn a_bad_property_is_named() {
    for (property, cause) in [
        (
            "onnn,duty = <4>;",
            "onnn,duty: 4 is not possible; the LC75853N takes 3",
        ),
        ("onnn,duty = \"three\";", "onnn,duty: must be 32-bit cells"),
        ("onnn,bias = <5>;", "onnn,bias: 5 is not possible"),
        ("onnn,ports = <1>;", "onnn,ports: 1 is not possible"),
        ("onnn,key-rows = <7>;", "onnn,key-rows: 7 is not possible"),
        (
            "onnn,external-clock;",
            "onnn,external-clock: the LC75853N has no such setting",
        ),
        (
            "onnn,oscillator-hz = <0>;",
            "onnn,oscillator-hz: 0 is outside 19000-76000",
        ),
        (
            "onnn,contrast = <5>;",
            "onnn,contrast: the LC75853N has no such setting",
        ),
        (
            "onnn,frame-divider = <768>;",
            "onnn,frame-divider: the LC75853N has no such setting",
        ),
        ("autorepeat = <0>;", "autorepeat: is a flag"),
        ("label = \"a\\nb\";", "label: must be one string"),
        (
            "linux,keymap = <0x06000001>;",
            "linux,keymap: row 6, column 0 is outside",
        ),
        ("linux,keymap = <0x0000ffff>;", "above KEY_MAX"),
        (
            "onnn,cells = <7 1 2 3>;",
            "onnn,cells: character cell 1 must be",
        ),
        (
            "onnn,cells = <7 1 2 3 4 5 6 127>;",
            "onnn,cells: D127 is not one of 1-120",
        ),
        (
            "onnn,boot-message = \"HI\";",
            "onnn,boot-message: needs onnn,cells",
        ),
        (
            "led-a { onnn,segments = <0>; };",
            "onnn,segments: D0 is not one of",
        ),
    ] {
        fails(chip("lc75853").with(property).bus(), cause);
    }
    fails(
        toyota().bus().with("clock-frequency = <0>;"),
        "clock-frequency: 0 is outside",
    );
}

#[test]
fn an_impossible_first_setting_is_named() {
    fails(
        chip("lc75808").with("onnn,contrast = <11>;").bus(),
        "onnn,contrast: 11 is not possible; the LC75808W takes 0 1 2",
    );
    fails(
        chip("lc75857").with("onnn,frame-divider = <100>;").bus(),
        "onnn,frame-divider: 100 is not possible; the LC75857 takes 768 576",
    );
}

#[test]
fn a_bad_layout_fails_and_names_the_token() {
    for (layout, cause) in [
        (r#""D1-50", "D50-90""#, "'D50-90' overlaps an earlier token"),
        (
            r#""D1-48", "D50-90""#,
            "'D50-90' follows a gap: D49 is missing",
        ),
        (r#""D1-90 XY""#, "'XY' is not display bits"),
        (
            r#""D1-90 0*200""#,
            "'0*200' makes its transfer longer than 256 bits",
        ),
    ] {
        let chip = chip("lc75852").with(&format!("onnn,frame-layout = {layout};"));
        fails(chip.bus(), &format!("onnn,frame-layout: {cause}"));
    }
}

#[test]
fn two_chips_at_one_address_are_refused() {
    fails(
        toyota().bus().and(chip("lc75854")),
        "two chips would answer at 0x42",
    );
    let on_the_read_address = chip("ccb-lcd")
        .at(0x43)
        .wired("onnn,frame-layout = \"D1-8\";");
    fails(
        toyota().bus().and(on_the_read_address),
        "two chips would answer at 0x43",
    );
}

#[test]
fn keys_need_rows_and_a_bus_of_their_own() {
    let unknown = chip("ccb-lcd")
        .at(0x50)
        .wired("onnn,frame-layout = \"D1-8\";");
    fails(
        unknown.clone().with("autorepeat;").bus(),
        "autorepeat: needs onnn,key-rows",
    );
    let with_keys = unknown.wired("onnn,key-rows = <6>;");
    fails(toyota().bus().and(with_keys), "a second chip with keys");
}

#[test]
fn the_probe_waits_for_its_gpio_controller() {
    // With and without the driver core knowing of the dependency.
    for hint in ["", "post-init-providers = <&sim0>;"] {
        unload("ccb_panel");
        let bus = toyota().bus().with(hint).sim("sim,no-irq;");
        let board = Board::new(&[bus]);
        let simulator = Dir::new("/sys/bus/platform/drivers/ccb-panel-sim");
        unload("ccb_panel");
        simulator.set("unbind", "sim-0");
        load("ccb_panel");
        let deferred = || Dir::new("/sys/kernel/debug").get("devices_deferred");
        wait_for("the deferral", || deferred().contains("ccb-0"));

        simulator.set("bind", "sim-0");
        board.wait_until_bound("ccb-0");
        board.panel(0, 0).sysfs.set("segments", 1);
        assert_eq!(board.model(0, 0).get("glass"), "1");
    }
}

#[test]
fn a_thread_that_has_had_no_work_does_not_look_hung() {
    let _board = Board::new(&[toyota().bus().undriven()]);
    let state = || rig::sh("cut -d ' ' -f 3 /proc/$(pidof sim-0)/stat");
    rig::settles(|| state().trim().to_owned(), "I");
}

/// A self-contained module formats its messages itself.
#[test]
fn a_long_message_is_logged_whole() {
    let name = format!("led-{}", "x".repeat(600));
    let led = format!("{name} {{ onnn,segments = <0>; }};");
    let message = format!("{name}: onnn,segments: D0 is not one of");
    fails(chip("lc75853").with(&led).bus(), &message);
}
