// SPDX-License-Identifier: MIT

//! Glyphs that are written as pictures.

use ccb_protocol::font::DOT_COLUMNS;

/// Dots from rows of `#` and `.`, row by row from the top left in bit 0.
pub(super) fn dots<'a>(rows: impl IntoIterator<Item = &'a str>) -> u64 {
    let dots = rows.into_iter().flat_map(str::bytes).enumerate();
    dots.map(|(i, dot)| u64::from(dot == b'#') << i).sum()
}

/// The glyphs of a sheet. After a heading, each of its paragraphs is a line of characters with
/// their pictures side by side below.
pub(super) fn sheet(text: &str) -> impl Iterator<Item = (char, u64)> + '_ {
    text.split("\n\n").skip(1).flat_map(|paragraph| {
        let (characters, rows) = paragraph.split_once('\n').unwrap_or_default();
        let characters = characters.chars().filter(|&c| c != ' ').enumerate();
        characters.map(move |(i, c)| {
            let left = i * (DOT_COLUMNS + 1);
            (c, dots(rows.lines().map(|row| &row[left..][..DOT_COLUMNS])))
        })
    })
}
