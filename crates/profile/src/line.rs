// SPDX-License-Identifier: MIT

//! Text laid out in a field, still or scrolling.

use crate::align::Align;
use crate::field::Field;
use crate::fitting::{self, Cursor};
use crate::numbers::{self, Character, Role};
use crate::row::Row;
use crate::transliterate;
use ccb_protocol::segments::Segments;
use std::collections::BTreeSet;
use std::ops::Range;
use std::sync::Arc;

/// Blank cells between the end of scrolling text and its start coming round again.
const SCROLL_GAP: usize = 3;

/// Text ready to draw in one field.
#[derive(Clone, Debug, PartialEq)]
pub struct Line(Motion);

#[derive(Clone, Debug, PartialEq)]
enum Motion {
    Still(Segments),
    Scrolling(Scroll),
}

#[derive(Clone, Debug, PartialEq)]
struct Scroll {
    row: Arc<Row>,
    /// The cells that the text passes through.
    window: Range<usize>,
    /// With the gap at its end.
    text: Vec<Character>,
    /// For each step, the character that comes first.
    starts: Vec<usize>,
}

impl Field {
    /// Lays out UTF-8 text. Text that does not fit scrolls, whatever the alignment.
    pub fn lay_out(&self, text: &str, align: Align) -> Line {
        self.lay_out_with_gap(text, align, SCROLL_GAP.min(self.width()))
    }

    /// As [`lay_out`](Self::lay_out), with `gap` blank cells before scrolling text comes round.
    pub fn lay_out_with_gap(&self, text: &str, align: Align, gap: usize) -> Line {
        let row = &self.row;
        let mut text = numbers::find(&transliterate::spell(text, |c| row.has_glyph(c)));
        if let Some(lit) = fitting::best(row, &text, align, self.align) {
            return Line(Motion::Still(lit));
        }
        let window = true_cells(row, &text);
        if window.is_empty() {
            return Line(Motion::Still(Segments::EMPTY));
        }
        text.extend(std::iter::repeat_n(Character::SPACE, gap));
        Line(Motion::Scrolling(Scroll::new(
            Arc::clone(row),
            window,
            text,
        )))
    }
}

/// The longest run of cells in which no character of the text could be taken for another digit.
fn true_cells(row: &Row, text: &[Character]) -> Range<usize> {
    if !text.iter().any(|it| it.role == Role::Digit) {
        return 0..row.cells.len();
    }
    let characters = BTreeSet::from_iter(text.iter().copied());
    let (mut longest, mut start) = (0..0, 0);
    for (i, cell) in row.cells.iter().enumerate() {
        if characters.iter().any(|&it| row.misleads(cell, it)) {
            start = i + 1;
        } else if i + 1 - start > longest.len() {
            longest = start..i + 1;
        }
    }
    longest
}

/// Where one character went.
enum Spot {
    Cell(usize, Character),
    Mark(Segments),
}

impl Scroll {
    fn new(row: Arc<Row>, window: Range<usize>, text: Vec<Character>) -> Self {
        let mut scroll = Self {
            row,
            window,
            text,
            starts: Vec::new(),
        };
        scroll.starts = std::iter::successors(Some(0), |&it| scroll.next_start(it)).collect();
        scroll
    }

    /// Places characters until they or the cells run out. Each takes a mark if it meets one.
    fn place<'a>(
        &'a self,
        text: impl Iterator<Item = &'a Character> + 'a,
    ) -> impl Iterator<Item = Spot> + 'a {
        let mut cursor = Cursor::at(self.window.start);
        text.map_while(move |&character| {
            if let Some((lit, after)) = cursor.on_mark(&self.row, character) {
                cursor = after;
                return Some(Spot::Mark(lit));
            }
            let cell = cursor.gap;
            cursor = cursor.after_cell();
            self.window
                .contains(&cell)
                .then_some(Spot::Cell(cell, character))
        })
    }

    /// Each step drops the first cell's character, along with the marks on either side of it.
    fn next_start(&self, start: usize) -> Option<usize> {
        let mut cells = 0;
        let dropped = self.place(self.text[start..].iter()).take_while(|spot| {
            cells += usize::from(matches!(spot, Spot::Cell(..)));
            cells < 2
        });
        Some(start + dropped.count()).filter(|&next| next < self.text.len())
    }

    fn draw(&self, step: usize) -> Segments {
        let (gone, to_come) = self.text.split_at(self.starts[step % self.starts.len()]);
        let spots = self.place(to_come.iter().chain(gone));
        Segments::union(spots.map(|spot| match spot {
            Spot::Cell(cell, character) => self.row.draw_in_text(&self.row.cells[cell], character),
            Spot::Mark(lit) => lit,
        }))
    }
}

impl Line {
    /// 1 if the text fits. Otherwise the scroll positions in one round: step 0 shows the start,
    /// and the last step is followed smoothly by step 0 again.
    pub fn steps(&self) -> usize {
        match &self.0 {
            Motion::Still(_) => 1,
            Motion::Scrolling(scroll) => scroll.starts.len(),
        }
    }

    /// The segments lit at a step. Steps past the last wrap round.
    pub fn draw(&self, step: usize) -> Segments {
        match &self.0 {
            Motion::Still(lit) => *lit,
            Motion::Scrolling(scroll) => scroll.draw(step),
        }
    }
}
