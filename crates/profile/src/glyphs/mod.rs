// SPDX-License-Identifier: MIT

//! Glyphs beyond ASCII. `ccb_protocol::font` has those that the kernel shares.

mod accents;
mod art;
mod dots;
mod strokes;
mod synonyms;

pub(crate) use accents::compose;
pub(crate) use dots::Script;
pub(crate) use synonyms::usual_form;

use ccb_protocol::cell::Cell;

/// The parts of the cell that show `c`, if this kind of cell has a glyph for it.
pub(crate) fn shape(cell: &Cell, c: char) -> Option<u64> {
    match cell {
        _ if c.is_ascii() => Some(cell.shape(c as u8)),
        Cell::Matrix(_) => dots::shape(c),
        Cell::Strokes(_) => strokes::shape(cell, c),
    }
}

/// The characters beyond ASCII that dots can show: symbols, and then Latin, Cyrillic and Greek.
/// Of two that differ only in case, the small letter comes first.
pub(crate) fn characters() -> impl Iterator<Item = char> {
    dots::characters()
}
