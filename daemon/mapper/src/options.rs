// SPDX-License-Identifier: MIT

//! The user's choices for a session.

use std::path::PathBuf;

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
