// SPDX-License-Identifier: MIT

//! The rows of a CSV export, as samples.

use super::{clock::Clock, fields, roles::Role};
use crate::error::printable;
use crate::input::{time, Body, Sample, ASSUMED_SAMPLE_SECONDS};

pub struct Rows<'a> {
    delimiter: char,
    clock: &'a Clock,
    roles: &'a [Role],
    count: u64,
    last_row: String,
    first_timestamp: Option<(i64, f64)>,
    sample: Sample,
}

impl<'a> Rows<'a> {
    pub fn new(delimiter: char, clock: &'a Clock, roles: &'a [Role]) -> Self {
        Self {
            delimiter,
            clock,
            roles,
            count: 0,
            last_row: String::new(),
            first_timestamp: None,
            sample: Sample::default(),
        }
    }

    fn step(&self) -> f64 {
        self.clock.step.unwrap_or(ASSUMED_SAMPLE_SECONDS)
    }

    fn seconds(&mut self, field: &str) -> Result<f64, &'static str> {
        let seconds = match time::number(field) {
            Some(_) if self.clock.counts_rows => self.count as f64 * self.step(),
            Some(steps) => steps * self.step(),
            None => match time::timestamp(field) {
                Some((day, seconds)) => {
                    let first = self.first_timestamp.get_or_insert((day, seconds));
                    (day - first.0) as f64 * 86_400.0 + (seconds - first.1)
                }
                None => time::with_unit(field).ok_or("is not a time")?,
            },
        };
        if self.count > 0 && seconds < self.sample.seconds {
            return Err("is earlier than the time before it");
        }
        Ok(seconds)
    }

    fn parse(&mut self, line: &str) -> Result<Sample, String> {
        let row: Vec<_> = fields::split(line, self.delimiter).collect();
        if row.len() != self.roles.len() {
            let times = usize::from(self.clock.column.is_some());
            let (found, expected) = (row.len().saturating_sub(times), self.roles.len() - times);
            return Err(format!("{found} levels, where the header has {expected}"));
        }
        let mut sample = Sample {
            seconds: self.count as f64 * self.step(),
            ..self.sample
        };
        let mut channel = 0;
        for (&role, field) in self.roles.iter().zip(row) {
            let bad = |what: &str| format!("'{}' {what}", printable(field));
            let level = match role {
                Role::Logic => fields::level(field).ok_or_else(|| bad("is not 0 or 1"))?,
                Role::Analog(threshold) => {
                    threshold.level(time::number(field).ok_or_else(|| bad("is not a voltage"))?)
                }
                Role::Time => {
                    sample.seconds = self.seconds(field).map_err(bad)?;
                    continue;
                }
                Role::Packed { radix } => {
                    let cause = || bad(&format!("is not a whole number in base {radix}"));
                    sample.levels = fields::packed(field, radix).ok_or_else(cause)?;
                    continue;
                }
                Role::PassedOver => continue,
            };
            sample.set(channel, level);
            channel += 1;
        }
        Ok(sample)
    }
}

impl Body for Rows<'_> {
    fn line(&mut self, line: &str, samples: &mut Vec<Sample>) -> Result<(), String> {
        // sigrok writes every sample, so nearly all its rows are the one before.
        if line != self.last_row {
            if fields::is_remark(line) {
                return Ok(());
            }
            self.sample = self.parse(line)?;
            line.clone_into(&mut self.last_row);
            samples.push(self.sample);
        }
        self.count += 1;
        Ok(())
    }
}
