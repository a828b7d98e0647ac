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

/// How a new session begins. One that is resumed goes on as it began.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Start {
    /// With a test word in each pattern that the built-in profiles have for the chip. A later
    /// release may know more patterns, and so ask more questions.
    KnownGlass,
    /// With the first segment.
    FirstSegment,
}
