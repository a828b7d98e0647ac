// SPDX-License-Identifier: MIT

//! A capture in lines of text: which format it has, and its samples.

use super::lines::Lines;
use super::{csv, time, vcd, Body, Header, OnSample};
use crate::Error;
use std::io::Read;

#[derive(Debug)]
pub enum Text {
    Vcd,
    Csv(csv::Table),
}

/// Moves to the format's first line. Gives the sample rate that sigrok-cli may put before it.
fn first_line(bytes: Box<dyn Read>) -> Result<(Lines, Option<f64>), Error> {
    let mut lines = Lines::new(bytes)?;
    let mut rate_hz = None;
    while lines.advance()? {
        if !lines.text().starts_with("META ") {
            return Ok((lines, rate_hz));
        }
        rate_hz = time::meta_rate_hz(lines.text()).or(rate_hz);
    }
    Err(Error::Empty)
}

impl Text {
    pub fn open(bytes: Box<dyn Read>) -> Result<(Header, Self), Error> {
        let (mut lines, rate_hz) = first_line(bytes)?;
        if lines.text().starts_with('$') && !lines.text().contains(csv::SIGROK_BANNER) {
            return Ok((vcd::start(&mut lines, rate_hz)?.0, Self::Vcd));
        }
        let (header, table) = csv::Table::open(&mut lines, rate_hz)?;
        Ok((header, Self::Csv(table)))
    }

    /// Returns the number of the last line if the file is cut off in it.
    pub fn replay(&self, bytes: Box<dyn Read>, each: OnSample) -> Result<Option<u64>, Error> {
        let (mut lines, rate_hz) = first_line(bytes)?;
        let mut body: Box<dyn Body + '_> = match self {
            Self::Vcd => vcd::start(&mut lines, rate_hz)?.1,
            Self::Csv(table) => Box::new(table.rows(&mut lines)?),
        };
        let mut samples = Vec::new();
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
            samples.drain(..).try_for_each(&mut *each)?;
        }
        Ok(cut_line)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_sample_period_is_known_where_the_file_states_a_rate() {
        for (file, period) in [
            (
                "$comment\n Acquisition with 4/8 channels at 2.5 MHz\n$end $enddefinitions",
                Some(4e-7),
            ),
            (
                "META samplerate: 500000\n$timescale 1 us $end $enddefinitions",
                Some(2e-6),
            ),
            ("$timescale 1 us $end $enddefinitions", None),
            ("#Sample rate: 8e+06Hz\nTime (s),Data\n0,1\n", Some(1.25e-7)),
            ("Time [s],A,B\n0,1,1\n", None),
        ] {
            let (header, _) = Text::open(Box::new(file.as_bytes())).unwrap();
            assert_eq!(header.sample_seconds, period, "{file}");
        }
    }
}
