// SPDX-License-Identifier: MIT

//! Why a file was refused.

use crate::printable::printable;
use std::fmt;

/// A faulty or unreadable file. It displays as `ORIGIN:LINE: cause`, without the line if the
/// file could not be read at all.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    origin: String,
    line: Option<usize>,
    cause: String,
}

impl Error {
    /// Control characters in `origin` and `cause` are spelled out.
    pub fn new(origin: &str, line: Option<usize>, cause: impl fmt::Display) -> Self {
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

    /// `line N: cause`, for a message that has named the file already.
    pub fn without_origin(&self) -> String {
        match self.line {
            Some(line) => format!("line {line}: {}", self.cause),
            None => self.cause.clone(),
        }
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
