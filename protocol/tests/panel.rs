// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! What a panel sends, and when.

use crate::common::*;
use ccb_protocol::bus::Line;
use ccb_protocol::chips::*;
use ccb_protocol::config::{Config, Wiring};
use ccb_protocol::panel::{Panel, Reset};
use ccb_protocol::segments::Segments;

const RESET: Option<Line> = Some(Line::Reset(0));
const BLANK_FRAME: [&str; 3] = [
    "42: 00 00 00 00 00 00 00",
    "42: 00 00 00 00 00 00 80",
    "42: 00 00 00 00 00 00 40",
];

#[test]
fn the_first_update_sends_a_whole_frame() {
    assert_eq!(Rig::new(config(&LC75853, ""), None).light(""), BLANK_FRAME);
}

#[test]
fn only_changed_transfers_are_sent() {
    let mut rig = Rig::running(&LC75853, "");
    assert_eq!(rig.light("42"), ["42: 00 00 00 00 00 02 00"]);
    assert_eq!(rig.light("42,43"), ["42: 01 00 00 00 00 00 80"]);
    assert_eq!(
        rig.light("43,85"),
        [BLANK_FRAME[0], "42: 01 00 00 00 00 00 40"]
    );
}

#[test]
fn nothing_is_sent_when_nothing_on_the_wire_changes() {
    for chip in ALL.into_iter().filter(|chip| !chip.modes.is_empty()) {
        let mut rig = Rig::running(chip, "");
        assert!(!rig.light("20").is_empty());
        assert_eq!(rig.light("20"), [""; 0]);
        assert_eq!(rig.update(|state| state.leds = segments("20")), [""; 0]);
    }
}

#[test]
fn an_assumed_or_user_layout_is_always_sent_whole() {
    assert_eq!(Rig::running(&LC75852, "").light("86").len(), 2);
    assert_eq!(Rig::running(&LC75857, "duty=3").light("1").len(), 3);
    let wiring = Wiring {
        layout: LC75853.modes[0].layout,
        ..Wiring::default()
    };
    let mut rig = Rig::new(Config::new(&LC75853, &wiring).unwrap(), None);
    rig.refresh();
    assert_eq!(rig.light("1").len(), 3);
}

#[test]
fn the_lc75822_never_gets_its_second_half_without_the_first() {
    let mut rig = Rig::running(&LC75822, "duty=2");
    let first = "A2: 01 00 00 00 00 00 20";
    assert_eq!(rig.light("1"), [first]);
    assert_eq!(rig.light("1,54"), [first, "A2: 01 00 00 00 00 00 80"]);
}

#[test]
fn the_lc75822_drives_d53_only_in_static_mode() {
    assert_eq!(
        Rig::running(&LC75822, "").light("53"),
        ["A2: 00 00 00 00 00 00 10"]
    );
    assert_eq!(Rig::running(&LC75822, "duty=2").light("53,106"), [""; 0]);
}

#[test]
fn the_lc75822_blanks_by_inh_or_else_by_an_all_off_frame() {
    let lit = "A2: 01 00 00 00 00 00 00";
    let mut rig = Rig::new(config(&LC75822, ""), RESET);
    assert_eq!(rig.light("1"), [lit, "run"]);
    assert_eq!(rig.set("blank=1"), ["reset"]);
    assert_eq!(rig.refresh(), [lit]);
    assert_eq!(rig.set("blank=0"), ["run"]);

    let mut rig = Rig::running(&LC75822, "");
    rig.light("1");
    assert_eq!(rig.set("blank=1"), ["A2: 00 00 00 00 00 00 00"]);
    assert_eq!(rig.set("blank=0"), [lit]);
}

#[test]
fn the_lc75822_does_not_blank_by_an_inh_that_it_shares() {
    let mut rig = Rig::running(&LC75822, "");
    rig.panel = Panel::with_reset(config(&LC75822, ""), Reset::Shared(0));
    rig.light("1");
    assert_eq!(rig.set("blank=1"), ["A2: 00 00 00 00 00 00 00"]);
}

#[test]
fn reset_ends_after_the_first_whole_frame_and_returns_after_the_last() {
    let mut rig = Rig::new(config(&LC75852, "ports=2"), RESET);
    let second = "42: 00 00 00 00 00 00 80";
    assert_eq!(rig.refresh(), ["42: 00 00 00 00 00 00 20", second, "run"]);
    rig.set("ports=1");
    rig.light("20");
    rig.panel.power_down(&mut rig.bus).unwrap();
    // S1, P1 and SC. With S0 low, only KS6 stays high.
    assert_eq!(rig.take(), ["42: 00 00 00 00 00 00 62", second, "reset"]);
}

#[test]
fn reset_stays_asserted_if_the_first_frame_fails() {
    let mut rig = Rig::new(config(&LC75852, ""), RESET);
    (rig.bus.pins.fail_after, rig.bus.pins.failures) = (200, 1);
    assert_eq!(rig.panel.refresh(&mut rig.bus), Err("EIO"));
    assert_eq!(rig.take(), ["42: 00 00 00 00 00 00 00"]);
}

#[test]
fn port_and_key_row_pins_are_never_driven_as_segments() {
    let mut rig = Rig::running(&LC75853, "ports=4 key-rows=5");
    // D13 to D123.
    let frame = [
        "42: 00 F0 FF FF FF 03 0E",
        "42: FF FF FF FF FF 03 80",
        "42: FF FF FF FF 7F 00 40",
    ];
    assert_eq!(rig.light("1-126"), frame);
    assert_eq!(rig.update(|state| state.leds = segments("1-126")), [""; 0]);
    assert_eq!(rig.set("ports=2"), ["42: 08 F0 FF FF FF 03 0E"]);
}

#[test]
fn blank_and_sleep_keep_the_framebuffer_and_the_ports() {
    let mut rig = Rig::running(&LC75853, "ports=2");
    rig.light("9");
    rig.set("ports=1");
    assert_eq!(rig.set("blank=1 sleep=1")[0], "42: 01 01 00 00 00 C0 18");
    assert_eq!(rig.set("blank=0 sleep=0")[0], "42: 01 01 00 00 00 00 08");
}

#[test]
fn suspend_darkens_the_chip_and_resume_sends_everything_again() {
    let mut rig = Rig::running(&LC75853, "");
    let asleep = rig.update(|state| state.suspended = true);
    assert_eq!(asleep[0], "42: 00 00 00 00 00 C0 10");
    assert!(rig.panel.is_asleep());
    rig.panel.resume(&mut rig.bus).unwrap();
    assert_eq!(rig.take(), BLANK_FRAME);
    assert!(!rig.panel.is_asleep());
}

#[test]
fn a_write_that_fails_at_any_edge_is_rolled_back_on_the_wire_too() {
    let change = |state: &mut ccb_protocol::panel::State| state.framebuffer = segments(FM);
    // Three transfers of 64 clocks have at least this many edges.
    for edge in 0..3 * 130 {
        let mut rig = Rig::running(&LC75853, "");
        (rig.bus.pins.fail_after, rig.bus.pins.failures) = (edge, 1);
        assert_eq!(rig.panel.update(&mut rig.bus, change), Err("EIO"));
        assert_eq!(rig.panel.state().framebuffer, Segments::EMPTY);
        let sent = rig.take();
        assert_eq!(sent[sent.len() - 3..], BLANK_FRAME, "edge {edge}");
    }
}

#[test]
fn after_a_failed_rollback_the_next_update_is_a_whole_frame() {
    let mut rig = Rig::running(&LC75853, "");
    rig.bus.pins.failures = 2;
    let result = rig
        .panel
        .update(&mut rig.bus, |state| state.leds = segments("1"));
    assert_eq!(result, Err("EIO"));
    assert_eq!(rig.light(""), BLANK_FRAME);
}

#[test]
fn a_chip_is_driven_from_a_layout_alone() {
    let wiring = Wiring {
        layout: &["D9-12 1*2 SC BU", "D1-8"],
        ..wiring("reg=69")
    };
    let mut rig = Rig::new(Config::new(&CCB_LCD, &wiring).unwrap(), None);
    assert_eq!(rig.light("2,9"), ["45: 31", "45: 02"]);
    assert_eq!(rig.set("blank=1")[0], "45: 71");
    assert_eq!(rig.set("blank=0 sleep=1")[0], "45: B1");
}
