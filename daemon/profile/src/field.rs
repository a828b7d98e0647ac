// SPDX-License-Identifier: MIT

//! Text fields: a row of cells, the marks between them, and their glyphs.

use crate::place::Rect;
use crate::profile::union;
use crate::Align;
use ccb_protocol::cell::Cell;
use ccb_protocol::font::STROKE_NAMES;
use ccb_protocol::segments::Segments;
use std::collections::BTreeMap;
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

/// Punctuation with segments of its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Mark {
    /// The number of cells to its left.
    pub gap: usize,
    /// What it shows: one of [`MARKS`].
    pub character: char,
    /// What lights it.
    pub segments: Segments,
}

/// A profile's own shapes for one character.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Glyph {
    pub strokes: Option<u64>,
    pub dots: Option<u64>,
}

/// The part of a field that drawing needs. Lines share it.
#[derive(Debug, Default, PartialEq)]
pub(crate) struct Row {
    pub cells: Vec<Cell>,
    pub marks: Vec<Mark>,
    pub glyphs: BTreeMap<char, Glyph>,
}

impl Row {
    pub fn marks_at(&self, gap: usize) -> impl Iterator<Item = &Mark> {
        self.marks.iter().filter(move |mark| mark.gap == gap)
    }

    /// The profile's shape for `c` in this cell. Strokes have one shape for both cases, so there
    /// a glyph for either serves.
    pub fn own_shape(&self, cell: &Cell, c: char) -> Option<u64> {
        match cell {
            Cell::Matrix(_) => self.glyphs.get(&c)?.dots,
            Cell::Strokes(_) => [Some(c), only(c.to_uppercase()), only(c.to_lowercase())]
                .into_iter()
                .find_map(|c| self.glyphs.get(&c?)?.strokes),
        }
    }

    fn shape(&self, cell: &Cell, c: char) -> u64 {
        self.own_shape(cell, c).unwrap_or_else(|| {
            // In a mixed field, `c` may have a glyph only for the other kind of cell.
            let ascii = deunicode::deunicode_char(c).and_then(|text| text.bytes().next());
            cell.shape(ascii.unwrap_or(b'?'))
        })
    }

    /// The segments that show `c` in this cell.
    pub fn draw(&self, cell: &Cell, c: char) -> Segments {
        let mut lit = Segments::EMPTY;
        cell.draw(self.shape(cell, c), &mut lit);
        lit
    }

    /// Whether the cell has every stroke that `c` needs.
    pub fn is_whole(&self, cell: &Cell, c: char) -> bool {
        cell.can_draw(self.shape(cell, c))
    }
}

/// The character, if there is exactly one.
pub(crate) fn only(mut characters: impl Iterator<Item = char>) -> Option<char> {
    characters.next().filter(|_| characters.next().is_none())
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
        let cells = self.cells().iter().map(Cell::segments);
        union(cells.chain(self.marks().iter().map(|mark| mark.segments)))
    }
}
