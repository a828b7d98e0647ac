// SPDX-License-Identifier: MIT

//! Text fields: a row of cells, the marks between them, and their glyphs.

use crate::align::Align;
use crate::rect::Rect;
use crate::row::{Mark, Row};
use ccb_protocol::cell::Cell;
use ccb_protocol::font::STROKE_NAMES;
use ccb_protocol::segments::Segments;
use std::sync::Arc;

/// The marks that a glass may have between cells: each one's name, and the character it shows.
pub const MARKS: [(&str, char); 5] = [
    ("dot", '.'),
    ("colon", ':'),
    ("comma", ','),
    ("dash", '-'),
    ("apostrophe", '\''),
];

/// The glyph bits of a stroke's name, in any letter case. `a`, `d` and `g` are both their halves.
pub fn stroke_mask(name: &str) -> Option<u16> {
    let named = |stroke: &str| {
        stroke.eq_ignore_ascii_case(name)
            || stroke
                .trim_end_matches(['1', '2'])
                .eq_ignore_ascii_case(name)
    };
    let strokes = STROKE_NAMES.iter().enumerate();
    let mask = strokes.fold(0, |mask, (i, stroke)| {
        mask | (u16::from(named(stroke)) << i)
    });
    (mask != 0).then_some(mask)
}

/// A place on the glass that shows text.
#[derive(Clone, Debug, PartialEq)]
pub struct Field {
    pub(crate) name: String,
    pub(crate) row: Arc<Row>,
    /// Where [`Align::Auto`] puts text that no dot or colon places.
    pub(crate) align: Align,
    pub(crate) at: Option<Rect>,
}

impl Field {
    /// The name that applications use.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The number of cells, at least 1.
    pub fn width(&self) -> usize {
        self.row.cells.len()
    }

    /// The cells, from the left.
    pub fn cells(&self) -> &[Cell] {
        &self.row.cells
    }

    /// The dots, colons and other marks, from the left.
    pub fn marks(&self) -> &[Mark] {
        &self.row.marks
    }

    /// The segments of all its cells and marks.
    pub fn segments(&self) -> Segments {
        self.row.cell_segments | Segments::union(self.marks().iter().map(|mark| mark.segments))
    }
}
