// SPDX-License-Identifier: MIT

//! What every device offers to its panel.

use super::as_found::AsFound;
use super::control::{Control, Controls};
use ccb_protocol::{
    config::Config as ChipConfig,
    keys::Rejects,
    list::Mask,
    segments::{Change, Segments},
};
use std::{collections::BTreeMap, io, path::PathBuf, sync::Arc};
use tokio::{sync::mpsc, task::JoinSet};

/// Everything about a device that changes, but for its framebuffer and keys.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Status {
    pub controls: Controls,
    pub sleep_ack: bool,
    pub key_fault: bool,
    pub key_rejects: Rejects,
    /// Whether a detachable faceplate is off.
    pub is_absent: bool,
    /// Why the latest use of the wire failed.
    pub bus_error: Option<String>,
}

/// Who gets the keys.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum KeyAccess {
    /// The daemon, and every other reader of the input device.
    Shared,
    /// The daemon alone.
    Exclusive,
}

/// Every method may block for as long as a frame takes.
pub trait Device: Send + Sync {
    fn framebuffer(&self) -> io::Result<Segments>;

    fn status(&self) -> io::Result<Status>;

    /// Returns once the change is on the wire.
    fn draw(&self, change: &Change) -> io::Result<()>;

    fn set(&self, control: Control, value: u32) -> io::Result<()>;

    fn set_key_access(&self, access: KeyAccess) -> io::Result<()>;

    /// Some device has come or changed, perhaps this one's keys.
    fn rescan(&self) {}
}

/// The side of a simulated panel that a person would touch and see.
pub trait Faceplate: Send + Sync {
    /// Holds these keys, and lets go of the others.
    fn hold(&self, keys: &[u16]);

    /// The segments that a person would see.
    fn glass(&self) -> Segments;

    /// How often the datasheet's protocol or timing was broken.
    fn violations(&self) -> u32;
}

/// What a device reports unasked.
#[derive(Debug, PartialEq)]
pub enum Event {
    FramebufferChanged,
    StatusChanged,
    /// The chip's keys that are now held.
    Keys(Mask),
    /// A key of another input device.
    InputKey {
        number: u16,
        is_down: bool,
    },
}

/// A device that is ready for use.
pub struct Opened {
    pub device: Arc<dyn Device>,
    pub facts: Facts,
    pub faceplate: Option<Arc<dyn Faceplate>>,
    pub events: mpsc::Receiver<Event>,
    /// What produces the events.
    pub tasks: JoinSet<()>,
}

/// Everything about a device that never changes.
pub struct Facts {
    pub label: String,
    pub config: ChipConfig,
    /// `module`, `gpio` or `simulated`.
    pub backend: &'static str,
    /// Whether DO is wired to a chip with keys.
    pub has_keys: bool,
    /// Tells it from others with its label, in the same way after a rebind or a reboot.
    pub place: String,
    pub as_found: AsFound,
    /// Where to note what clients have borrowed, for a device that outlives the daemon.
    pub journal: Option<PathBuf>,
    /// The names of the keys that other input devices add, by number.
    pub input_keys: BTreeMap<u16, String>,
    pub has_lamp: bool,
}

impl Facts {
    /// Of a chip that the daemon is about to start, with nothing joined to it.
    pub fn new(label: String, config: ChipConfig, backend: &'static str, place: String) -> Self {
        Self {
            label,
            backend,
            has_keys: config.key_rows() > 0,
            place,
            as_found: AsFound::unused(&config),
            config,
            journal: None,
            input_keys: BTreeMap::new(),
            has_lamp: false,
        }
    }

    pub fn has_any_keys(&self) -> bool {
        self.has_keys || !self.input_keys.is_empty()
    }
}

/// Says what a chip's first frame holds, where the daemon sends that frame.
pub type FirstControls<'a> = &'a dyn Fn(&Facts) -> Controls;

/// It has room for the keys of the longest time that the bus might be held up.
pub fn event_channel() -> (mpsc::Sender<Event>, mpsc::Receiver<Event>) {
    mpsc::channel(1024)
}
