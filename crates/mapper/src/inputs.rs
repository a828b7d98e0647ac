// SPDX-License-Identifier: MIT

//! What the search for knobs and buttons needs of the machine.

use std::io;
use std::time::Duration;

/// The machine's input devices. Each is known by its index in [`Opened::devices`].
pub trait Inputs {
    /// Opens those that it may.
    fn open(&mut self) -> Opened;

    /// Starts to watch a device, and keeps its events from all other programs.
    fn grab(&mut self, device: usize) -> io::Result<()>;

    /// Waits up to `timeout` for a grabbed device. With a timeout of zero it returns an event that
    /// has already happened, if there is one.
    fn next_event(&mut self, timeout: Duration) -> Option<InputEvent>;
}

/// What [`Inputs::open`] found.
#[derive(Clone, Debug, Default)]
pub struct Opened {
    /// The devices that are open.
    pub devices: Vec<InputDevice>,
    /// How many more the user may not open.
    pub denied: usize,
}

/// One input device.
#[derive(Clone, Debug)]
pub struct InputDevice {
    /// Its name, which another may have too.
    pub name: String,
    /// Its most lasting path.
    pub path: String,
    /// Whether it is a keyboard, a mouse or the like, and so no part of a faceplate.
    pub is_the_machines: bool,
}

/// Something that the user did.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct InputEvent {
    /// Where.
    pub device: usize,
    /// What.
    pub action: Action,
}

/// A detent or a press.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Action {
    /// An axis rose.
    Up,
    /// An axis fell.
    Down,
    /// A key went down. Holds its code's name, such as `KEY_POWER`, or else its number.
    Press(String),
}
