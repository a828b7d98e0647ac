// SPDX-License-Identifier: MIT

//! CSV exports. What each column means is settled once, from the titles and from all the rows.

mod analog;
mod clock;
mod contents;
mod fields;
mod preamble;
mod roles;
mod rows;
mod titles;

use super::lines::Lines;
use super::{too_many_channels, Body, Header, MAX_CHANNELS};
use crate::Error;
use clock::Clock;
use contents::Contents;
use preamble::Preamble;
use roles::{Role, Roles};
use rows::Rows;

pub use preamble::SIGROK_BANNER;

/// Room for a logic and an analog column of each channel, and for some others.
const MAX_COLUMNS: usize = 256;

#[derive(Debug)]
pub struct Table {
    /// The number of the line with the first row.
    first_row: u64,
    delimiter: char,
    clock: Clock,
    roles: Vec<Role>,
}

impl Table {
    /// Reads the whole file. `rate_hz` is from above its first line.
    pub fn open(lines: &mut Lines, rate_hz: Option<f64>) -> Result<(Header, Self), Error> {
        let preamble = Preamble::read(lines)?;
        let first_row = lines.number();
        let refusal = |cause| Error::Malformed {
            line: first_row,
            cause,
        };
        if preamble.width > MAX_COLUMNS {
            return Err(refusal(format!(
                "more than the limit of {MAX_COLUMNS} columns"
            )));
        }
        let contents = Contents::read(lines, &preamble)?;
        let rate_hz = preamble.rate_hz.or(preamble.meta_rate_hz).or(rate_hz);
        let clock = Clock::find(&preamble, &contents, rate_hz).map_err(refusal)?;
        let mut roles = Roles::assign(&preamble, &contents.columns, clock.column);
        if roles.names.len() > MAX_CHANNELS {
            return Err(refusal(too_many_channels()));
        }
        roles.warnings.extend(clock.warnings(&preamble, &contents));
        let header = Header {
            format: "CSV",
            names: roles.names,
            timed: clock.step.is_some(),
            sample_seconds: rate_hz.map(f64::recip),
            warnings: roles.warnings,
        };
        let table = Self {
            first_row,
            delimiter: preamble.delimiter,
            clock,
            roles: roles.of_columns,
        };
        Ok((header, table))
    }

    /// Moves to the first row.
    pub(super) fn rows(&self, lines: &mut Lines) -> Result<impl Body + '_, Error> {
        while lines.number() < self.first_row && lines.advance()? {}
        Ok(Rows::new(self.delimiter, &self.clock, &self.roles))
    }
}
