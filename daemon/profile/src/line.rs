// SPDX-License-Identifier: MIT

//! Text laid out in a field: alignment, marks and scrolling.

use crate::field::{Mark, Row};
use crate::{transliterate, Field};
use ccb_protocol::cell::Cell;
use ccb_protocol::list::Quoted;
use ccb_protocol::segments::Segments;
use std::cmp::Reverse;
use std::str::FromStr;
use std::sync::Arc;

/// Blank cells between the end of scrolling text and its start coming round again.
const SCROLL_GAP: usize = 3;

/// Where text that is shorter than its field goes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Align {
    /// Where its dots and colons meet the glass's own; else as the profile says; else left.
    #[default]
    Auto,
    /// From the first cell.
    Left,
    /// Up to the last cell.
    Right,
    /// In the middle, or half a cell left of it.
    Centre,
}

impl FromStr for Align {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        match text.to_ascii_lowercase().as_str() {
            "auto" => Ok(Self::Auto),
            "left" => Ok(Self::Left),
            "right" => Ok(Self::Right),
            "centre" | "center" => Ok(Self::Centre),
            _ => Err(format!(
                "{} is not an alignment; use auto, left, right or centre",
                Quoted(text)
            )),
        }
    }
}

/// Where one character went.
enum Spot<'a> {
    Cell(&'a Cell, char),
    Mark(&'a Mark),
}

/// Places characters from cell `first` on, until the text or the cells run out. A gap shows one
/// mark at most.
fn place(
    row: &Row,
    first: usize,
    text: impl Iterator<Item = char>,
) -> impl Iterator<Item = Spot<'_>> {
    let (mut gap, mut marked) = (first, false);
    text.map_while(move |c| {
        let mark = row.marks_at(gap).find(|mark| mark.character == c);
        if let Some(mark) = mark.filter(|_| !marked) {
            marked = true;
            return Some(Spot::Mark(mark));
        }
        let cell = row.cells.get(gap)?;
        (gap, marked) = (gap + 1, false);
        Some(Spot::Cell(cell, c))
    })
}

/// One way for the whole text to fit.
#[derive(Default)]
struct Fit {
    left: usize,
    right: usize,
    /// Dots and colons that the glass's own show.
    marks: usize,
    /// Characters in a cell that lacks some of their strokes.
    broken: usize,
}

impl Fit {
    fn new(row: &Row, left: usize, text: &[char]) -> Option<Self> {
        let mut fit = Self {
            left,
            right: row.cells.len() - left,
            ..Self::default()
        };
        let mut placed = 0;
        for spot in place(row, left, text.iter().copied()) {
            placed += 1;
            match spot {
                Spot::Mark(mark) => fit.marks += usize::from(matches!(mark.character, '.' | ':')),
                Spot::Cell(cell, c) => {
                    fit.right -= 1;
                    fit.broken += usize::from(!row.is_whole(cell, c));
                }
            }
        }
        (placed == text.len()).then_some(fit)
    }

    fn distance(&self, align: Align) -> usize {
        match align {
            Align::Auto | Align::Left => self.left,
            Align::Right => self.right,
            Align::Centre => self.left.abs_diff(self.right),
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
enum Motion {
    /// The cell that the text starts in.
    Still(usize),
    /// For each step, the character that comes first.
    Scrolling(Vec<usize>),
}

/// Text ready to draw in one field.
#[derive(Clone, Debug, PartialEq)]
pub struct Line {
    row: Arc<Row>,
    text: Vec<char>,
    motion: Motion,
}

impl Field {
    /// Lays out UTF-8 text. Text that does not fit scrolls, whatever the alignment.
    pub fn lay_out(&self, text: &str, align: Align) -> Line {
        let row = &*self.row;
        let has_glyph = |c| {
            row.cells
                .iter()
                .any(|cell| row.own_shape(cell, c).is_some())
        };
        let mut text = transliterate::spell(text, has_glyph);
        let fits = (0..=self.width()).filter_map(|left| Fit::new(row, left, &text));
        let best = match align {
            Align::Auto => {
                fits.min_by_key(|fit| (Reverse(fit.marks), fit.broken, fit.distance(self.align)))
            }
            _ => fits.min_by_key(|fit| (fit.distance(align), Reverse(fit.marks))),
        };
        let motion = match best {
            Some(fit) => Motion::Still(fit.left),
            None => {
                text.extend(std::iter::repeat_n(' ', SCROLL_GAP.min(self.width())));
                Motion::Scrolling(scroll_starts(row, &text))
            }
        };
        Line {
            row: Arc::clone(&self.row),
            text,
            motion,
        }
    }
}

/// Each step drops the first cell's character, along with the marks on either side of it.
fn scroll_starts(row: &Row, text: &[char]) -> Vec<usize> {
    let next = |&start: &usize| {
        let spots = place(row, 0, text[start..].iter().copied());
        let mut cells = 0;
        let dropped = spots.take_while(|spot| {
            cells += usize::from(matches!(spot, Spot::Cell(..)));
            cells < 2
        });
        Some(start + dropped.count()).filter(|&next| next < text.len())
    };
    std::iter::successors(Some(0), next).collect()
}

impl Line {
    /// 1 if the text fits. Otherwise the scroll positions in one round: step 0 shows the start,
    /// and the last step is followed smoothly by step 0 again.
    pub fn steps(&self) -> usize {
        match &self.motion {
            Motion::Still(_) => 1,
            Motion::Scrolling(starts) => starts.len(),
        }
    }

    /// The segments lit at a step. Steps past the last wrap round.
    pub fn draw(&self, step: usize) -> Segments {
        let (first_cell, start) = match &self.motion {
            Motion::Still(cell) => (*cell, 0),
            Motion::Scrolling(starts) => (0, starts[step % starts.len()]),
        };
        let (gone, to_come) = self.text.split_at(start);
        let text = to_come.iter().chain(gone).copied();
        crate::profile::union(place(&self.row, first_cell, text).map(|spot| match spot {
            Spot::Cell(cell, c) => self.row.draw(cell, c),
            Spot::Mark(mark) => mark.segments,
        }))
    }
}
