// SPDX-License-Identifier: MIT

//! Where a row's time comes from.

use super::contents::{Column, Contents};
use super::preamble::Preamble;
use super::titles::{self, TimeUnit};

/// Where rows are samples, at least one in this many is like the one before.
const ROWS_PER_REPEAT: u64 = 20;

#[derive(Debug)]
pub struct Clock {
    /// The column that is meant for times.
    pub column: Option<usize>,
    /// Whether the time is the row's number, for want of any in that column.
    pub counts_rows: bool,
    /// The seconds in one step of either, where the file tells.
    pub step: Option<f64>,
}

impl Clock {
    pub fn find(
        preamble: &Preamble,
        contents: &Contents,
        rate_hz: Option<f64>,
    ) -> Result<Self, String> {
        let found = time_column(preamble, &contents.columns)?;
        let column = found.map(|(index, _)| index);
        // sigrok-cli writes every time as 0 when it converts from a format other than its own.
        let usable = found.filter(|&(index, _)| !contents.columns[index].is_all_zero());
        Ok(Self {
            column,
            counts_rows: usable.is_none(),
            step: match usable {
                Some((index, unit)) => step(&contents.columns[index], unit, rate_hz),
                None => rate_hz.map(f64::recip),
            },
        })
    }

    /// What is in doubt where the times are all 0.
    pub fn warnings(&self, preamble: &Preamble, contents: &Contents) -> Vec<String> {
        let columns = &contents.columns;
        let is_bare = preamble.titles.is_empty() && preamble.listed.is_empty();
        let times = self.column.or(is_bare.then_some(0));
        if !times.is_some_and(|index| columns[index].is_all_zero()) {
            return Vec::new();
        }
        let mut warnings = Vec::new();
        if contents.repeated_rows * ROWS_PER_REPEAT < contents.changed_rows {
            warnings.push(
                "every row has the time 0, and the rows between changes are missing, so the times \
                 are too short; export without dedup"
                    .into(),
            );
        }
        let may_be_trigger = columns
            .get(preamble.listed.len()..)
            .is_some_and(|extra| matches!(extra, [only] if only.is_all_zero()));
        if preamble.titles.is_empty() && may_be_trigger {
            warnings.push(
                "the first column was taken for times; if the last is a trigger instead, each \
                 channel has the name of the one before it; export with labels"
                    .into(),
            );
        }
        warnings
    }
}

fn time_column(
    preamble: &Preamble,
    columns: &[Column],
) -> Result<Option<(usize, TimeUnit)>, String> {
    // Past the first column, a title such as "Sample" may be a channel's name.
    let titled = (0..columns.len())
        .filter(|&index| index == 0 || columns[index].may_be_time())
        .filter_map(|index| Some((index, titles::time_unit(preamble.title(index))?)));
    let (counters, times): (Vec<_>, Vec<_>) =
        titled.partition(|(_, unit)| *unit == TimeUnit::Samples);
    if times.len() > 1 {
        return Err("there are several time columns; export only the digital channels".into());
    }
    let untitled = columns[0].may_be_time() || has_untitled_zero_times(preamble, columns);
    let untitled = untitled.then(|| (0, titles::stated_unit(preamble.title(0))));
    Ok(times.first().or(counters.first()).copied().or(untitled))
}

/// With no titles, a column more than sigrok has listed is its times in front, or else its trigger
/// behind. The times are 0 only if it knew no rate.
fn has_untitled_zero_times(preamble: &Preamble, columns: &[Column]) -> bool {
    let has_extra_column = (1..columns.len()).contains(&preamble.listed.len());
    has_extra_column
        && preamble.titles.is_empty()
        && preamble.rate_hz.is_none()
        && columns[0].is_all_zero()
}

fn step(times: &Column, unit: TimeUnit, rate_hz: Option<f64>) -> Option<f64> {
    let is_whole_numbers = times.first.is_some() && !times.has_fractions;
    let sigrok = rate_hz
        .filter(|_| is_whole_numbers)
        .and_then(|hz| sigrok_step(times, hz));
    match (unit, sigrok) {
        (TimeUnit::Samples, _) => rate_hz.map(f64::recip),
        (TimeUnit::Stated(stated), Some((unit, step))) if (stated / unit - 1.0).abs() < 1e-6 => {
            Some(step)
        }
        (TimeUnit::Stated(stated), _) => Some(stated),
        (TimeUnit::Unstated, Some((_, step))) => Some(step),
        // Nobody counts the edges of a bus in whole seconds.
        (TimeUnit::Unstated, None) => (!is_whole_numbers).then_some(1.0),
    }
}

/// The seconds in the unit that sigrok counts in at a sample rate, and in a step of its times.
///
/// The unit is the largest of s, ms, us ... that is no longer than a sample. Version 0.5 rounds a
/// sample down to whole units, 41 ns at 24 MHz, and adds that up from the first row on.
fn sigrok_step(times: &Column, rate_hz: f64) -> Option<(f64, f64)> {
    let per_second = (0..6)
        .map(|power| 1e3f64.powi(power))
        .find(|&n| n >= rate_hz)?;
    let per_sample = per_second / rate_hz;
    let stretch = match times.first == Some(per_sample.floor()) {
        true => per_sample / per_sample.floor(),
        false => 1.0,
    };
    Some((per_second.recip(), per_second.recip() * stretch))
}
