// SPDX-License-Identifier: MIT

//! One row of cells, on which later widgets cover earlier ones.

use crate::options::CELL_WIDTH;
use crate::text::{is_filler, tidy};

#[derive(Clone, Copy)]
enum Cell<'a> {
    Character(char),
    /// The whole text of a box that is too narrow for it.
    Overflowing(&'a str),
}

const BLANK: Cell = Cell::Character(' ');

struct Bar {
    start: usize,
    pixels: i32,
}

pub struct Strip<'a> {
    width: usize,
    /// Text may run past the width, since the row can scroll.
    cells: Vec<Cell<'a>>,
    bars: Vec<Bar>,
}

pub fn percent(pixels: i32, of: usize) -> u8 {
    let fraction = f64::from(pixels) / of.max(1) as f64;
    (100.0 * fraction.clamp(0.0, 1.0)).round() as u8
}

impl<'a> Strip<'a> {
    pub fn new(width: u16) -> Self {
        Self {
            width: width.max(1).into(),
            cells: Vec::new(),
            bars: Vec::new(),
        }
    }

    /// As in LCDd, a column past the edge is the last one.
    fn index(&self, column: u16) -> usize {
        usize::from(column).clamp(1, self.width) - 1
    }

    fn put(&mut self, index: usize, cell: Cell<'a>) {
        if self.cells.len() <= index {
            self.cells.resize(index + 1, BLANK);
        }
        self.cells[index] = cell;
    }

    pub fn write(&mut self, column: u16, text: impl IntoIterator<Item = char>) {
        for (index, character) in (self.index(column)..).zip(text) {
            self.put(index, Cell::Character(character));
        }
    }

    pub fn write_in_box(&mut self, left: u16, right: u16, text: &'a str) {
        let columns = self.index(left)..=self.index(right.max(left));
        if text.chars().count() <= columns.clone().count() {
            return self.write(left, text.chars());
        }
        for index in columns {
            self.put(index, BLANK);
        }
        self.put(self.index(left), Cell::Overflowing(text));
    }

    pub fn add_bar(&mut self, column: u16, pixels: i32) {
        let start = self.index(column);
        self.bars.push(Bar { start, pixels });
    }

    /// Initials that only label several bars, as in `U    S    N    I`.
    fn is_legend(&self, text: &str) -> bool {
        self.bars.len() > 1 && text.split(' ').all(|word| word.len() == 1)
    }

    fn untidy_text(&self) -> String {
        let mut text = String::new();
        for cell in &self.cells {
            match *cell {
                Cell::Character(character) => text.push(character),
                Cell::Overflowing(whole) => text.extend([" ", whole, " "]),
            }
        }
        text
    }

    pub fn text(&self) -> String {
        let text = Some(tidy(&self.untidy_text()));
        text.filter(|it| !self.is_legend(it)).unwrap_or_default()
    }

    /// How full the row's bar is, unless it has several. The protocol gives no full length, so that
    /// is taken to be the room up to the next text.
    pub fn bar(&self) -> Option<u8> {
        let [Bar { start, pixels }] = self.bars[..] else {
            return None;
        };
        let is_free = |&index: &usize| match self.cells.get(index).unwrap_or(&BLANK) {
            Cell::Character(character) => is_filler(*character),
            Cell::Overflowing(_) => false,
        };
        let room = match (start..self.width).take_while(is_free).count() {
            0 => self.width - start,
            free => free,
        };
        Some(percent(pixels, room * usize::from(CELL_WIDTH)))
    }
}
