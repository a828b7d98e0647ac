// SPDX-License-Identifier: MIT

//! The rows of a CSV export: an optional time, then a level for each channel.

mod header;

use super::{time, Body, Sample};
use crate::error::printable;

pub(super) use header::start;

/// Where a row's time comes from, with the seconds in one step of it.
#[derive(Clone, Copy)]
enum Clock {
    Column(f64),
    RowNumber(f64),
}

struct Csv {
    delimiter: char,
    clock: Clock,
    channels: usize,
    /// Whether one hex number holds all the levels, as Logic 1 can write them.
    packed: bool,
    rows: u64,
    last_row: String,
    first_timestamp: Option<(i64, f64)>,
    sample: Sample,
}

/// The fields of a line, without quotes, padding or empty ones at the end.
fn fields(line: &str, delimiter: char) -> impl Iterator<Item = &str> {
    let mut quoted = false;
    line.trim_end_matches([delimiter, ' '])
        .split(move |c| {
            quoted ^= c == '"';
            c == delimiter && !quoted
        })
        .map(|field| field.trim().trim_matches('"').trim())
}

/// Whether the line is a comment, an empty row or one of sigrok's frame marks.
fn is_remark(line: &str) -> bool {
    line.trim_start_matches('"').starts_with([';', '#'])
        || line.starts_with("FRAME-")
        || line.chars().all(|c| matches!(c, ',' | '"' | '|' | ' '))
}

impl Csv {
    fn seconds(&mut self, field: &str, step: f64) -> Option<f64> {
        if let Some(steps) = time::number(field) {
            return Some(steps * step);
        }
        let (day, seconds) = time::timestamp(field)?;
        let first = self.first_timestamp.get_or_insert((day, seconds));
        Some((day - first.0) as f64 * 86_400.0 + (seconds - first.1))
    }
}

impl Body for Csv {
    fn line(&mut self, line: &str, samples: &mut Vec<Sample>) -> Result<(), String> {
        // sigrok writes every sample, so nearly all its rows are the one before.
        if line == self.last_row {
            self.rows += 1;
            return Ok(());
        }
        if is_remark(line) {
            return Ok(());
        }
        let bad = |field, what| format!("'{}' {what}", printable(field));
        let mut fields = fields(line, self.delimiter);
        let mut sample = self.sample;
        match self.clock {
            Clock::RowNumber(step) => sample.seconds = self.rows as f64 * step,
            Clock::Column(step) => {
                let field = fields.next().unwrap_or_default();
                let seconds = self.seconds(field, step);
                sample.seconds = seconds.ok_or_else(|| bad(field, "is not a time"))?;
                if self.rows > 0 && sample.seconds < self.sample.seconds {
                    return Err(bad(field, "is earlier than the time before it"));
                }
            }
        }

        let expected = if self.packed { 1 } else { self.channels };
        let mut found = 0;
        for field in fields.by_ref().take(expected) {
            if self.packed {
                let levels = u16::from_str_radix(field.trim_start_matches("0x"), 16);
                sample.levels = levels
                    .map_err(|_| bad(field, "is not 16 channels in hex"))?
                    .into();
            } else if sample.set(found, field).is_none() {
                return Err(bad(field, "is not 0 or 1; export only digital channels"));
            }
            found += 1;
        }
        found += fields.count();
        if found != expected {
            return Err(format!("{found} levels, where the header has {expected}"));
        }
        self.rows += 1;
        line.clone_into(&mut self.last_row);
        self.sample = sample;
        samples.push(sample);
        Ok(())
    }
}
