// SPDX-License-Identifier: MIT

//! The guided session that maps an unknown panel.
//!
//! It lights segments, asks what appeared and writes a profile. The next question depends only on
//! the answers so far, so the list of answers is all that is saved: resuming replays it, and undo
//! replays all but the last. `docs/mapping.md` describes the session.

#![forbid(unsafe_code)]
#![warn(missing_docs)]

mod answer;
mod art;
mod console;
mod draft;
mod error;
mod files;
mod keys;
mod map;
mod predict;
mod prompt;
mod session;
mod state;
mod trial;

pub use error::Error;
pub use session::run;

use ccb_protocol::segments::Segments;
use std::io;
use std::path::PathBuf;
use std::time::Duration;

/// The panel being mapped.
pub trait Panel {
    /// Lights these segments and no others.
    fn light(&mut self, lit: &Segments) -> io::Result<()>;

    /// Waits up to `timeout` for a press on the grabbed keypad, and returns its KD number. With a
    /// timeout of zero it returns a press that has already happened, if there is one.
    fn next_key(&mut self, timeout: Duration) -> io::Result<Option<u16>>;
}

/// What the device says of itself.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Facts {
    /// Its label.
    pub label: String,
    /// Its chip's name.
    pub chip: String,
    /// The duty's denominator; 0 if it is not known.
    pub duty: u16,
    /// The bias's denominator.
    pub bias: Option<u16>,
    /// The number of ports.
    pub ports: u16,
    /// The number of key rows that scan; 0 if there are no keys.
    pub key_rows: u16,
    /// The frame layout from the device tree; empty for the built-in one.
    pub user_layout: Vec<String>,
    /// The segments that reach the glass.
    pub usable: Segments,
}

/// Where the profile goes, and how the session looks.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Options {
    /// The profile to write. Progress is kept beside it, with `.progress` added to its name.
    pub output: PathBuf,
    /// Whether to replace a file that is already there.
    pub force: bool,
    /// Whether to use colour.
    pub colour: bool,
}
