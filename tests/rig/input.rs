// SPDX-License-Identifier: MIT

//! An input device's events.

use crate::{wait_for, Dir, PATIENCE};
use evdev::{raw_stream::RawDevice, EventSummary, InputEvent, MiscCode};
use nix::poll::{poll, PollFd, PollFlags, PollTimeout};
use std::{collections::VecDeque, os::fd::AsFd, time::Duration};

/// A scan code, a key code, and 1 for a press, 2 for a repeat or 0 for a release. A repeat has the
/// scan code 0.
pub type Key = (i32, u16, i32);

pub struct Input {
    pub device: RawDevice,
    queue: VecDeque<InputEvent>,
}

/// Waits for the input device of this name.
#[track_caller]
pub(crate) fn node_named(name: &str) -> String {
    let (class, nodes) = (Dir::new("/sys/class/input"), Dir::new("/dev/input"));
    let has_name = |event: &String| class.join(event).try_get("device/name").as_deref() == Ok(name);
    let event = || nodes.names("event").into_iter().find(has_name);
    wait_for("the input device", || event().is_some());
    format!("/dev/input/{}", event().unwrap())
}

impl Input {
    #[track_caller]
    pub fn named(name: &str) -> Self {
        Self::open(&node_named(name))
    }

    pub fn open(path: &str) -> Self {
        Self {
            device: RawDevice::open(path).unwrap(),
            queue: VecDeque::new(),
        }
    }

    /// The next key event, and that event as the kernel gave it.
    pub fn event_within(&mut self, wait: Duration) -> Option<(Key, InputEvent)> {
        let mut scan = 0;
        loop {
            while let Some(event) = self.queue.pop_front() {
                match event.destructure() {
                    EventSummary::Misc(_, MiscCode::MSC_SCAN, value) => scan = value,
                    EventSummary::Key(_, code, value) => {
                        return Some(((scan, code.0, value), event))
                    }
                    _ => scan = 0,
                }
            }
            let mut ready = [PollFd::new(self.device.as_fd(), PollFlags::POLLIN)];
            if poll(&mut ready, PollTimeout::try_from(wait).unwrap()).unwrap() == 0 {
                return None;
            }
            self.queue.extend(self.device.fetch_events().unwrap());
        }
    }

    #[track_caller]
    pub fn key(&mut self) -> Key {
        self.event_within(PATIENCE).expect("a key event").0
    }

    /// Expects these keys to go down or up next, in any order, with the default keymap.
    #[track_caller]
    pub fn expect(&mut self, keys: &[i32], down: bool) {
        const KEY_MACRO1: i32 = 0x290;
        let event = |&kd: &i32| (kd, (KEY_MACRO1 + kd - 1) as u16, i32::from(down));
        let (mut expected, mut seen) = (Vec::new(), Vec::new());
        for kd in keys {
            expected.push(event(kd));
            seen.push(self.key());
        }
        expected.sort_unstable();
        seen.sort_unstable();
        assert_eq!(seen, expected);
    }

    /// Expects no key event for a while.
    #[track_caller]
    pub fn expect_none(&mut self, ms: u64) {
        let event = self.event_within(Duration::from_millis(ms));
        assert_eq!(event.map(|event| event.0), None);
    }
}
