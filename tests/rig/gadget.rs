// SPDX-License-Identifier: MIT

//! A knob or a set of buttons, through uinput.

use crate::{input::node_named, sh, wait_for, Process};
use evdev::{
    uinput::{VirtualDevice, VirtualDeviceBuilder},
    AbsInfo, AbsoluteAxisCode, AttributeSet, EventType, InputEvent, KeyCode, RelativeAxisCode,
    UinputAbsSetup,
};
use std::io;

pub struct Gadget {
    device: VirtualDevice,
    pub node: String,
}

impl Gadget {
    fn new(
        name: &str,
        describe: impl FnOnce(VirtualDeviceBuilder<'_>) -> io::Result<VirtualDeviceBuilder<'_>>,
    ) -> Self {
        let builder = describe(VirtualDevice::builder().unwrap().name(name));
        Self {
            device: builder.unwrap().build().unwrap(),
            node: node_named(name),
        }
    }

    pub fn relative_knob(name: &str) -> Self {
        let axes = AttributeSet::from_iter([RelativeAxisCode::REL_X]);
        Self::new(name, |it| it.with_relative_axes(&axes))
    }

    /// Its positions are 0 to 23.
    pub fn absolute_knob(name: &str, position: i32) -> Self {
        let range = AbsInfo::new(position, 0, 23, 0, 0, 0);
        let axis = UinputAbsSetup::new(AbsoluteAxisCode::ABS_X, range);
        Self::new(name, |it| it.with_absolute_axis(&axis))
    }

    pub fn buttons(name: &str, keys: &[KeyCode]) -> Self {
        Self::new(name, |it| it.with_keys(&AttributeSet::from_iter(keys)))
    }

    /// Events are lost until somebody has the device open.
    #[track_caller]
    pub fn await_reader(&self, reader: &Process) {
        wait_for("the device to be opened", || {
            let files = sh(&format!("ls -l /proc/{}/fd || true", reader.pid()));
            files.lines().any(|file| file.ends_with(&self.node))
        });
    }

    fn send(&mut self, kind: EventType, code: u16, value: i32) {
        let event = InputEvent::new(kind.0, code, value);
        self.device.emit(&[event]).unwrap();
    }

    pub fn turn_by(&mut self, detents: i32) {
        self.send(EventType::RELATIVE, RelativeAxisCode::REL_X.0, detents);
    }

    pub fn turn_to(&mut self, position: i32) {
        self.send(EventType::ABSOLUTE, AbsoluteAxisCode::ABS_X.0, position);
    }

    pub fn set_key(&mut self, key: KeyCode, is_down: bool) {
        self.send(EventType::KEY, key.0, is_down.into());
    }
}
