// SPDX-License-Identifier: MIT

//! What a panel can be: the kernel module's, or one that the daemon drives itself.

mod engine;
mod evdev;
pub mod gpio;
pub mod simulated;
pub mod sysfs;
mod wiring;

use crate::control::Control;
use ccb_protocol::{
    config::Config,
    keys::Rejects,
    list::Mask,
    segments::{Change, Segments},
};
use std::{collections::BTreeMap, io, sync::Arc};
use tokio::{sync::mpsc, task::JoinSet};

/// Everything about a device that changes, but for its framebuffer and keys.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Status {
    pub controls: BTreeMap<Control, u32>,
    pub sleep_ack: bool,
    pub key_fault: bool,
    pub key_rejects: Rejects,
}

/// Every method may block for as long as a frame takes.
pub trait Device: Send + Sync {
    fn framebuffer(&self) -> io::Result<Segments>;

    fn status(&self) -> io::Result<Status>;

    /// Returns once the change is on the wire.
    fn draw(&self, change: &Change) -> io::Result<()>;

    fn set(&self, control: Control, value: u32) -> io::Result<()>;

    /// Keeps the keys from everyone else, or stops doing so.
    fn grab(&self, grab: bool) -> io::Result<()>;

    /// Some device has come or changed, perhaps this one's keys.
    fn rescan(&self) {}
}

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
    pub events: mpsc::Receiver<Event>,
    /// What produces the events.
    pub tasks: JoinSet<()>,
}

pub struct Facts {
    pub label: String,
    pub config: Config,
    /// `module`, `gpio` or `simulated`.
    pub backend: &'static str,
    /// Whether DO is wired to a chip with keys.
    pub has_keys: bool,
}

fn event_channel() -> (mpsc::Sender<Event>, mpsc::Receiver<Event>) {
    mpsc::channel(16)
}

/// Runs a device's methods without holding up other panels.
pub async fn blocking<T: Send + 'static>(
    job: impl FnOnce() -> io::Result<T> + Send + 'static,
) -> io::Result<T> {
    tokio::task::spawn_blocking(job).await?
}

/// A panic ends the process, so no lock is ever poisoned.
pub fn lock<T>(mutex: &std::sync::Mutex<T>) -> std::sync::MutexGuard<'_, T> {
    mutex
        .lock()
        .unwrap_or_else(std::sync::PoisonError::into_inner)
}
