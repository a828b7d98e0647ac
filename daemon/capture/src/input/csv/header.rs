// SPDX-License-Identifier: MIT

//! What comes before the rows of a CSV export.
//!
//! Saleae Logic writes one line of titles. sigrok writes comments with the channels' names and
//! the sample rate, then titles that by default are all `logic`, and no time column.

use super::{fields, is_remark, Clock, Csv};
use crate::input::{time, too_many_channels, Body, Header, Lines, Sample, MAX_CHANNELS};
use crate::Error;

/// The most lines before the first row, blank ones aside.
const MAX_HEADER_LINES: usize = 100;
const PACKED_CHANNELS: usize = 16;

#[derive(Default)]
struct Preamble {
    rate_hz: Option<f64>,
    /// The names in sigrok's comment.
    listed: Vec<String>,
    titles: Vec<String>,
    is_export: bool,
}

pub(in crate::input) fn start(
    lines: &mut Lines,
    rate_hz: Option<f64>,
) -> Result<(Header, Box<dyn Body>), Error> {
    let mut preamble = Preamble {
        rate_hz,
        ..Preamble::default()
    };
    for _ in 0..MAX_HEADER_LINES {
        let line = lines.text();
        // The comma comes last, since beside another delimiter it is a decimal one.
        let delimiter = ['\t', ';', '|'].into_iter().find(|&c| line.contains(c));
        let delimiter = delimiter.unwrap_or(',');
        let row: Vec<_> = fields(line, delimiter).collect();
        if is_remark(line) {
            preamble.remark(line);
        } else if (is_row(&row) || preamble.has_titles()) && row != preamble.listed {
            return preamble
                .finish(&row, delimiter)
                .map_err(|cause| lines.error(cause));
        } else if preamble.is_export && lines.is_unfinished() {
            return Err(Error::Truncated);
        } else {
            preamble.titles = row.into_iter().map(str::to_owned).collect();
            preamble.is_export |= preamble.has_titles();
        }
        if !lines.advance()? {
            if preamble.is_export {
                return Err(Error::Truncated);
            }
            break;
        }
    }
    Err(Error::WrongKind(
        "text with no VCD header, and no row of levels in its first 100 lines",
    ))
}

fn is_unit(title: &str) -> bool {
    title.eq_ignore_ascii_case("logic")
}

fn is_row(fields: &[&str]) -> bool {
    let is_value = |field: &&str| {
        time::number(field).is_some()
            || field.eq_ignore_ascii_case("x")
            || u16::from_str_radix(field.trim_start_matches("0x"), 16).is_ok()
    };
    match fields {
        [first, rest @ ..] if !rest.is_empty() => {
            (time::number(first).is_some() || time::timestamp(first).is_some())
                && rest.iter().all(is_value)
        }
        _ => false,
    }
}

impl Preamble {
    fn remark(&mut self, line: &str) {
        let (key, value) = line.split_once(':').unwrap_or((line, ""));
        let key = key.to_lowercase().replace(|c: char| !c.is_alphabetic(), "");
        // A spreadsheet splits a comment at its commas, and saves it with its own delimiter.
        let parts = value.split([',', ';', '\t', '|']);
        let parts = parts.map(|part| part.trim().trim_matches('"').trim());
        let mut parts = parts.filter(|part| !part.is_empty());
        if key == "samplerate" {
            self.rate_hz = parts.next().and_then(time::rate_hz);
        } else if key == "channels" {
            self.listed = parts.map(str::to_owned).collect();
        }
        self.is_export |= key.contains("libsigrok");
    }

    /// Whether the last line was an export's titles, so that the next must be a row.
    fn has_titles(&self) -> bool {
        self.titles.len() > 1
            && (self.time_step().is_some() || self.titles.iter().any(|t| is_unit(t)))
    }

    /// If the first title is that of a time column, the seconds in its unit where they are known.
    fn time_step(&self) -> Option<Option<f64>> {
        let title = self.titles.first()?.to_lowercase();
        let mut words = title.split(|c: char| !c.is_alphabetic());
        let first = words.clone().next()?;
        let unit = words.find_map(time::unit_seconds);
        match first {
            "sample" | "samples" => Some(self.rate_hz.map(f64::recip)),
            "time" | "timestamp" => {
                // sigrok counts in the largest of s, ms, us ... that is no longer than a sample.
                let mut scales = (0..6).map(|power| 1e3f64.powi(power));
                let scale = scales.find(|&scale| self.rate_hz.is_none_or(|hz| scale >= hz));
                Some(unit.or(scale.map(f64::recip)))
            }
            _ if first.ends_with("seconds") => Some(unit),
            _ => None,
        }
    }

    fn finish(self, row: &[&str], delimiter: char) -> Result<(Header, Box<dyn Body>), String> {
        let untitled_time = !matches!(row.first(), Some(&("0" | "1")));
        let time_column = self.time_step().or(untitled_time.then_some(Some(1.0)));
        let step = time_column.unwrap_or(self.rate_hz.map(f64::recip));
        let skipped = usize::from(time_column.is_some());
        let titles = self.titles.get(skipped..).unwrap_or_default();
        let packed = matches!(titles, [title] if title.eq_ignore_ascii_case("data[hex]"));
        let numbered = |count| (0..count).map(|n| format!("Channel {n}")).collect();
        let names: Vec<String> = match titles {
            _ if packed => numbered(PACKED_CHANNELS),
            [_, _, ..] if !titles.iter().any(|title| is_unit(title)) => titles.to_vec(),
            _ if !self.listed.is_empty() => self.listed,
            _ => numbered(row.len().saturating_sub(skipped)),
        };
        if names.len() > MAX_CHANNELS {
            return Err(too_many_channels());
        }
        let csv = Csv {
            delimiter,
            clock: match time_column {
                Some(_) => Clock::Column(step.unwrap_or(1e-6)),
                None => Clock::RowNumber(step.unwrap_or(1e-6)),
            },
            channels: names.len(),
            packed,
            rows: 0,
            last_row: String::new(),
            first_timestamp: None,
            sample: Sample::default(),
        };
        let header = Header {
            format: "CSV",
            names,
            timed: step.is_some(),
            sample_seconds: self.rate_hz.map(f64::recip),
            warnings: Vec::new(),
        };
        Ok((header, Box::new(csv)))
    }
}
