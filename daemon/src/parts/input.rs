// SPDX-License-Identifier: MIT

//! The input device of one `[[input]]` section, which is open whenever it is there.

use super::knob::Knob;
use super::section::InputSection;
use crate::system::trouble::Trouble;
use ccb_files::config_file::ConfigFile;
use ccb_protocol::list::unsigned;
use evdev::{raw_stream::RawDevice, EventSummary, InputEvent, KeyCode, SynchronizationCode};
use nix::fcntl::OFlag;
use std::{
    collections::BTreeSet,
    fs::{self, File},
    io::{self, ErrorKind},
    os::{
        fd::{AsFd, BorrowedFd},
        unix::fs::OpenOptionsExt,
    },
    path::{Path, PathBuf},
    sync::Arc,
};

/// Hears that the key with this number went down, or up.
pub type Report<'a> = &'a dyn Fn(u16, bool);

/// The value of a key event that the kernel repeats. The daemon makes its own repeats.
const KEY_REPEAT: i32 = 2;

struct Open {
    device: RawDevice,
    knob: Option<Knob>,
    _shortcomings: Vec<Trouble>,
}

pub struct Input {
    section: InputSection,
    /// The number of a detent down. The next is that of one up.
    first: u16,
    /// The code of each key that has a known one, and its number.
    keys: Vec<(KeyCode, u16)>,
    down: BTreeSet<u16>,
    open: Option<Open>,
    absence: Trouble,
    file: Arc<ConfigFile>,
}

/// A name such as `KEY_POWER` in any letter case, or a number.
fn key_code(spelling: &str) -> Option<KeyCode> {
    let by_number = || Some(KeyCode(unsigned(spelling)?.try_into().ok()?));
    spelling.to_uppercase().parse().ok().or_else(by_number)
}

/// Whether the event device with this folder in sysfs has this name.
pub fn has_name(folder: &Path, name: &str) -> bool {
    let own = fs::read_to_string(folder.join("device/name"));
    own.is_ok_and(|own| ccb_profile::name::same(own.trim(), name.trim()))
}

fn nodes_named(name: &str) -> Vec<PathBuf> {
    let entries = fs::read_dir("/sys/class/input")
        .into_iter()
        .flatten()
        .flatten();
    let events = entries.filter(|it| it.file_name().as_encoded_bytes().starts_with(b"event"));
    let named = events.filter(|it| has_name(&it.path(), name));
    let mut nodes = Vec::from_iter(named.map(|it| Path::new("/dev/input").join(it.file_name())));
    nodes.sort();
    nodes
}

fn open_node(node: &Path) -> io::Result<RawDevice> {
    let mut options = File::options();
    options.read(true).custom_flags(OFlag::O_NONBLOCK.bits());
    RawDevice::from_fd(options.open(node)?.into())
}

impl Input {
    pub fn new(section: InputSection, first: u16, file: Arc<ConfigFile>) -> Self {
        let numbers = first + if section.turn.is_some() { 2 } else { 0 }..;
        let keys = section.keys.0.iter().zip(numbers);
        Self {
            keys: Vec::from_iter(
                keys.filter_map(|((code, _), number)| Some((key_code(code)?, number))),
            ),
            section,
            first,
            down: BTreeSet::new(),
            open: None,
            absence: Trouble::of_kind("input"),
            file,
        }
    }

    pub fn descriptor(&self) -> Option<BorrowedFd<'_>> {
        self.open.as_ref().map(|open| open.device.as_fd())
    }

    fn fault(&self, cause: &str) -> String {
        self.file.fault_at(self.section.device.span().start, cause)
    }

    pub fn open_if_there(&mut self) {
        if self.open.is_some() {
            return;
        }
        match self.find() {
            Ok(device) => {
                self.absence.clear();
                self.open = Some(self.take(device));
            }
            Err(error) => self.absence.report(self.fault(&match error.kind() {
                ErrorKind::NotFound => "there is no such input device".into(),
                _ => format!("cannot open the input device: {error}"),
            })),
        }
    }

    /// A remote on USB may be several devices of one name. The one that lacks the least is meant.
    fn find(&self) -> io::Result<RawDevice> {
        let wanted = self.section.device.get_ref();
        if wanted.starts_with('/') {
            return open_node(Path::new(wanted));
        }
        let devices = nodes_named(wanted).into_iter().map(|node| open_node(&node));
        let lacks = |device: &io::Result<RawDevice>| {
            device
                .as_ref()
                .map_or(usize::MAX, |it| self.shortcomings(it).len())
        };
        devices.min_by_key(lacks).ok_or(ErrorKind::NotFound)?
    }

    fn shortcomings(&self, device: &RawDevice) -> Vec<String> {
        let mut faults = Vec::new();
        if self.section.turn.is_some() && Knob::of(device).is_none() {
            faults.push(self.fault("the device has no knob to turn"));
        }
        for (spelling, name) in &self.section.keys.0 {
            let known = key_code(spelling).zip(device.supported_keys());
            if !known.is_some_and(|(code, keys)| keys.contains(code)) {
                let cause = format!("the device has no key {spelling}");
                faults.push(self.file.fault_at(name.span().start, cause));
            }
        }
        faults
    }

    /// The grab keeps a power key from logind, and digits from the console.
    fn take(&self, mut device: RawDevice) -> Open {
        let mut faults = self.shortcomings(&device);
        if let Err(error) = device.grab() {
            faults.push(self.fault(&format!("another program has the device: {error}")));
        }
        Open {
            knob: Knob::of(&device).filter(|_| self.section.turn.is_some()),
            device,
            _shortcomings: Vec::from_iter(
                faults.into_iter().map(|it| Trouble::reported("input", it)),
            ),
        }
    }

    /// Reports what has happened. If the device has gone, its keys are released.
    pub fn read(&mut self, report: Report<'_>) {
        let Some(open) = &mut self.open else {
            return;
        };
        match open.device.fetch_events().map(Vec::from_iter) {
            Ok(events) => events
                .into_iter()
                .for_each(|event| self.follow(event, report)),
            Err(error) if error.kind() == ErrorKind::WouldBlock => {}
            Err(_) => {
                self.open = None;
                self.release_unless(|_| false, report);
                self.open_if_there();
            }
        }
    }

    fn follow(&mut self, event: InputEvent, report: Report<'_>) {
        let Some(open) = &mut self.open else {
            return;
        };
        let detents = open.knob.as_mut().map_or(0, |knob| knob.detents(event));
        for _ in 0..detents.abs() {
            let number = self.first + u16::from(detents > 0);
            report(number, true);
            report(number, false);
        }
        match event.destructure() {
            EventSummary::Key(_, code, value) if value != KEY_REPEAT => {
                for &(_, number) in self.keys.iter().filter(|key| key.0 == code) {
                    match value {
                        0 => self.down.remove(&number),
                        _ => self.down.insert(number),
                    };
                    report(number, value != 0);
                }
            }
            // A release may be among the events that were lost.
            EventSummary::Synchronization(_, SynchronizationCode::SYN_DROPPED, _) => {
                let state = open.device.get_key_state().unwrap_or_default();
                self.release_unless(|code| state.contains(code), report);
            }
            _ => {}
        }
    }

    fn release_unless(&mut self, is_down: impl Fn(KeyCode) -> bool, report: Report<'_>) {
        for &(code, number) in &self.keys {
            if !is_down(code) && self.down.remove(&number) {
                report(number, false);
            }
        }
    }
}
