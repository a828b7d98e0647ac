// SPDX-License-Identifier: MIT

//! The keys of a module's panel, from its input device.
//!
//! The module sends one `MSC_SCAN`, the KD number, for each key that changes. So keys are known by
//! that, whatever the keymap makes of them.

use super::contract::{Event, KeyAccess};
use crate::system::threads::lock;
use ccb_protocol::{keys::KEYS, list::Mask};
use evdev::{raw_stream::RawDevice, EventSummary, KeyCode, MiscCode, SynchronizationCode};
use nix::fcntl::OFlag;
use std::{
    ffi::OsString,
    fs::{self, File},
    io::{self, ErrorKind},
    os::unix::fs::OpenOptionsExt,
    path::{Path, PathBuf},
    sync::{
        atomic::{AtomicBool, Ordering::SeqCst},
        Arc, Mutex,
    },
};
use tokio::{
    io::Interest,
    sync::{mpsc, Notify},
};

pub struct Keypad {
    folder: PathBuf,
    input: Mutex<Option<RawDevice>>,
    /// Whether the device is to be grabbed when it opens.
    is_grabbed: AtomicBool,
    rescan: Notify,
}

impl Keypad {
    pub fn new(folder: &Path) -> Self {
        Self {
            folder: folder.into(),
            input: Mutex::new(None),
            is_grabbed: AtomicBool::new(false),
            rescan: Notify::new(),
        }
    }

    pub fn rescan(&self) {
        self.rescan.notify_one();
    }

    pub fn set_access(&self, access: KeyAccess) -> io::Result<()> {
        let mut input = lock(&self.input);
        match (input.as_mut(), access) {
            (Some(input), KeyAccess::Exclusive) => input.grab()?,
            (Some(input), KeyAccess::Shared) => input.ungrab()?,
            (None, _) => {}
        }
        self.is_grabbed
            .store(access == KeyAccess::Exclusive, SeqCst);
        Ok(())
    }

    fn with_input<T>(&self, job: impl FnOnce(&mut RawDevice) -> io::Result<T>) -> io::Result<T> {
        match lock(&self.input).as_mut() {
            Some(input) => job(input),
            None => Err(io::Error::other("the input device is not open")),
        }
    }

    /// The input device comes after the panel, and its permissions later still.
    pub async fn run(self: Arc<Self>, events: mpsc::Sender<Event>) {
        let mut last_error = None;
        loop {
            let error = self.read(&events).await.err().map(|error| error.kind());
            *lock(&self.input) = None;
            let _ = events.send(Event::Keys(Mask::NONE)).await;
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
        let input = self.folder.join(name_starting("input", &self.folder)?);
        let event = name_starting("event", &input)?;
        let mut options = File::options();
        options.read(true).custom_flags(OFlag::O_NONBLOCK.bits());
        RawDevice::from_fd(options.open(Path::new("/dev/input").join(event))?.into())
    }

    async fn read(&self, events: &mpsc::Sender<Event>) -> io::Result<()> {
        let mut input = self.open()?;
        let ready = ccb_wait::readable(&input)?;
        let mut tracker = Tracker::starting_now(&mut input)?;
        *lock(&self.input) = Some(input);
        if self.is_grabbed.load(SeqCst) {
            if let Err(error) = self.with_input(RawDevice::grab) {
                log!("{}: cannot grab the keys: {error}", self.folder.display());
            }
        }
        let mut reports = vec![tracker.held];
        loop {
            for held in reports {
                let _ = events.send(Event::Keys(held)).await;
            }
            let fetch = |_: &_| self.with_input(|input| tracker.fetch(input));
            reports = ready.async_io(Interest::READABLE, fetch).await?;
        }
    }
}

/// The name of an entry of `folder` that starts with `prefix`.
fn name_starting(prefix: &str, folder: &Path) -> io::Result<OsString> {
    let mut names = fs::read_dir(folder)?
        .flatten()
        .map(|entry| entry.file_name());
    let name = names.find(|name| name.to_string_lossy().starts_with(prefix));
    name.ok_or(ErrorKind::NotFound.into())
}

fn held_now(input: &RawDevice) -> io::Result<Mask> {
    let down = input.get_key_state()?;
    let mut held = Mask::NONE;
    for kd in 1..=KEYS {
        let (code, _) = input.get_scancode_by_index(kd)?;
        held.set(kd, down.contains(KeyCode(code as u16)));
    }
    Ok(held)
}

/// The values of a key event.
const KEY_UP: i32 = 0;
const KEY_DOWN: i32 = 1;

/// Follows the held keys through the input device's events.
#[derive(Default)]
struct Tracker {
    held: Mask,
    /// The key whose scan code came last.
    scanned: Option<u16>,
}

impl Tracker {
    /// Asking for the state removes queued key events and leaves their scan codes, which would then
    /// count a second time. So it is asked until nothing is queued.
    fn starting_now(input: &mut RawDevice) -> io::Result<Self> {
        loop {
            let held = held_now(input)?;
            if !input.fetch_events().is_ok_and(|events| events.count() > 0) {
                return Ok(Self {
                    held,
                    scanned: None,
                });
            }
        }
    }

    /// The keys held after each report that is waiting.
    fn fetch(&mut self, input: &mut RawDevice) -> io::Result<Vec<Mask>> {
        let mut reports = Vec::new();
        let mut dropped = false;
        for event in input.fetch_events()? {
            match event.destructure() {
                EventSummary::Misc(_, MiscCode::MSC_SCAN, kd) => {
                    // No key event follows if the keymap drops the key, or its code is held.
                    let kd = kd as u16;
                    self.held.set(kd, !self.held.contains(kd));
                    self.scanned = Some(kd);
                }
                EventSummary::Key(_, _, value @ (KEY_UP | KEY_DOWN)) => {
                    if let Some(kd) = self.scanned {
                        self.held.set(kd, value == KEY_DOWN);
                    }
                }
                EventSummary::Synchronization(_, SynchronizationCode::SYN_DROPPED, _) => {
                    dropped = true
                }
                EventSummary::Synchronization(..) if !dropped => {
                    self.scanned = None;
                    reports.push(self.held);
                }
                _ => {}
            }
        }
        if dropped {
            *self = Self::starting_now(input)?;
            reports.push(self.held);
        }
        Ok(reports)
    }
}
