// SPDX-License-Identifier: MIT

//! The line-display interface, on the Toyota's last two digits.
//!
//! Marks: sanitizers

use crate::toyota;
use rig::{pause_ms, Rig};

/// "1" is strokes b and c, and "7" is a, b and c.
const SEVENTEEN: &str = "22-23,27,29,33";
const SEVENTY_ONE: &str = "22-23,29,33,36";

fn line() -> Rig {
    Rig::new(toyota().with(toyota::CELLS))
}

#[test]
fn a_message_is_drawn_and_read_back() {
    let rig = line();
    assert_eq!(rig.sysfs.get("num_chars"), "2");
    assert_eq!(rig.sysfs.get("scroll_step_ms"), "500");
    rig.sysfs.set("segments", 104);
    rig.sysfs.set("message", "71");
    assert_eq!(rig.glass(), format!("{SEVENTY_ONE},104"));
    assert_eq!(rig.sysfs.get("message"), "71");
    rig.sysfs.set("message", "");
    assert_eq!(rig.glass(), "104");
}

#[test]
fn a_long_message_scrolls_round_until_the_step_is_0() {
    let rig = line();
    rig.sysfs.set("scroll_step_ms", 0);
    rig.sysfs.set("message", "171");
    pause_ms(700);
    assert_eq!(rig.glass(), SEVENTEEN);
    rig.model.take_transfers();

    rig.sysfs.set("scroll_step_ms", 10);
    rig::wait_for("three steps", || rig.model.number("transfer_count") >= 3);
    let steps = [
        "42: 00 00 60 10 09 00 00",
        "42: 00 00 60 10 01 00 00",
        "42: 00 00 60 14 01 00 00",
    ];
    assert_eq!(rig.sends("scroll_step_ms", 0)[..3], steps);
    pause_ms(100);
    assert_eq!(rig.model.take_transfers(), [""; 0]);
}

#[test]
fn a_write_to_its_cells_ends_a_message_and_another_does_not() {
    let rig = line();
    rig.sysfs.set("scroll_step_ms", 10);
    rig.sysfs.set("message", "171");
    rig.sysfs.set("segments_on", 104);
    assert_eq!(rig.sysfs.get("message"), "171");
    rig.sysfs.set("segments", 26);
    pause_ms(100);
    assert_eq!([rig.glass(), rig.sysfs.get("message")], ["26", ""]);
}

#[test]
fn the_boot_message_shows_after_the_probe() {
    let rig = Rig::new(
        toyota()
            .with(toyota::CELLS)
            .with("onnn,boot-message = \"17\";"),
    );
    assert_eq!(rig.glass(), SEVENTEEN);
}

#[test]
fn without_cells_there_is_no_message() {
    let rig = Rig::new(toyota());
    assert!(["message", "num_chars", "scroll_step_ms"]
        .iter()
        .all(|name| !rig.sysfs.has(name)));
}

#[test]
fn it_takes_what_the_kernels_line_display_takes() {
    let rig = line();
    // A degree sign in Latin-1.
    assert_eq!(rig.sysfs.write("message", b"7\xb0\n"), Ok(()));
    assert_eq!(
        std::fs::read(rig.sysfs.0.join("message")).unwrap(),
        b"7\xb0\n"
    );
    rig.sysfs.set("scroll_step_ms", "+250");
    assert_eq!(rig.sysfs.get("scroll_step_ms"), "250");
}
