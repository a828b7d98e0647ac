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
mod finder;
mod inputs;
mod keys;
mod known;
mod map;
mod meters;
mod options;
mod panel;
mod ports;
mod predict;
mod prompt;
mod released;
mod sections;
mod session;
mod state;
mod trial;

pub use console::{LineEditor, Lines};
pub use error::Error;
pub use finder::find_inputs;
pub use inputs::{Action, InputDevice, InputEvent, Inputs, Opened};
pub use options::{Options, Start};
pub use panel::{Faceplate, Panel, Subject};
pub use released::{run, run_from, Facts};
pub use session::map;
