// SPDX-License-Identifier: MIT

//! Why a session stopped.

use ccb_profile::name::printable;
use std::io;
use std::path::{Path, PathBuf};

/// As long as a terminal lets a line be.
pub(crate) const MAX_LINE_BYTES: usize = 4096;

/// Why a session stopped. Every answer given before it is still saved.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    /// The output is already there.
    #[error("{} already exists; name another file with -o, or replace it with --force", shown(.0))]
    Exists(PathBuf),
    /// A file could not be read or written.
    #[error("{}: {}", shown(.0), .1)]
    File(PathBuf, io::Error),
    /// The saved progress cannot be used.
    #[error("cannot resume from {}: {}; remove it to start again", shown(.0), printable(.1))]
    Progress(PathBuf, String),
    /// The input ended first. Holds the path of the saved progress.
    #[error(
        "the input ended before the map was finished; the same command resumes from {}",
        shown(.0)
    )]
    Ended(PathBuf),
    /// A line of input is too long to be an answer.
    #[error("a line of input is longer than {MAX_LINE_BYTES} bytes")]
    LongLine,
    /// No profile can describe the device.
    #[error("no profile can describe this device: {0}")]
    Device(String),
    /// The panel failed.
    #[error("the panel stopped answering: {0}")]
    Panel(io::Error),
    /// Input or output failed.
    #[error("cannot use the terminal: {0}")]
    Terminal(io::Error),
}

pub(crate) fn shown(path: &Path) -> String {
    printable(&path.to_string_lossy())
}
