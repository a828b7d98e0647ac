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
    #[error(
        "this is {0}; decode reads a VCD or CSV export of the logic channels, or a sigrok session"
    )]
    WrongKind(&'static str),
    /// The file is of a kind, the first text, that becomes readable by the advice in the second.
    #[error("this is {0}; {1}")]
    Unsupported(&'static str, &'static str),
    /// An archive is damaged, or a sigrok session breaks its format or one of the limits.
    #[error("{0}")]
    Archive(String),
    /// An archive or a pipe holds too much.
    #[error("{what} more than the limit of {} GiB; {advice}", limit >> 30)]
    TooLarge {
        /// The start of the message.
        what: &'static str,
        /// The limit, in bytes.
        limit: u64,
        /// What to do instead.
        advice: &'static str,
    },
    /// The temporary copy of a pipe could not be written.
    #[error("cannot copy standard input to a temporary file: {0}; TMPDIR says where that goes")]
    Spool(io::Error),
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
    #[error("not CCB (no CCB transfer found): {0}")]
    NoBus(String),
    /// The file is cut off in this line, too early to tell what it holds.
    #[error("no CCB transfer found: the file is truncated in line {0}, before one ends")]
    CutBeforeTransfer(u64),
    /// The capture does not show enough to begin a profile, for this reason.
    #[error("no profile can be written: {0}")]
    NoProfile(&'static str),
}

impl Error {
    /// A failure to unpack, which is the archive's fault unless the system reports it.
    pub(crate) fn unpacking(error: io::Error) -> Self {
        if error.raw_os_error().is_some() {
            return Self::Read(error);
        }
        let cause = printable(&error.to_string());
        Self::Archive(format!("the archive is damaged or cut off: {cause}"))
    }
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
