// SPDX-License-Identifier: MIT

//! What a column's title says of it.

use crate::input::time;

/// What a time column counts.
#[derive(Clone, Copy, PartialEq)]
pub enum TimeUnit {
    Samples,
    /// A unit of this many seconds.
    Stated(f64),
    Unstated,
}

fn words(title: &str) -> Vec<String> {
    let words = title.split(|c: char| !c.is_alphabetic());
    words
        .filter(|word| !word.is_empty())
        .map(str::to_lowercase)
        .collect()
}

/// The unit in the title of what is known to be a time column.
pub fn stated_unit(title: &str) -> TimeUnit {
    let unit = words(title)
        .iter()
        .find_map(|word| time::unit_seconds(word));
    unit.map_or(TimeUnit::Unstated, TimeUnit::Stated)
}

/// `None` unless the title is that of a time column.
pub fn time_unit(title: &str) -> Option<TimeUnit> {
    let words = words(title);
    let is_setting = |word: &String| matches!(word.as_str(), "rate" | "interval" | "period");
    match words.first()?.as_str() {
        "sample" | "samples" if !words.iter().any(is_setting) => Some(TimeUnit::Samples),
        "time" | "times" | "timestamp" => Some(stated_unit(title)),
        "second" if words.len() == 1 => Some(stated_unit(title)),
        first if first.ends_with("seconds") => Some(stated_unit(title)),
        _ => None,
    }
}

/// Whether the field is nothing but a unit of time, such as `(ms)`.
pub fn is_time_unit(field: &str) -> bool {
    time::unit_seconds(&field.trim_matches(['(', ')', '[', ']']).to_lowercase()).is_some()
}

pub fn is_logic(title: &str) -> bool {
    title.eq_ignore_ascii_case("logic")
}

/// Like `logic`, such a title tells what a channel holds instead of naming it.
pub fn is_volts(title: &str) -> bool {
    matches!(
        title.to_lowercase().as_str(),
        "volt" | "volts" | "v dc" | "v"
    )
}

/// The radix of `Data[Hex]` and its like, which hold all the channels in one number.
pub fn packed_radix(title: &str) -> Option<u32> {
    let words = words(title);
    match words.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        ["data", "hex"] => Some(16),
        ["data"] | ["data", "dec"] => Some(10),
        ["data", "bin"] => Some(2),
        _ => None,
    }
}

/// Whether the titles are those of what one of Saleae's protocol analysers made of the channels.
pub fn is_analyser_table(titles: &[&str]) -> bool {
    let marks = ["start_time", "Packet ID", "Analyzer Name", "Parity Error"];
    let is_mark = |title: &&str| marks.iter().any(|mark| mark.eq_ignore_ascii_case(title));
    titles.iter().skip(1).any(is_mark)
}
