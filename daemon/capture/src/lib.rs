// SPDX-License-Identifier: MIT

//! Reads logic-analyser captures of the CCB bus. `docs/decode.md` describes the result.
//!
//! Memory stays flat because the file is read several times instead of being kept: to find the
//! channels, to see which chips fit, and to report.

#![forbid(unsafe_code)]
#![warn(missing_docs)]

mod channels;
mod error;
mod fit;
mod input;
mod report;
mod skeleton;
mod state;
mod survey;
mod timeline;
mod wire;

use ccb_protocol::chip::Chip;
use ccb_protocol::segments::Segments;
use channels::Channels;
use input::Capture;
use report::{Json, Report, Text};
use std::io::{BufWriter, Write};
use std::path::Path;
use survey::Survey;
use timeline::Timeline;

pub use error::Error;

/// What the user says of a capture. Whatever is left out is worked out from the edges.
#[derive(Clone, Debug, Default)]
pub struct Options {
    /// The channel of CE, by name or by index from 0.
    pub ce: Option<String>,
    /// The channel of CL.
    pub cl: Option<String>,
    /// The channel of DI, into the chip.
    pub di: Option<String>,
    /// The channel of DO, out of the chip.
    pub data_out: Option<String>,
    /// The chip to prefer among those that fit.
    pub chip: Option<&'static Chip>,
    /// The duty's denominator to prefer.
    pub duty: Option<u32>,
    /// One JSON document instead of text.
    pub json: bool,
}

/// Decodes the VCD or CSV file at `path` and writes the report to `out`.
///
/// `glass` draws the visible segments of each display state. On a bus with several chips it gets
/// those of [`Options::chip`], or else of the known chip with the most writes.
///
/// A file that cannot be decoded is refused before anything is written.
pub fn decode(
    path: &Path,
    options: &Options,
    glass: Option<&dyn Fn(&Segments) -> String>,
    out: &mut dyn Write,
) -> Result<(), Error> {
    let wish = fit::Wish::new(options)?;
    let capture = Capture::open(path)?;
    let channels = Channels::find(&capture, options)?;
    let survey = Survey::take(&capture, &channels, wish)?;

    let mut out = BufWriter::new(out);
    let mut report: Box<dyn Report> = match options.json {
        true => Box::new(Json::new(&mut out)),
        false => Box::new(Text(&mut out)),
    };
    report.begin(&survey).map_err(Error::Write)?;
    let mut timeline = Timeline::new(&survey, glass, report.as_mut());
    wire::replay(&capture, &channels, |transfer| {
        timeline.push(transfer).map_err(Error::Write)
    })?;
    timeline.finish().map_err(Error::Write)?;
    report.end(&survey).map_err(Error::Write)
}
