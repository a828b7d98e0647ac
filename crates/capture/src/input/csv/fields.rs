// SPDX-License-Identifier: MIT

//! A line of CSV as fields, and what a field can hold.

use crate::input::time;

/// The comma comes last, since beside another delimiter it is a decimal one.
const USUAL_DELIMITERS: [char; 4] = ['\t', ';', '|', ','];
const SPREADSHEET_ERRORS: [&str; 6] = ["#DIV/0!", "#N/A", "#NAME?", "#NUM!", "#REF!", "#VALUE!"];

pub fn usual_delimiter(line: &str) -> Option<char> {
    USUAL_DELIMITERS.into_iter().find(|&c| line.contains(c))
}

/// The fields of a line, without quotes, padding or empty ones at the end.
pub fn split(line: &str, delimiter: char) -> impl Iterator<Item = &str> {
    let mut quoted = false;
    line.trim_end_matches([delimiter, ' '])
        .split(move |c| {
            quoted ^= c == '"';
            c == delimiter && !quoted
        })
        .filter(move |field| delimiter != ' ' || !field.is_empty())
        .map(|field| field.trim().trim_matches('"').trim())
}

/// A row whose first cell is empty or an error starts as a comment does, and must not vanish.
fn is_comment(line: &str) -> bool {
    let is_levels = || line.ends_with(['0', '1']) && line.chars().all(|c| "01;".contains(c));
    let is_error = || {
        SPREADSHEET_ERRORS
            .iter()
            .any(|error| line.starts_with(error))
    };
    (line.starts_with(';') && !is_levels()) || (line.starts_with('#') && !is_error())
}

/// Whether the line is a comment, an empty row or one of sigrok's own marks.
pub fn is_remark(line: &str) -> bool {
    is_comment(line.trim_start_matches('"'))
        || line.starts_with("FRAME-")
        || is_analog_echo(line)
        || line.chars().all(|c| matches!(c, ',' | '"' | '|' | ' '))
}

/// Whether the line is like `A0: 3.0902 V DC`, which sigrok-cli prints for each analog sample
/// besides the rows.
pub fn is_analog_echo(line: &str) -> bool {
    let reading = line.strip_suffix(" DC").unwrap_or(line);
    reading.ends_with('V') && reading.contains(": ") && usual_delimiter(line).is_none()
}

/// A level as `Sample::set` takes it, from the ways in which a spreadsheet writes one.
pub fn level(field: &str) -> Option<&str> {
    match field {
        "0" | "1" | "x" | "X" | "z" | "Z" => Some(field),
        _ if field.eq_ignore_ascii_case("false") => Some("0"),
        _ if field.eq_ignore_ascii_case("true") => Some("1"),
        _ => match time::number(field)? {
            0.0 => Some("0"),
            1.0 => Some("1"),
            _ => None,
        },
    }
}

/// The levels of many channels as one number, in `radix` unless it has a prefix.
pub fn packed(field: &str, radix: u32) -> Option<u64> {
    let (digits, radix) = match field.split_at_checked(2) {
        Some(("0x" | "0X", digits)) => (digits, 16),
        Some(("0b", digits)) if radix != 16 => (digits, 2),
        _ => (field, radix),
    };
    // A spreadsheet may write 10 as 10.0 or 1.0E+01.
    let respelt = || {
        let is_exact = |n: &f64| radix == 10 && *n == f64::from(*n as u32);
        time::number(field).filter(is_exact).map(|n| n as u64)
    };
    u64::from_str_radix(&digits.replace(' ', ""), radix)
        .ok()
        .or_else(respelt)
}
