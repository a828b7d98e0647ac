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
    /// A bit for each gap whose mark is used.
    marked_gaps: u128,
}

impl Way {
    fn on_mark(mut self, row: &Row, character: Character) -> Option<Self> {
        (_, self.cursor) = self.cursor.on_mark(row, character)?;
        self.marked_gaps |= 1 << self.cursor.gap;
        match (character.role, character.c) {
            (Role::Sign, _) => self.score.signs.0 += 1,
            (Role::Plain, '.' | ':') => self.score.points.0 += 1,
            (Role::Plain, _) => (),
            _ => self.score.points.0 += 1,
        }
        Some(self)
    }

    /// False if there is no cell left, or the character would mislead in it.
    fn take_cell(&mut self, row: &Row, character: Character, has_digits: bool) -> bool {
        let Some(cell) = row.cells.get(self.cursor.gap) else {
            return false;
        };
        if !row.is_whole_at(self.cursor.gap, character.when_lit()) {
            if has_digits && row.misleads(cell, character) {
                return false;
            }
            self.score.broken += 1;
        }
        self.cursor = self.cursor.after_cell();
        true
    }

    fn draw(&self, row: &Row, text: &[Character]) -> Segments {
        let (mut cursor, mut lit) = (Cursor::at(self.left), Segments::EMPTY);
        for &character in text {
            let takes_mark = (self.marked_gaps >> cursor.gap) & 1 != 0;
            let in_cell = || {
                (
                    row.draw_in_text(&row.cells[cursor.gap], character),
                    cursor.after_cell(),
                )
            };
            let on_mark = cursor.on_mark(row, character).filter(|_| takes_mark);
            let (segments, next) = on_mark.unwrap_or_else(in_cell);
            lit |= segments;
            cursor = next;
        }
        lit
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
        marked_gaps: 0,
    }];
    for &character in text {
        let on_marks = Vec::from_iter(ways.iter().filter_map(|way| way.on_mark(row, character)));
        ways.retain_mut(|way| way.take_cell(row, character, has_digits));
        ways.extend(on_marks);
        ways.sort_by_key(|way| (way.cursor, way.score));
        ways.dedup_by_key(|way| way.cursor);
    }
    ways
}

/// What the text lights at its best place, if it fits anywhere and reads true there. `usual` is
/// where [`Align::Auto`] puts text that nothing else places.
pub(crate) fn best(row: &Row, text: &[Character], align: Align, usual: Align) -> Option<Segments> {
    let least_cells = text.iter().filter(|it| it.c.is_alphanumeric()).count();
    let least_cells = least_cells.max(text.len().saturating_sub(row.marks.len()));
    let lefts = 0..=row.cells.len().checked_sub(least_cells)?;
    let ways = lefts.flat_map(|left| ways_from(row, left, text));
    let best = match align {
        Align::Auto => ways.min_by_key(|way| (way.score, way.distance(row, usual))),
        _ => ways.min_by_key(|way| (way.distance(row, align), way.score)),
    };
    best.map(|way| way.draw(row, text))
}
