// SPDX-License-Identifier: MIT

//! The machine's evdev devices, for the search for knobs and buttons.

use ccb_mapper::{Action, InputDevice, InputEvent, Inputs, Opened};
use evdev::{raw_stream::RawDevice, BusType, EventSummary, KeyCode, PropType};
use nix::poll::{poll, PollFd, PollFlags, PollTimeout};
use std::collections::{BTreeMap, HashMap, VecDeque};
use std::io::{self, ErrorKind};
use std::os::fd::AsFd;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

#[derive(Default)]
pub struct Devices {
    /// By their index, as are the grabbed ones.
    open: BTreeMap<usize, RawDevice>,
    grabbed: BTreeMap<usize, Grabbed>,
    events: VecDeque<InputEvent>,
}

struct Grabbed {
    device: RawDevice,
    /// Of each absolute axis.
    positions: HashMap<u16, i32>,
}

impl Inputs for Devices {
    fn open(&mut self) -> Opened {
        let mut opened = Opened::default();
        let is_evdev = |path: &PathBuf| path.to_string_lossy().starts_with("/dev/input/event");
        for node in entries("/dev/input").into_iter().filter(is_evdev) {
            match RawDevice::open(&node) {
                Ok(device) => {
                    opened.devices.push(InputDevice {
                        name: device.name().unwrap_or_default().into(),
                        path: lasting_path(&node).to_string_lossy().into(),
                        is_the_machines: is_the_machines(&device),
                    });
                    self.open.insert(opened.devices.len() - 1, device);
                }
                Err(error) if error.kind() == ErrorKind::PermissionDenied => opened.denied += 1,
                Err(_) => {}
            }
        }
        opened
    }

    fn grab(&mut self, index: usize) -> io::Result<()> {
        let mut device = self.open.remove(&index).ok_or(ErrorKind::NotFound)?;
        device.grab()?;
        let axes = device.get_absinfo().into_iter().flatten();
        let positions = axes.map(|(axis, state)| (axis.0, state.value())).collect();
        self.grabbed.insert(index, Grabbed { device, positions });
        Ok(())
    }

    fn next_event(&mut self, timeout: Duration) -> Option<InputEvent> {
        let deadline = Instant::now() + timeout;
        while self.events.is_empty() {
            let index = self.next_ready(deadline.saturating_duration_since(Instant::now()))?;
            match self.grabbed.get_mut(&index)?.read() {
                Ok(actions) => self
                    .events
                    .extend(actions.into_iter().map(|action| InputEvent {
                        device: index,
                        action,
                    })),
                // It has been unplugged.
                Err(_) => drop(self.grabbed.remove(&index)),
            }
        }
        self.events.pop_front()
    }
}

impl Devices {
    fn next_ready(&self, timeout: Duration) -> Option<usize> {
        let files = self.grabbed.values().map(|it| it.device.as_fd());
        let mut files = Vec::from_iter(files.map(|it| PollFd::new(it, PollFlags::POLLIN)));
        poll(&mut files, PollTimeout::try_from(timeout).ok()?).ok()?;
        let ready = files.iter().position(|it| it.any() != Some(false))?;
        self.grabbed.keys().nth(ready).copied()
    }
}

impl Grabbed {
    fn read(&mut self) -> io::Result<Vec<Action>> {
        let events = self.device.fetch_events()?;
        Ok(events
            .filter_map(|it| action(it, &mut self.positions))
            .collect())
    }
}

fn action(event: evdev::InputEvent, positions: &mut HashMap<u16, i32>) -> Option<Action> {
    let (from, to) = match event.destructure() {
        EventSummary::Key(_, code, 1) => return Some(Action::Press(spelling(code))),
        EventSummary::RelativeAxis(_, _, by) => (0, by),
        EventSummary::AbsoluteAxis(_, axis, to) => (positions.insert(axis.0, to)?, to),
        _ => return None,
    };
    (from != to).then_some(if to > from { Action::Up } else { Action::Down })
}

fn spelling(code: KeyCode) -> String {
    let name = format!("{code:?}");
    match name.parse::<KeyCode>() {
        Ok(_) => name,
        Err(_) => code.code().to_string(),
    }
}

/// A remote's keymap may have a mouse's buttons too, but its receiver is on the board.
fn is_the_machines(device: &RawDevice) -> bool {
    let has = |key| {
        device
            .supported_keys()
            .is_some_and(|keys| keys.contains(key))
    };
    let types = [KeyCode::KEY_A, KeyCode::KEY_Z, KeyCode::KEY_LEFTCTRL]
        .into_iter()
        .all(has);
    let is_on_board = device.input_id().bus_type() == BusType::BUS_HOST;
    let tilts = device.properties().contains(PropType::ACCELEROMETER);
    types || tilts || has(KeyCode::BTN_TOUCH) || has(KeyCode::BTN_LEFT) && !is_on_board
}

fn entries(folder: &str) -> Vec<PathBuf> {
    let entries = std::fs::read_dir(folder).into_iter().flatten().flatten();
    let mut paths = Vec::from_iter(entries.map(|it| it.path()));
    paths.sort();
    paths
}

/// udev's link to a node, if there is one, since the node's number may change at the next boot.
fn lasting_path(node: &Path) -> PathBuf {
    let mut links = entries("/dev/input/by-path").into_iter();
    let link = links.find(|link| link.canonicalize().is_ok_and(|it| it == node));
    link.unwrap_or_else(|| node.into())
}

#[test]
fn only_presses_and_moves_count() {
    const KEY: u16 = 1;
    const RELATIVE: u16 = 2;
    const ABSOLUTE: u16 = 3;
    let mut positions = HashMap::from([(0, 5)]);
    for ((kind, code, value), expected) in [
        ((KEY, 116, 1), Some(Action::Press("KEY_POWER".into()))),
        ((KEY, 116, 2), None),
        ((KEY, 116, 0), None),
        ((KEY, 766, 1), Some(Action::Press("766".into()))),
        ((RELATIVE, 7, -2), Some(Action::Down)),
        ((ABSOLUTE, 0, 4), Some(Action::Down)),
        ((ABSOLUTE, 0, 5), Some(Action::Up)),
        ((ABSOLUTE, 0, 5), None),
    ] {
        let event = evdev::InputEvent::new(kind, code, value);
        assert_eq!(action(event, &mut positions), expected);
    }
}
