// SPDX-License-Identifier: MIT

//! Printing, and what the terminal can do.

use crate::failure::Result;
use ccb_profile::name::printable;
use ccb_protocol::segments::Segments;
use std::io::{stdout, IsTerminal};

/// `println!` that hands back a closed pipe as an error.
macro_rules! say {
    ($($argument:tt)*) => {{
        use std::io::Write as _;
        writeln!(std::io::stdout(), $($argument)*)?
    }};
}
pub(crate) use say;

pub fn terminal_columns() -> usize {
    terminal_size::terminal_size().map_or(80, |(width, _)| width.0.into())
}

pub fn wants_colour() -> bool {
    stdout().is_terminal() && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
}

pub fn d_numbers(segments: &Segments) -> Vec<u16> {
    segments.iter().collect()
}

pub fn print_table<const COLUMNS: usize>(rows: &[[String; COLUMNS]]) -> Result {
    let mut widths = [0; COLUMNS];
    for row in rows {
        for (width, cell) in widths.iter_mut().zip(row) {
            *width = printable(cell).chars().count().max(*width);
        }
    }
    for row in rows {
        let mut line = String::new();
        for (width, cell) in widths.iter().zip(row) {
            line += &format!("{:width$}  ", printable(cell));
        }
        say!("{}", line.trim_end());
    }
    Ok(())
}

pub fn print_names(names: &[String], json: bool) -> Result {
    if json {
        say!("{}", serde_json::json!(names));
        return Ok(());
    }
    for name in names {
        say!("{}", printable(name));
    }
    Ok(())
}
