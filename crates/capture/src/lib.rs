// SPDX-License-Identifier: MIT

//! Reads logic-analyser captures of the CCB bus. `docs/decode.md` describes the result.
//!
//! Memory stays flat because the file is read several times instead of being kept: to measure the
//! pulses, to find likely pairs of CE and CL, to try those, to see which chips fit, and to report.

#![forbid(unsafe_code)]
#![warn(missing_docs)]

mod analysis;
mod bus;
mod catalogue;
mod device;
mod error;
mod fit;
mod input;
mod key_read;
mod options;
mod record;
mod report;
mod signal;
mod skeleton;
mod state;
mod survey;
mod timeline;
mod warnings;
mod wire;
mod words;

use ccb_protocol::segments::Segments;
use std::io::Write;
use std::path::Path;

pub use analysis::Analysis;
pub use error::Error;
pub use options::{Focus, Options};

/// Decodes the capture at `path` and writes the report to `out`, as [`Analysis::report`] does.
///
/// A file that cannot be decoded is refused before anything is written.
pub fn decode(
    path: &Path,
    options: &Options,
    glass: Option<&dyn Fn(&Segments) -> String>,
    out: &mut dyn Write,
) -> Result<(), Error> {
    Analysis::new(path, options, &Focus::default())?.report(glass, out)
}
