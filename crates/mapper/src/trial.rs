// SPDX-License-Identifier: MIT

//! Checking guessed cells against the glass.
//!
//! One right-looking character would not show two lit strokes swapped. So each part is lit in a
//! combination of rounds that no other part has, and a cell that passes every round is exact.

use crate::answer::yes_or_no;
use crate::map::{Place, Shape};
use crate::predict::Cells;
use ccb_protocol::cell::{Cell, MAX_CELLS};
use ccb_protocol::font::{DOTS, DOT_COLUMNS};
use ccb_protocol::list;
use ccb_protocol::segments::Segments;

#[derive(Clone, Copy)]
pub(crate) enum Round {
    /// Each cell shows the last digit of its position, which proves their order.
    Numbers,
    /// Each cell shows this shape.
    Pattern(Shape),
}

#[derive(Clone)]
pub(crate) struct Trial {
    pub field: String,
    /// The guesses that have passed so far.
    pub cells: Cells,
    pub rounds: Vec<Round>,
    pub passed: usize,
}

impl Trial {
    /// `cells` are copies of one pattern.
    pub fn new(field: &str, cells: Cells) -> Self {
        let numbers = (cells.len() > 1).then_some(Round::Numbers);
        let patterns = cells.values().next().map_or(Vec::new(), patterns);
        let patterns = patterns.into_iter().map(Round::Pattern);
        Self {
            field: field.into(),
            rounds: numbers.into_iter().chain(patterns).collect(),
            cells,
            passed: 0,
        }
    }

    pub fn round(&self) -> Round {
        self.rounds[self.passed]
    }

    pub fn is_over(&self) -> bool {
        self.cells.is_empty() || self.passed == self.rounds.len()
    }

    pub fn lit(&self) -> Segments {
        let mut lit = Segments::EMPTY;
        for (position, cell) in &self.cells {
            let shape = match self.round() {
                Round::Numbers => cell.shape(b'0' + (position % 10) as u8),
                Round::Pattern(shape) => shape.bits,
            };
            cell.draw(shape, &mut lit);
        }
        lit
    }

    /// Takes y, n, or the positions that look wrong. Returns the guesses that failed.
    pub fn answer(&mut self, line: &str) -> Result<Vec<(Place, Cell)>, String> {
        let mut wrong = Vec::new();
        match yes_or_no(line) {
            Some(true) => {}
            Some(false) => wrong.extend(self.cells.keys()),
            None => {
                let parsed = list::parse(line, "", MAX_CELLS as u16, |n| wrong.push(n));
                if parsed.is_err() || !wrong.iter().any(|n| self.cells.contains_key(n)) {
                    return Err("Type y, n, or which of these characters differ, as in 5-8.".into());
                }
            }
        }
        self.passed += 1;
        let failed = wrong.into_iter().filter_map(|position| {
            let field = self.field.clone();
            Some((Place { field, position }, self.cells.remove(&position)?))
        });
        Ok(failed.collect())
    }
}

/// Gives each segment a code above 0, and makes a shape of each bit. The codes of a full matrix
/// are its rows and columns, which makes stripes that are easy to compare.
fn patterns(cell: &Cell) -> Vec<Shape> {
    let parts = cell.parts();
    let segments = cell.segments();
    let is_full_matrix = segments.iter().count() == DOTS;
    let code = |d: u16| {
        let i = parts.iter().position(|&part| part == d).unwrap_or(0);
        match is_full_matrix {
            true => (i / DOT_COLUMNS + 1) | ((i % DOT_COLUMNS) << 3),
            false => {
                let before: Segments = parts[..i].iter().copied().collect();
                before.iter().count() + 1
            }
        }
    };
    let shapes = (0..6).map(|bit| Shape::of(cell, |d| (code(d) >> bit) & 1 != 0));
    shapes.filter(|shape| shape.bits != 0).collect()
}
