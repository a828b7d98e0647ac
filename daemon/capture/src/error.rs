// SPDX-License-Identifier: MIT

//! Why a capture was refused.

use std::io;

/// The most characters shown of a name or value from a file.
const SHOWN: usize = 64;

/// Why a capture was refused. The text names the cause and is safe to print.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The file could not be opened or read.
    #[error("cannot read the file: {0}")]
    Read(io::Error),
    /// The report could not be written.
    #[error("cannot write the report: {0}")]
    Write(io::Error),
    /// The file holds nothing but white space.
    #[error("the file is empty")]
    Empty,
    /// The file ends before its first sample.
    #[error("the file is truncated: it ends before its first sample")]
    Truncated,
    /// The file is of another kind, which this describes.
    #[error("this is {0}; decode reads a VCD or CSV export of the logic channels")]
    WrongKind(&'static str),
    /// A line breaks the file's format or one of the limits.
    #[error("line {line}: {cause}")]
    Malformed {
        /// The line, counted from 1.
        line: u64,
        /// What is wrong with it.
        cause: String,
    },
    /// An option names a channel, chip or duty that cannot be used.
    #[error("{0}")]
    Option(String),
    /// The file is sound, but shows no CCB bus, for this reason.
    #[error("no CCB transfer found: {0}")]
    NoBus(String),
}

/// Text from a file, cut short, with nothing that a terminal would act on.
pub(crate) fn printable(text: &str) -> String {
    let mut shown = String::new();
    for c in text.chars().take(SHOWN) {
        match c {
            ' '..='~' => shown.push(c),
            _ => shown.extend(c.escape_debug()),
        }
    }
    if text.chars().nth(SHOWN).is_some() {
        shown.push_str("...");
    }
    shown
}
