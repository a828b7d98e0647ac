// SPDX-License-Identifier: MIT

//! A capture file as a stream of samples.

mod csv;
mod lines;
mod time;
mod vcd;

use crate::Error;
use lines::Lines;
use std::path::{Path, PathBuf};

/// The most logic channels in a file.
pub const MAX_CHANNELS: usize = 64;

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

/// The lines of one format after its header.
trait Body {
    /// Adds to `samples` those that `line` completes, or says what is wrong with it.
    fn line(&mut self, line: &str, samples: &mut Vec<Sample>) -> Result<(), String>;

    /// The sample that the end of the file completes.
    fn last(&self) -> Option<Sample> {
        None
    }
}

/// A file whose header is sound.
#[derive(Debug)]
pub struct Capture {
    path: PathBuf,
    pub header: Header,
}

/// Reads the header, and stops at the line in which the body starts.
fn start(path: &Path) -> Result<(Header, Box<dyn Body>, Lines), Error> {
    let mut lines = Lines::open(path)?;
    // sigrok-cli may put such a line before either format.
    let mut rate_hz = None;
    loop {
        if !lines.advance()? {
            return Err(Error::Empty);
        }
        match lines.text().strip_prefix("META samplerate:") {
            Some(rate) => rate_hz = time::rate_hz(rate),
            None => break,
        }
    }
    let (header, body) = match lines.text().starts_with('$') {
        true => vcd::start(&mut lines, rate_hz)?,
        false => csv::start(&mut lines, rate_hz)?,
    };
    Ok((header, body, lines))
}

fn too_many_channels() -> String {
    format!("more than the limit of {MAX_CHANNELS} channels; export only those of the bus")
}

impl Capture {
    pub fn open(path: &Path) -> Result<Self, Error> {
        Ok(Self {
            path: path.to_owned(),
            header: start(path)?.0,
        })
    }

    /// Calls `each` with the samples before and after every change; the first sample is its own
    /// predecessor. Returns the number of the last line if the file is cut off in it.
    pub fn replay(
        &self,
        mut each: impl FnMut(Sample, Sample) -> Result<(), Error>,
    ) -> Result<Option<u64>, Error> {
        let (_, mut body, mut lines) = start(&self.path)?;
        let mut samples = Vec::new();
        let mut previous: Option<Sample> = None;
        let mut cut_line = None;
        let mut more = true;
        while more {
            match body.line(lines.text(), &mut samples) {
                Ok(()) => {}
                Err(_) if lines.is_unfinished() => cut_line = Some(lines.number()),
                Err(cause) => return Err(lines.error(cause)),
            }
            more = lines.advance()?;
            if !more {
                samples.extend(body.last());
            }
            for sample in samples.drain(..) {
                if previous.is_none_or(|previous| previous.levels != sample.levels) {
                    each(previous.unwrap_or(sample), sample)?;
                    previous = Some(sample);
                }
            }
        }
        previous.map(|_| cut_line).ok_or(Error::Truncated)
    }
}
