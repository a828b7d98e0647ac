// SPDX-License-Identifier: MIT

//! Pictures of one cell.

use crate::map::Shape;
use ccb_protocol::font::{DOT_COLUMNS, DOT_ROWS, STROKES};

/// The names of the strokes, to stand beside a picture of them.
const NAMES: [&str; 5] = [
    "   a1    a2",
    " f ul uc ur b",
    "   g1    g2",
    " e ll lc lr c",
    "   d1    d2",
];

/// For each stroke: its row and first column, and how it looks lit and unlit.
#[rustfmt::skip]
const STROKE_ART: [(usize, usize, &str, &str); STROKES] = [
    (0, 1, "━━━", "···"), (0, 5, "━━━", "···"), (1, 8, "┃", ":"), (3, 8, "┃", ":"),
    (4, 1, "━━━", "···"), (4, 5, "━━━", "···"), (3, 0, "┃", ":"), (1, 0, "┃", ":"),
    (2, 1, "━━━", "···"), (2, 5, "━━━", "···"), (1, 2, "╲", " "), (1, 4, "┃", " "),
    (1, 6, "╱", " "), (3, 2, "╱", " "), (3, 4, "┃", " "), (3, 6, "╲", " "),
];

fn strokes(shape: Shape) -> Vec<String> {
    let mut rows = [[' '; 9]; 5];
    for (i, (row, column, on, off)) in STROKE_ART.into_iter().enumerate() {
        let art = if shape.has(i) { on } else { off };
        for (slot, c) in rows[row][column..].iter_mut().zip(art.chars()) {
            *slot = c;
        }
    }
    for row in rows.iter_mut().step_by(2).filter(|row| row[3] == row[5]) {
        row[4] = row[3];
    }
    let named = rows.iter().zip(NAMES);
    named
        .map(|(row, names)| format!("{}    {names}", String::from_iter(row)))
        .collect()
}

fn dots(shape: Shape) -> Vec<String> {
    let row = |y: usize| {
        let dot = |x| {
            if shape.has(y * DOT_COLUMNS + x) {
                "██ "
            } else {
                "·  "
            }
        };
        format!(
            "{} r{}",
            (0..DOT_COLUMNS).map(dot).collect::<String>(),
            y + 1
        )
    };
    (0..DOT_ROWS)
        .map(row)
        .chain(["c1 c2 c3 c4 c5".into()])
        .collect()
}

/// The shape in its cell, indented, with the names of the parts beside it.
pub(crate) fn cell(shape: Shape) -> String {
    let rows = if shape.dots {
        dots(shape)
    } else {
        strokes(shape)
    };
    rows.iter().flat_map(|row| ["    ", row, "\n"]).collect()
}
