// SPDX-License-Identifier: MIT

//! The ways of the programs' files: text as editors save it, TOML whose faults are named by line,
//! writes that are whole or not at all, and the log.

#![forbid(unsafe_code)]
#![warn(missing_docs)]

mod atomic;
pub mod config_file;
mod encoding;
mod error;
mod logging;
mod printable;
mod read;
pub mod state_file;
mod state_folder;
pub mod toml_text;

pub use atomic::{with_suffix, NewFile};
pub use encoding::decode;
pub use error::Error;
pub use logging::QuietLog;
pub use printable::{is_control, printable};
pub use read::read_file;
pub use state_folder::state_folder;
