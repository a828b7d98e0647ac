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
use std::{io, sync::Arc};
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
    fn hold(&self, keys: Mask);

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
    /// The keys now held.
    Keys(Mask),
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
}

/// Says what a chip's first frame holds, where the daemon sends that frame.
pub type FirstControls<'a> = &'a dyn Fn(&Facts) -> Controls;

pub fn event_channel() -> (mpsc::Sender<Event>, mpsc::Receiver<Event>) {
    mpsc::channel(16)
}
