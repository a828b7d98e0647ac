// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! Character cells: which segment lights each stroke or dot.

use super::font::{self, DOTS, STROKES};
use super::segments::Segments;

/// The most cells in a line of text.
pub const MAX_CELLS: usize = 64;

/// For each of the 16 strokes, its place in a 7-segment list `a b c d e f g`.
const FROM_SEVEN: [usize; 10] = [0, 0, 1, 2, 3, 3, 4, 5, 6, 6];
/// The same for a 14-segment list `a b c d e f g1 g2 ul uc ur ll lc lr`.
const FROM_FOURTEEN: [usize; STROKES] = [0, 0, 1, 2, 3, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13];

/// One character's place on the glass, as D numbers. 0 is a stroke or dot that the glass lacks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cell {
    /// In the order of [`font::STROKE_NAMES`]. Strokes that light together share a number.
    Strokes([u16; STROKES]),
    /// 5 by 7 dots, row by row from the top left.
    Matrix([u16; DOTS]),
}

impl Cell {
    /// A cell from a list of 7, 14 or 16 strokes, or of 35 dots.
    pub fn from_list(list: &[u16]) -> Option<Self> {
        match list.len() {
            7 => Some(Self::spread(list, &FROM_SEVEN)),
            14 => Some(Self::spread(list, &FROM_FOURTEEN)),
            STROKES => list.try_into().ok().map(Self::Strokes),
            _ => list.try_into().ok().map(Self::Matrix),
        }
    }

    /// A cell of strokes, each of which is at its place in a shorter list.
    fn spread(list: &[u16], places: &[usize]) -> Self {
        let mut strokes = [0; STROKES];
        for (stroke, &place) in strokes.iter_mut().zip(places) {
            *stroke = list.get(place).copied().unwrap_or(0);
        }
        Self::Strokes(strokes)
    }

    /// The D number of each stroke or dot.
    pub fn parts(&self) -> &[u16] {
        match self {
            Self::Strokes(strokes) => strokes,
            Self::Matrix(dots) => dots,
        }
    }

    /// All the cell's segments.
    pub fn segments(&self) -> Segments {
        self.parts().iter().copied().collect()
    }

    /// The D numbers of the parts in `shape`, which has a bit for each.
    fn chosen(&self, shape: u64) -> impl Iterator<Item = u16> + '_ {
        self.parts()
            .iter()
            .enumerate()
            .filter(move |(i, _)| (shape >> i) & 1 != 0)
            .map(|(_, &d)| d)
    }

    /// Whether the cell can light the parts in `shape` and no other.
    pub fn can_draw(&self, shape: u64) -> bool {
        let others: Segments = self.chosen(!shape).collect();
        self.chosen(shape).all(|d| d != 0 && !others.contains(d))
    }

    /// The parts that show an ASCII character: the finest glyph this cell can draw exactly, or
    /// else what it has of the 7-segment one. Anything unprintable is a question mark.
    pub fn shape(&self, character: u8) -> u64 {
        match self {
            Self::Matrix(_) => font::dots(character),
            Self::Strokes(_) => {
                let [sixteen, fourteen, seven] = font::strokes(character).map(u64::from);
                let sparing = font::sparing(character).iter().copied().map(u64::from);
                [sixteen, fourteen]
                    .into_iter()
                    .chain(sparing)
                    .find(|&shape| shape == seven || self.can_draw(shape))
                    .unwrap_or(seven)
            }
        }
    }

    /// Lights the parts in `shape`.
    pub fn draw(&self, shape: u64, lit: &mut Segments) {
        self.chosen(shape).for_each(|d| lit.set(d, true));
    }
}

/// Draws `message` as the kernel's line displays do, a byte to a cell. One that is longer than
/// the line starts at byte `position` and wraps round; a shorter one is padded with spaces.
pub fn draw_line(cells: &[Cell], message: &[u8], position: usize) -> Segments {
    let wraps = message.len() > cells.len();
    let wrapped_round: &[u8] = if wraps { message } else { &[] };
    let bytes = message.iter().chain(wrapped_round).skip(position);
    let mut lit = Segments::EMPTY;
    for (cell, &byte) in cells.iter().zip(bytes) {
        cell.draw(cell.shape(byte), &mut lit);
    }
    lit
}
