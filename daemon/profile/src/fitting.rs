// SPDX-License-Identifier: MIT

//! Placing characters in a row's cells and on its marks, and the best place for text that fits.

use crate::align::Align;
use crate::numbers::{Character, Role};
use crate::row::{Mark, Row};
use ccb_protocol::segments::Segments;
use std::cmp::Reverse;

/// Where the next character goes.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Cursor {
    /// The number of cells to its left.
    pub gap: usize,
    /// A gap shows one mark at most.
    is_marked: bool,
}

impl Cursor {
    pub fn at(gap: usize) -> Self {
        let is_marked = false;
        Self { gap, is_marked }
    }

    /// What the character lights on a mark here, if there is one for it, and the place after.
    pub fn on_mark(self, row: &Row, character: Character) -> Option<(Segments, Self)> {
        let showing = |c| row.marks_at(self.gap).find(|mark| mark.character == c);
        let mark: &Mark = match character.role {
            _ if self.is_marked => None,
            Role::DecimalComma => showing(',').or_else(|| showing('.')),
            _ => showing(character.when_lit()),
        }?;
        let lit = match character.role {
            Role::DarkColon => Segments::EMPTY,
            _ => mark.segments,
        };
        let is_marked = true;
        Some((lit, Self { is_marked, ..self }))
    }

    pub fn after_cell(self) -> Self {
        Self::at(self.gap + 1)
    }
}

/// How good a placing is. Less is better, and each field outweighs those after it.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Score {
    /// Points, colons and numbers' commas on the glass's own marks.
    points: Reverse<usize>,
    /// Signs on its dashes.
    signs: Reverse<usize>,
    /// Characters in a cell that lacks some of their strokes.
    broken: usize,
}

/// One way to place the text so far.
#[derive(Clone, Copy)]
struct Way {
    left: usize,
    cursor: Cursor,
    score: Score,
    lit: Segments,
}

impl Way {
    fn on_mark(mut self, row: &Row, character: Character) -> Option<Self> {
        let lit;
        (lit, self.cursor) = self.cursor.on_mark(row, character)?;
        self.lit |= lit;
        match (character.role, character.c) {
            (Role::Sign, _) => self.score.signs.0 += 1,
            (Role::Plain, '.' | ':') => self.score.points.0 += 1,
            (Role::Plain, _) => (),
            _ => self.score.points.0 += 1,
        }
        Some(self)
    }

    fn in_cell(mut self, row: &Row, character: Character, has_digits: bool) -> Option<Self> {
        let cell = row.cells.get(self.cursor.gap)?;
        if !row.is_whole(cell, character.when_lit()) {
            if has_digits && row.misleads(cell, character) {
                return None;
            }
            self.score.broken += 1;
        }
        self.lit |= row.draw_in_text(cell, character);
        self.cursor = self.cursor.after_cell();
        Some(self)
    }

    fn distance(&self, row: &Row, align: Align) -> usize {
        let right = row.cells.len() - self.cursor.gap;
        match align {
            Align::Auto | Align::Left => self.left,
            Align::Right => right,
            Align::Centre => self.left.abs_diff(right),
        }
    }
}

/// The best way to each place where the text can end, if it starts at cell `left`. A character
/// that has a mark may also take a cell, so that a later one reaches its own mark.
fn ways_from(row: &Row, left: usize, text: &[Character]) -> Vec<Way> {
    let has_digits = text.iter().any(|it| it.role == Role::Digit);
    let mut ways = vec![Way {
        left,
        cursor: Cursor::at(left),
        score: Score::default(),
        lit: Segments::EMPTY,
    }];
    for &character in text {
        let choices = |way: &Way| {
            [
                way.on_mark(row, character),
                way.in_cell(row, character, has_digits),
            ]
        };
        ways = ways.iter().flat_map(choices).flatten().collect();
        ways.sort_by_key(|way| (way.cursor, way.score));
        ways.dedup_by_key(|way| way.cursor);
    }
    ways
}

/// What the text lights at its best place, if it fits anywhere and reads true there. `usual` is
/// where [`Align::Auto`] puts text that nothing else places.
pub(crate) fn best(row: &Row, text: &[Character], align: Align, usual: Align) -> Option<Segments> {
    let least_cells = text.len().saturating_sub(row.marks.len());
    let lefts = 0..=row.cells.len().checked_sub(least_cells)?;
    let ways = lefts.flat_map(|left| ways_from(row, left, text));
    let best = match align {
        Align::Auto => ways.min_by_key(|way| (way.score, way.distance(row, usual))),
        _ => ways.min_by_key(|way| (way.distance(row, align), way.score)),
    };
    best.map(|way| way.lit)
}
