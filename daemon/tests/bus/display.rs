// SPDX-License-Identifier: MIT

//! `Display1`: segments by number, and facts about the chip.

use crate::rig::*;
use ccb_panel::{DISPLAY, SIMULATOR};

fn set_segments(client: &Client, on: &[u16], off: &[u16]) -> Result<(), String> {
    client.call(DISPLAY, "SetSegments", (on, off)).map(drop)
}

#[test]
fn segments_are_on_the_glass_when_the_call_returns() {
    let (_rig, client) = Rig::with(TOYOTA);
    set_segments(&client, &[1, 29, 120], &[]).unwrap();
    assert_eq!(client.glass(), list("1,29,120"));
    set_segments(&client, &[30], &[1, 30]).unwrap();
    assert_eq!(client.glass(), list("29-30,120"));
    client.call(DISPLAY, "Clear", ()).unwrap();
    assert_eq!(client.glass(), list(""));
    assert_eq!(client.get::<u32>(SIMULATOR, "Violations"), 0);
}

#[test]
fn d1_is_bit_0_of_the_framebuffer_and_changes_are_announced() {
    let (_rig, client) = Rig::with(TOYOTA);
    set_segments(&client, &[50], &[]).unwrap();
    let mut signals = client.listen();
    let mut bytes = vec![0u8; 16];
    (bytes[0], bytes[14]) = (0x81, 0x80);
    client.call(DISPLAY, "SetFramebuffer", &bytes).unwrap();
    assert_eq!(client.glass(), list("1,8,120"));
    assert_eq!(client.get::<Vec<u8>>(DISPLAY, "Framebuffer"), bytes);
    assert_eq!(signals.changed::<Vec<u8>>(DISPLAY, "Framebuffer"), bytes);
}

#[test]
fn a_refused_list_or_framebuffer_changes_nothing() {
    let (_rig, client) = Rig::with(TOYOTA);
    set_segments(&client, &[5], &[]).unwrap();
    for (on, off, error) in [
        (
            &[6, 127][..],
            &[5][..],
            "InvalidArgument: D127 is outside 1-126",
        ),
        (&[6], &[5, 0], "InvalidArgument: D0 is outside 1-126"),
        (
            &[6; 4097],
            &[],
            "LimitExceeded: a list has at most 4096 numbers",
        ),
    ] {
        assert_eq!(set_segments(&client, on, off).unwrap_err(), error);
    }
    for bytes in [vec![1u8; 15], vec![1; 17], vec![0xff; 16]] {
        let error = client.call(DISPLAY, "SetFramebuffer", bytes).unwrap_err();
        assert_has(&error, "InvalidArgument: ");
    }
    assert_eq!(client.glass(), list("5"));
}

#[test]
fn the_facts_follow_the_profiles_wiring() {
    let (_rig, client) = Rig::with(FOURTEEN);
    let texts = ["Chip", "Label", "Backend", "LayoutEvidence"];
    let texts = texts.map(|name| client.get::<String>(DISPLAY, name));
    assert_eq!(texts, ["lc75883", FOURTEEN, "simulated", "code"]);
    let numbers = ["SegmentCount", "Duty", "PortCount", "KeyRows"];
    assert_eq!(
        numbers.map(|name| client.get::<u16>(DISPLAY, name)),
        [171, 3, 4, 5]
    );
    let usable: Vec<u16> = client.get(DISPLAY, "UsableSegments");
    assert_eq!(usable, (13..=168).collect::<Vec<_>>());
}
