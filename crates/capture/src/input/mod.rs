// SPDX-License-Identifier: MIT

//! A capture file as a stream of samples.

mod csv;
mod encoding;
mod lines;
mod session;
mod source;
mod text;
mod time;
mod vcd;

use crate::Error;
use session::Session;
use source::{Packing, Source};
use std::path::Path;
use text::Text;

/// The most logic channels in a file.
pub const MAX_CHANNELS: usize = 64;
/// How long a sample is taken to last in a file that does not tell.
const ASSUMED_SAMPLE_SECONDS: f64 = 1e-6;

/// The levels of all channels from a moment on.
#[derive(Clone, Copy, Debug, Default)]
pub struct Sample {
    pub seconds: f64,
    /// Channel 0 is bit 0.
    pub levels: u64,
}

impl Sample {
    pub fn is_high(self, channel: usize) -> bool {
        (self.levels >> channel) & 1 != 0
    }

    /// Takes a level as VCD and CSV write it. An unknown one changes nothing, and an undriven
    /// line is high, as DO is with its pull-up.
    fn set(&mut self, channel: usize, level: &str) -> Option<()> {
        match level {
            "0" => self.levels &= !(1 << channel),
            "1" | "z" | "Z" => self.levels |= 1 << channel,
            "x" | "X" => {}
            _ => return None,
        }
        Some(())
    }
}

/// What a file says before its samples.
#[derive(Debug)]
pub struct Header {
    pub format: &'static str,
    /// The names of the logic channels.
    pub names: Vec<String>,
    /// Whether the file tells how long a sample lasts. If not, it is taken as a microsecond.
    pub timed: bool,
    /// The time from one sample to the next, where the file states it.
    pub sample_seconds: Option<f64>,
    /// What had to be assumed or passed over to read the file.
    pub warnings: Vec<String>,
}

/// Takes each sample in turn, whether or not it differs from the last.
type OnSample<'a> = &'a mut dyn FnMut(Sample) -> Result<(), Error>;

/// The lines of one format after its header.
trait Body {
    /// Adds to `samples` those that `line` completes, or says what is wrong with it.
    fn line(&mut self, line: &str, samples: &mut Vec<Sample>) -> Result<(), String>;

    /// The sample that the end of the file completes.
    fn last(&self) -> Option<Sample> {
        None
    }
}

#[derive(Debug)]
enum Format {
    Text(Text),
    Session(Session),
}

/// A file whose header is sound.
#[derive(Debug)]
pub struct Capture {
    source: Source,
    format: Format,
    pub header: Header,
}

fn too_many_channels() -> String {
    format!("more than the limit of {MAX_CHANNELS} channels; export only those of the bus")
}

/// The name of a channel that has none in the file.
fn numbered(channel: usize) -> String {
    format!("Channel {channel}")
}

impl Capture {
    /// The path `-` is standard input.
    pub fn open(path: &Path) -> Result<Self, Error> {
        let source = Source::open(path)?;
        let (mut header, format) = if source.packing == Packing::Zip {
            let (header, session) = Session::open(source.file()?)?;
            (header, Format::Session(session))
        } else {
            let (header, text) = Text::open(source.bytes()?)?;
            (header, Format::Text(text))
        };
        if matches!(source.packing, Packing::Gzip { is_cut: true, .. }) {
            let warning = "the gzip archive is truncated, and was read up to the cut";
            header.warnings.push(warning.into());
        }
        Ok(Self {
            source,
            format,
            header,
        })
    }

    /// Calls `each` with the samples before and after every change; the first sample is its own
    /// predecessor. Returns the number of the last line if the file is cut off in it.
    pub fn replay(
        &self,
        mut each: impl FnMut(Sample, Sample) -> Result<(), Error>,
    ) -> Result<Option<u64>, Error> {
        let mut previous: Option<Sample> = None;
        let mut on_sample = |sample: Sample| {
            if previous.is_none_or(|previous| previous.levels != sample.levels) {
                each(previous.unwrap_or(sample), sample)?;
                previous = Some(sample);
            }
            Ok(())
        };
        let cut_line = match &self.format {
            Format::Text(text) => text.replay(self.source.bytes()?, &mut on_sample)?,
            Format::Session(session) => {
                session.replay(self.source.file()?, &mut on_sample)?;
                None
            }
        };
        previous.map(|_| cut_line).ok_or(Error::Truncated)
    }
}
