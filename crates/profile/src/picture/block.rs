// SPDX-License-Identifier: MIT

//! Cells, icons and meters as blocks of terminal characters.

use super::outline::on_circle;
use crate::{transliterate, Field, Meter};
use ccb_protocol::cell::Cell;
use ccb_protocol::font::{DOT_COLUMNS, DOT_ROWS, STROKES};
use ccb_protocol::segments::Segments;
use std::collections::HashSet;

/// One character of the picture. One that is not lit shows where the glass has a segment.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Ink {
    pub character: char,
    pub lit: bool,
}

pub(super) const BLANK: Ink = Ink {
    character: ' ',
    lit: false,
};

impl Ink {
    fn new(lit: bool, on: char, off: char) -> Self {
        let character = if lit { on } else { off };
        Self { character, lit }
    }
}

/// Rows of characters, which may differ in length.
#[derive(Clone, Default)]
pub(super) struct Block(pub Vec<Vec<Ink>>);

impl Block {
    pub fn width(&self) -> usize {
        self.0.iter().map(Vec::len).max().unwrap_or(0)
    }

    pub fn height(&self) -> usize {
        self.0.len()
    }

    /// Sets a character, growing the block to hold it. An unlit one never covers a lit one.
    fn put(&mut self, x: usize, y: usize, ink: Ink) {
        self.0.resize(self.height().max(y + 1), Vec::new());
        let row = &mut self.0[y];
        row.resize(row.len().max(x + 1), BLANK);
        if ink.lit || !row[x].lit && ink != BLANK {
            row[x] = ink;
        }
    }

    pub fn paste(&mut self, x: usize, y: usize, other: &Self) {
        for (dy, row) in other.0.iter().enumerate() {
            for (dx, &ink) in row.iter().enumerate() {
                self.put(x + dx, y + dy, ink);
            }
        }
    }
}

/// For each stroke: its row, its first and last column, and how it looks lit and unlit.
#[rustfmt::skip]
const STROKE_ART: [(usize, usize, usize, char, char); STROKES] = [
    (0, 1, 2, '━', '─'), (0, 2, 3, '━', '─'), (1, 4, 4, '┃', '│'), (3, 4, 4, '┃', '│'),
    (4, 1, 2, '━', '─'), (4, 2, 3, '━', '─'), (3, 0, 0, '┃', '│'), (1, 0, 0, '┃', '│'),
    (2, 1, 2, '━', '─'), (2, 2, 3, '━', '─'), (1, 1, 1, '╲', ' '), (1, 2, 2, '┃', ' '),
    (1, 3, 3, '╱', ' '), (3, 1, 1, '╱', ' '), (3, 2, 2, '┃', ' '), (3, 3, 3, '╲', ' '),
];
const UPPER_CENTRE: usize = 11;
const LOWER_CENTRE: usize = 14;
/// The rows of a cell of strokes.
const ROWS: usize = 5;

fn strokes(numbers: &[u16; STROKES], lit: &Segments) -> Block {
    let present = || STROKE_ART.iter().zip(numbers).filter(|(_, &d)| d != 0);
    // A half digit takes only the columns it has.
    let left = present().map(|(art, _)| art.1).min().unwrap_or(0);
    let mut block = Block(vec![Vec::new(); ROWS]);
    for (&(y, first, last, on, off), &d) in present() {
        for x in first..=last {
            block.put(x - left, y, Ink::new(lit.contains(d), on, off));
        }
    }
    let upright = [UPPER_CENTRE, LOWER_CENTRE].map(|stroke| lit.contains(numbers[stroke]));
    if upright == [true, true] {
        block.put(2 - left, 2, Ink::new(true, '┃', ' '));
    }
    block
}

/// Two rows of dots to a row of characters, which makes the dots square.
fn matrix(numbers: &[u16], lit: &Segments) -> Block {
    let on = |x: usize, y: usize| y < DOT_ROWS && lit.contains(numbers[y * DOT_COLUMNS + x]);
    let ink = |x, y| match (on(x, y), on(x, y + 1)) {
        (true, true) => Ink::new(true, '█', ' '),
        (true, false) => Ink::new(true, '▀', ' '),
        (false, lower) => Ink::new(lower, '▄', '·'),
    };
    let row = |y| (0..DOT_COLUMNS).map(|x| ink(x, y)).collect();
    Block((0..DOT_ROWS).step_by(2).map(row).collect())
}

/// A block for each cell, ending in the column that holds the marks after it.
pub(super) fn cells(field: &Field, lit: &Segments) -> Vec<Block> {
    let mut blocks: Vec<_> = field
        .cells()
        .iter()
        .map(|cell| match cell {
            Cell::Strokes(numbers) => strokes(numbers, lit),
            Cell::Matrix(numbers) => matrix(numbers, lit),
        })
        .collect();
    let bottom = blocks.iter().map(Block::height).max().unwrap_or(1) - 1;
    let marks = |gap| {
        let mut column = Block(vec![vec![BLANK]]);
        for mark in field.row.marks_at(gap) {
            let (rows, on, off): (&[usize], _, _) = match mark.character {
                ':' => (&[1, bottom - 1], '•', '·'),
                '.' => (&[bottom], '•', '·'),
                '-' => (&[bottom / 2], '━', '·'),
                '\'' => (&[0], '\'', '·'),
                other => (&[bottom], other, '·'),
            };
            for &y in rows {
                column.put(0, y, Ink::new(lit.intersects(&mark.segments), on, off));
            }
        }
        column
    };
    let has_marks = |gap| field.row.marks_at(gap).next().is_some();
    for (gap, block) in (1..).zip(&mut blocks) {
        if gap < field.width() || has_marks(gap) {
            block.paste(block.width(), 0, &marks(gap));
        }
    }
    if has_marks(0) {
        blocks.insert(0, marks(0));
    }
    blocks
}

/// A label, with any character that may not be one column wide spelled in ASCII.
pub(super) fn label(text: &str, lit: bool) -> Block {
    let narrow =
        |c| matches!(c, '¡'..='¬' | '®'..='˿' | 'Ά'..='҂' | '←'..='⋿' | '─'..='◼' | '♩'..='♯');
    let spelled = transliterate::spell(text, narrow);
    Block(vec![spelled.iter().map(|&c| Ink::new(lit, c, c)).collect()])
}

/// A ring that needs more than `columns` is a row, as any other meter is.
pub(super) fn meter(meter: &Meter, lit: &Segments, columns: usize) -> Block {
    let steps = meter.levels(lit).map(|on| Ink::new(on, '■', '·'));
    let ring = meter.is_ring().then(|| ring_places(meter.steps(), columns));
    let Some(places) = ring.flatten() else {
        return Block(vec![steps.collect()]);
    };
    let mut block = Block::default();
    for ((x, y), ink) in places.into_iter().zip(steps) {
        block.put(x, y, ink);
    }
    block
}

/// Each step's column and row, on the smallest circle where they stand apart. A character is about
/// twice as high as it is wide.
fn ring_places(count: usize, columns: usize) -> Option<Vec<(usize, usize)>> {
    let on_radius = |rows: usize| {
        let from_edge = |part: f32, radius: usize| {
            radius.saturating_add_signed((part * radius as f32).round() as isize)
        };
        let points = (0..count).map(|i| on_circle(i as f32 / count as f32));
        Vec::from_iter(points.map(|(x, y)| (from_edge(x, 2 * rows), from_edge(y, rows))))
    };
    let radii = (count.div_ceil(6)..).take_while(|rows| 4 * rows < columns);
    let are_apart = |places: &Vec<_>| HashSet::<&(usize, usize)>::from_iter(places).len() == count;
    radii.map(on_radius).find(are_apart)
}
