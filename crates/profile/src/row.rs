// SPDX-License-Identifier: MIT

//! A field's cells and marks, and the shape that each character has in them.

use crate::glyphs;
use crate::numbers::{Character, Role};
use ccb_protocol::cell::Cell;
use ccb_protocol::font::stroke::{A, B, C, D, E, F, G, LC, UC};
use ccb_protocol::font::DOTS;
use ccb_protocol::segments::Segments;
use std::collections::BTreeMap;

/// Punctuation with segments of its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Mark {
    /// The number of cells to its left.
    pub gap: usize,
    /// What it shows: one of [`MARKS`](crate::MARKS).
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
    /// Those of all the cells.
    pub cell_segments: Segments,
    /// For each cell, whether it lights each of its seven strokes, or of its dots, alone.
    is_complete: Vec<bool>,
}

impl Row {
    pub fn add_cell(&mut self, cell: Cell) {
        self.cells.push(cell);
        self.cell_segments |= cell.segments();
        self.is_complete.push(match cell {
            Cell::Strokes(_) => [A, B, C, D, E, F, G]
                .into_iter()
                .all(|it| cell.can_draw(it.into())),
            Cell::Matrix(_) => cell.segments().iter().count() == DOTS,
        });
    }

    /// As [`is_whole`](Self::is_whole), but quick for a complete cell, which has all our glyphs.
    pub fn is_whole_at(&self, index: usize, c: char) -> bool {
        (self.is_complete[index] && self.glyphs.is_empty()) || self.is_whole(&self.cells[index], c)
    }

    pub fn marks_at(&self, gap: usize) -> impl Iterator<Item = &Mark> {
        self.marks.iter().filter(move |mark| mark.gap == gap)
    }

    /// The profile's shape for `c` in this cell. Strokes have one shape for both cases, so there
    /// a glyph for either serves.
    fn own_shape(&self, cell: &Cell, c: char) -> Option<u64> {
        match cell {
            Cell::Matrix(_) => self.glyphs.get(&c)?.dots,
            Cell::Strokes(_) => [Some(c), only(c.to_uppercase()), only(c.to_lowercase())]
                .into_iter()
                .find_map(|c| self.glyphs.get(&c?)?.strokes),
        }
    }

    /// Whether some cell has a glyph for `c`, which then needs no other spelling.
    pub fn has_glyph(&self, c: char) -> bool {
        let has = |cell| self.own_shape(cell, c).or(glyphs::shape(cell, c)).is_some();
        self.cells.iter().any(has)
    }

    fn shape(&self, cell: &Cell, c: char) -> u64 {
        let shape = self.own_shape(cell, c).or_else(|| glyphs::shape(cell, c));
        shape.unwrap_or_else(|| {
            // In a mixed field, `c` may have a glyph only for the other kind of cell.
            let spelled = deunicode::deunicode_char(c).filter(|_| c.is_alphabetic());
            cell.shape(spelled.and_then(|text| text.bytes().next()).unwrap_or(b'?'))
        })
    }

    /// The segments that show `c` in this cell.
    pub fn draw(&self, cell: &Cell, c: char) -> Segments {
        let mut lit = Segments::EMPTY;
        cell.draw(self.shape(cell, c), &mut lit);
        lit
    }

    /// As [`draw`](Self::draw), but seven strokes leave a plus sign out: theirs reads as "-1".
    pub fn draw_in_text(&self, cell: &Cell, character: Character) -> Segments {
        let Character { c, role } = character;
        let lacks_plus = || match cell {
            Cell::Strokes(_) => {
                self.own_shape(cell, c).is_none() && !cell.can_draw((G | UC | LC).into())
            }
            Cell::Matrix(_) => false,
        };
        match (role, c) {
            (Role::Sign, '+') if lacks_plus() => Segments::EMPTY,
            _ => self.draw(cell, c),
        }
    }

    /// Whether the cell would spoil a part of a number, or leave of another character just what
    /// looks like a digit.
    pub fn misleads(&self, cell: &Cell, character: Character) -> bool {
        let c = character.when_lit();
        if self.is_whole(cell, c) || (character.role, c) == (Role::Sign, '+') {
            return false;
        }
        let shown = self.draw(cell, c);
        let mut digits = ('0'..='9').filter(|&digit| self.is_whole(cell, digit));
        character.role != Role::Plain || digits.any(|digit| self.draw(cell, digit) == shown)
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
