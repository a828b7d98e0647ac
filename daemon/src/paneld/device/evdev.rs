// SPDX-License-Identifier: MIT

//! The keys of a module's panel, from its input device.
//!
//! The module sends one `MSC_SCAN`, the KD number, for each key that changes. So keys are known by
//! that, whatever the keymap makes of them.

use super::{lock, Event};
use crate::watch;
use ccb_protocol::{keys::KEYS, list::Mask};
use evdev::{raw_stream::RawDevice, EventSummary, KeyCode, MiscCode, SynchronizationCode};
use nix::fcntl::OFlag;
use std::{
    fs::{self, File},
    io::{self, ErrorKind},
    os::unix::fs::OpenOptionsExt,
    path::{Path, PathBuf},
    sync::{Arc, Mutex},
};
use tokio::{
    io::Interest,
    sync::{mpsc, Notify},
};

pub struct Keypad {
    folder: PathBuf,
    input: Mutex<Option<RawDevice>>,
    rescan: Notify,
}

impl Keypad {
    pub fn new(folder: &Path) -> Self {
        Self {
            folder: folder.into(),
            input: Mutex::new(None),
            rescan: Notify::new(),
        }
    }

    pub fn rescan(&self) {
        self.rescan.notify_one();
    }

    pub fn grab(&self, grab: bool) -> io::Result<()> {
        self.with(|input| if grab { input.grab() } else { input.ungrab() })
    }

    fn with<T>(&self, job: impl FnOnce(&mut RawDevice) -> io::Result<T>) -> io::Result<T> {
        job(lock(&self.input)
            .as_mut()
            .ok_or(io::Error::other("the input device is not open"))?)
    }

    /// The input device comes after the panel, and its permissions later still.
    pub async fn run(self: Arc<Self>, events: mpsc::Sender<Event>) {
        let mut last_error = None;
        loop {
            let error = self.read(&events).await.err().map(|error| error.kind());
            *lock(&self.input) = None;
            let _ = events.send(Event::Keys(Mask(0))).await;
            if error == Some(ErrorKind::PermissionDenied) && error != last_error {
                log!(
                    "{}: no permission to read the keys yet",
                    self.folder.display()
                );
            }
            last_error = error;
            self.rescan.notified().await;
        }
    }

    fn open(&self) -> io::Result<RawDevice> {
        let entry = |folder: &Path, prefix: &str| {
            let mut names = fs::read_dir(folder)?
                .flatten()
                .map(|entry| entry.file_name());
            let name = names.find(|name| name.to_string_lossy().starts_with(prefix));
            name.ok_or(io::Error::from(ErrorKind::NotFound))
        };
        let event = entry(&self.folder.join(entry(&self.folder, "input")?), "event")?;
        let mut options = File::options();
        options.read(true).custom_flags(OFlag::O_NONBLOCK.bits());
        RawDevice::from_fd(options.open(Path::new("/dev/input").join(event))?.into())
    }

    async fn read(&self, events: &mpsc::Sender<Event>) -> io::Result<()> {
        let input = self.open()?;
        let ready = watch::readable(&input)?;
        let mut tracker = Tracker {
            held: held_now(&input)?,
            ..Tracker::default()
        };
        *lock(&self.input) = Some(input);
        let mut reports = vec![tracker.held];
        loop {
            for held in reports {
                let _ = events.send(Event::Keys(held)).await;
            }
            let fetch = |_: &_| self.with(|input| tracker.fetch(input));
            reports = ready.async_io(Interest::READABLE, fetch).await?;
        }
    }
}

fn held_now(input: &RawDevice) -> io::Result<Mask> {
    let down = input.get_key_state()?;
    let mut held = 0;
    for kd in 1..=KEYS {
        let (code, _) = input.get_scancode_by_index(kd)?;
        if down.contains(KeyCode(code as u16)) {
            held |= Mask::only(kd).0;
        }
    }
    Ok(Mask(held))
}

#[derive(Default)]
struct Tracker {
    held: Mask,
    /// The key whose scan code came last.
    scanned: u32,
}

impl Tracker {
    /// The keys held after each report that is waiting.
    fn fetch(&mut self, input: &mut RawDevice) -> io::Result<Vec<Mask>> {
        let mut reports = Vec::new();
        let mut dropped = false;
        for event in input.fetch_events()? {
            match event.destructure() {
                EventSummary::Misc(_, MiscCode::MSC_SCAN, kd) => {
                    self.scanned = Mask::only(kd as u16).0;
                    self.held.0 ^= self.scanned;
                }
                EventSummary::Key(_, _, 0) => self.held.0 &= !self.scanned,
                EventSummary::Key(_, _, 1) => self.held.0 |= self.scanned,
                EventSummary::Synchronization(_, SynchronizationCode::SYN_DROPPED, _) => {
                    dropped = true
                }
                EventSummary::Synchronization(..) if !dropped => {
                    self.scanned = 0;
                    reports.push(self.held);
                }
                _ => {}
            }
        }
        if dropped {
            // What is still queued is older than the state we ask for.
            while input.fetch_events().is_ok_and(|events| events.count() > 0) {}
            *self = Self {
                held: held_now(input)?,
                scanned: 0,
            };
            reports.push(self.held);
        }
        Ok(reports)
    }
}
