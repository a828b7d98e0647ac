// SPDX-License-Identifier: MIT

//! `ccbctl map --inputs` against real evdev devices.

use crate::{dbus::Served, toyota};
use evdev::{raw_stream::RawDevice, uinput::VirtualDevice};
use evdev::{AttributeSet, EventType, InputEvent, KeyCode, RelativeAxisCode};
use rig::Process;
use std::process::Command;

fn send(device: &mut VirtualDevice, kind: EventType, code: u16, values: &[i32]) {
    for &value in values {
        device
            .emit(&[InputEvent::new(kind.0, code, value)])
            .unwrap();
    }
}

fn with_keys(name: &str, keys: &[KeyCode]) -> VirtualDevice {
    let keys = AttributeSet::from_iter(keys.iter().copied());
    let builder = VirtualDevice::builder().unwrap().name(name);
    builder.with_keys(&keys).unwrap().build().unwrap()
}

fn is_grabbed(device: &mut VirtualDevice) -> bool {
    let node = device.enumerate_dev_nodes_blocking().unwrap().next();
    RawDevice::open(node.unwrap().unwrap())
        .unwrap()
        .grab()
        .is_err()
}

#[test]
fn map_finds_a_knob_and_a_button_and_leaves_the_keyboard_alone() {
    let _served = Served::by_module(toyota());
    let axes = AttributeSet::from_iter([RelativeAxisCode::REL_DIAL]);
    let knob = VirtualDevice::builder().unwrap().name("knob");
    let mut knob = knob.with_relative_axes(&axes).unwrap().build().unwrap();
    let mut buttons = with_keys("buttons", &[KeyCode::KEY_OK]);
    let letters = [KeyCode::KEY_A, KeyCode::KEY_Z, KeyCode::KEY_LEFTCTRL];
    let mut keyboard = with_keys("keyboard", &letters);

    let mut map = Process::spawn(Command::new("ccbctl").args(["map", "--inputs"]));
    map.type_in("volume\n\nknob\n\n");
    map.await_output("Turn volume");
    assert!(is_grabbed(&mut buttons) && !is_grabbed(&mut keyboard));
    send(
        &mut knob,
        EventType::RELATIVE,
        RelativeAxisCode::REL_DIAL.0,
        &[-1, -1],
    );
    map.await_output("Press knob");
    send(&mut buttons, EventType::KEY, KeyCode::KEY_OK.0, &[1, 0]);
    let printed = map.succeeds();
    for section in [
        "device = \"knob\"\nturn = [\"volume-up\", \"volume-down\"]\n",
        "device = \"buttons\"\nkeys = { KEY_OK = \"knob\" }\n",
    ] {
        assert!(printed.contains(section), "{printed}");
    }
}
