// SPDX-License-Identifier: MIT

//! What the columns hold, from a pass over all the rows. The first row cannot tell: 0 and 1 are
//! also times and voltages.

use super::{fields, preamble::Preamble, titles};
use crate::input::{lines::Lines, time};
use crate::Error;

/// Fewer values than this are accidents, such as a damaged row or a spike, and decide nothing.
const SEVERAL: usize = 8;

pub struct Contents {
    pub columns: Vec<Column>,
    /// The rows that differ from the one before.
    pub changed_rows: u64,
    pub repeated_rows: u64,
}

#[derive(Clone, Default)]
pub struct Column {
    is_titled_volts: bool,
    values: u64,
    levels: u64,
    /// The numbers other than 0 and 1.
    other_numbers: u64,
    rises: u64,
    falls: u64,
    last: Option<f64>,
    pub first: Option<f64>,
    pub has_fractions: bool,
    /// If the title is that of packed channels, their radix, and the bits that were ever set.
    pub packed_radix: Option<u32>,
    pub packed_bits: u64,
    /// The `SEVERAL` highest numbers, and the lowest negated, each from the highest down.
    highest: Vec<f64>,
    lowest_negated: Vec<f64>,
}

fn keep_highest(highest: &mut Vec<f64>, number: f64) {
    if highest.get(SEVERAL - 1).is_none_or(|&least| number > least) {
        highest.insert(highest.partition_point(|&kept| kept > number), number);
        highest.truncate(SEVERAL);
    }
}

impl Column {
    fn add(&mut self, field: &str) {
        let level = fields::level(field);
        let packed = self
            .packed_radix
            .and_then(|radix| fields::packed(field, radix));
        self.packed_bits |= packed.unwrap_or_default();
        self.values += 1;
        self.levels += u64::from(level.is_some());
        let number = time::number(level.unwrap_or(field));
        let Some(number) = number.or_else(|| time::with_unit(field)) else {
            return;
        };
        self.other_numbers += u64::from(level.is_none());
        self.has_fractions |= number.fract() != 0.0;
        self.first.get_or_insert(number);
        let last = self.last.replace(number).unwrap_or(number);
        self.rises += u64::from(number > last);
        self.falls += u64::from(number < last);
        keep_highest(&mut self.highest, number);
        keep_highest(&mut self.lowest_negated, -number);
    }

    pub fn is_logic(&self) -> bool {
        let others = self.values - self.levels;
        let are_accidents = others < SEVERAL as u64 && others <= self.levels;
        others == 0 || (are_accidents && !self.is_titled_volts)
    }

    fn is_numbers(&self) -> bool {
        let texts = self.values - self.levels - self.other_numbers;
        !self.is_logic() && self.other_numbers > texts
    }

    pub fn moves(&self) -> bool {
        self.rises + self.falls > 0
    }

    /// Whether the column holds what times do: no levels, and nothing that keeps going back.
    pub fn may_be_time(&self) -> bool {
        let is_steady_voltage = self.is_numbers() && !self.moves();
        !self.is_logic()
            && !is_steady_voltage
            && self.falls < SEVERAL as u64
            && self.falls <= self.rises / 2
    }

    pub fn is_voltage(&self) -> bool {
        let is_row_counter = self.moves() && self.rises + 1 == self.values;
        self.is_numbers() && !is_row_counter
    }

    pub fn is_all_zero(&self) -> bool {
        self.first == Some(0.0) && !self.moves()
    }

    /// The lowest and highest number, spikes aside.
    pub fn range(&self) -> (f64, f64) {
        let least = |kept: &[f64]| kept.last().copied().unwrap_or_default();
        (-least(&self.lowest_negated), least(&self.highest))
    }
}

impl Contents {
    /// Reads from the first row on. It stops at a bad row, and leaves that to be reported later.
    pub fn read(lines: &mut Lines, preamble: &Preamble) -> Result<Self, Error> {
        let column = |index| Column {
            is_titled_volts: titles::is_volts(preamble.title(index)),
            packed_radix: titles::packed_radix(preamble.title(index)),
            ..Column::default()
        };
        let mut contents = Self {
            columns: (0..preamble.width).map(column).collect(),
            changed_rows: 0,
            repeated_rows: 0,
        };
        let mut last_row = String::new();
        loop {
            let line = lines.text();
            if line == last_row {
                contents.repeated_rows += 1;
            } else if !fields::is_remark(line) {
                let row: Vec<_> = fields::split(line, preamble.delimiter).collect();
                if row.len() != preamble.width {
                    break;
                }
                for (column, field) in contents.columns.iter_mut().zip(&row) {
                    column.add(field);
                }
                contents.changed_rows += 1;
                line.clone_into(&mut last_row);
            }
            if !lines.advance()? {
                break;
            }
        }
        Ok(contents)
    }
}
