// SPDX-License-Identifier: MIT

//! Why a profile was refused.

use crate::name::printable;
use std::fmt;

/// A faulty or unreadable profile. It displays as `ORIGIN:LINE: cause`, without the line if the
/// file could not be read at all.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    origin: String,
    line: Option<usize>,
    cause: String,
}

impl Error {
    pub(crate) fn new(origin: &str, line: Option<usize>, cause: impl fmt::Display) -> Self {
        Self {
            origin: printable(origin),
            line,
            cause: printable(&cause.to_string()),
        }
    }

    /// The line at fault, counted from 1.
    pub fn line(&self) -> Option<usize> {
        self.line
    }

    /// The cause alone.
    pub fn cause(&self) -> &str {
        &self.cause
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.line {
            Some(line) => write!(f, "{}:{line}: {}", self.origin, self.cause),
            None => write!(f, "{}: {}", self.origin, self.cause),
        }
    }
}

impl std::error::Error for Error {}

/// The number of the line that follows `before`.
pub(crate) fn line_after(before: &[u8]) -> usize {
    before.iter().filter(|&&byte| byte == b'\n').count() + 1
}
