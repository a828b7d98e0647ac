// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! Bytes known to work on real panels: Roger Cheng's capture of a Toyota radio, and what kbiva's
//! programs send to Kenwood and Clarion faceplates.

use crate::common::*;
use ccb_protocol::chips::*;
use ccb_protocol::segments::Segments;

#[test]
fn the_toyota_panel_gets_the_factory_radio_s_frames() {
    let mut rig = Rig::running(&LC75853, "");
    let rest = ["42: 00 00 00 00 00 00 80", "42: 00 00 00 00 00 00 40"];
    let asleep = ["42: 00 00 00 00 00 C0 10", rest[0], rest[1]];
    assert_eq!(rig.set("sleep=1 blank=1"), asleep);
    let blank = ["42: 00 00 00 00 00 00 10", rest[0], rest[1]];
    assert_eq!(rig.set("sleep=0"), blank);
    rig.set("blank=0");
    let fm = [
        "42: 00 00 00 D0 DD 02 00",
        "42: 70 55 00 00 00 00 80",
        "42: 06 04 0B 00 00 00 40",
    ];
    assert_eq!(rig.light(FM), fm);
}

#[test]
fn the_kenwood_dot_matrix_gets_hello_world_and_its_leds() {
    // At 1/8 duty a byte of the framebuffer is a column of dots.
    let columns = "7F0808087F 3854545418 00417F4000 00417F4000 3844444438 0000000000 \
                   3C4030403C 3844444438 7C08040408 00417F4000 384444487F 00005F0000";
    let mut rig = Rig::running(&LC75808, "duty=8");
    rig.set("contrast=5");
    rig.update(|state| state.framebuffer = Segments::parse_hex(columns, 480).unwrap());
    let frame = [
        "42: 7F 08 08 08 7F 38 54 54 54 18 00 41 7F 40 00 00",
        "42: 00 41 7F 40 00 38 44 44 44 38 00 00 00 00 00 80",
        "42: 3C 40 30 40 3C 38 44 44 44 38 7C 08 04 04 08 40",
        "42: 00 41 7F 40 00 38 44 44 48 7F 00 00 5F 00 00 C0",
        "42: 3F 54 20",
    ];
    assert_eq!(rig.refresh(), frame);
    assert_eq!(rig.set("ports=2"), ["42: BF 54 20"]);
    assert_eq!(rig.set("ports=3"), ["42: 3F 55 20"]);
}

#[test]
fn the_kenwood_14_segment_panel_gets_its_blank_frame_and_its_leds() {
    let mut rig = Rig::running(&LC75883, "key-rows=5 ports=4");
    let frame = [
        "42: 00 00 00 00 00 00 00 00 0E",
        "42: 00 00 00 00 00 00 00 00 80",
        "42: 00 00 00 00 00 00 00 00 40",
    ];
    assert_eq!(rig.refresh(), frame);
    // D7 and D10.
    assert_eq!(rig.set("ports=3"), ["42: 40 00 00 00 00 00 00 00 0E"]);
    assert_eq!(rig.set("ports=4"), ["42: 00 02 00 00 00 00 00 00 0E"]);
}

#[test]
fn the_clarion_pair_gets_its_blank_frames() {
    let lc75854 = [
        "42: 00 00 00 00 00 00 22",
        "42: 00 00 00 00 00 00 80",
        "42: 00 00 00 00 00 00 40",
        "42: 00 00 00 00 00 00 C0",
    ];
    assert_eq!(
        Rig::running(&LC75854, "key-rows=5 bias=2").refresh(),
        lc75854
    );
    let lc75824 = [
        "41: 00 00 00 00 00 00 00 08",
        "41: 00 00 00 00 00 00 00 80",
        "41: 00 00 00 00 00 00 00 40",
        "41: 00 00 00 00 00 00 00 C0",
    ];
    assert_eq!(Rig::running(&LC75824, "bias=2").refresh(), lc75824);
}
