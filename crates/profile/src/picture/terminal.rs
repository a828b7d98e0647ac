// SPDX-License-Identifier: MIT

//! The glass in a terminal.
//!
//! Characters are too coarse to keep a profile's proportions. Items keep their order and their
//! height within a band, and are packed closely.

use super::block::{self, Block, Ink, BLANK};
use crate::place::{self, Item, Placed};
use crate::rect::Rect;
use crate::Profile;
use ccb_protocol::segments::Segments;

/// The width of the widest cell and its marks. No picture is narrower.
const MIN_COLUMNS: usize = 6;
const LIT: &str = "\x1b[0;1;36m";
const UNLIT: &str = "\x1b[0;2;90m";
const PLAIN: &str = "\x1b[0m";

/// An item's blocks, side by side. A narrow terminal may part them.
struct Drawn {
    at: Rect,
    pieces: Vec<Block>,
}

impl Drawn {
    fn new(profile: &Profile, placed: &Placed<'_>, lit: &Segments, columns: usize) -> Self {
        let pieces = match placed.item {
            Item::Field(field) => block::cells(field, lit),
            Item::Icon(icon) => vec![block::label(
                &icon.label,
                icon.is_shown(&profile.icons, lit),
            )],
            Item::Meter(meter) => vec![block::meter(meter, lit, columns)],
        };
        Self {
            at: placed.at,
            pieces,
        }
    }

    fn whole(&self) -> Block {
        let mut whole = Block::default();
        for piece in &self.pieces {
            whole.paste(whole.width(), 0, piece);
        }
        whole
    }
}

/// Draws the glass between two rules, in lines of at most `columns` characters (6 at the least).
/// With colour, unlit segments are faint; without, they are left out.
pub fn terminal(profile: &Profile, lit: &Segments, columns: usize, colour: bool) -> String {
    let columns = columns.max(MIN_COLUMNS);
    let mut picture = Block::default();
    for band in place::bands(profile) {
        let band = band
            .iter()
            .map(|placed| Drawn::new(profile, placed, lit, columns));
        let band: Vec<_> = band.collect();
        let packed = Some(pack(&band)).filter(|packed| packed.width() <= columns);
        let block = packed.unwrap_or_else(|| wrap(&band, columns));
        picture.paste(0, picture.height(), &block);
    }
    let rule = "═".repeat(picture.width().max(MIN_COLUMNS));
    let mut lines = vec![rule.clone()];
    lines.extend(picture.0.iter().map(|row| line(row, colour)));
    lines.push(rule + "\n");
    lines.join("\n")
}

/// Makes the band as narrow as its items allow, each at its own height and as near to its own
/// place along the band as the others let it be.
fn pack(band: &[Drawn]) -> Block {
    let mut packed = Block::default();
    let Some(bounds) = Rect::around(band.iter().map(|drawn| drawn.at)) else {
        return packed;
    };
    // Alternatives that are printed in one place, such as a small "1" and "2", are one block.
    let alternatives = band.chunk_by(|a, b| a.at == b.at);
    let blocks: Vec<_> = alternatives
        .map(|same| {
            let mut block = Block::default();
            same.iter().for_each(|it| block.paste(0, 0, &it.whole()));
            (same[0].at, block)
        })
        .collect();
    let heights = blocks.iter().map(|(_, block)| block.height());
    let height = heights.max().unwrap_or(1);
    let rows = |at: &Rect, block: &Block| {
        let middle = (at.y - bounds.y + at.height / 2) as usize * height / bounds.height as usize;
        let top = middle.saturating_sub(block.height() / 2);
        let top = top.min(height - block.height());
        top..top + block.height()
    };

    // For each row: first the column where it is free, then the column where it is taken.
    let mut edge = vec![0; height];
    let mut leftmost = Vec::new();
    for (at, block) in &blocks {
        let edge = &mut edge[rows(at, block)];
        let x = edge.iter().copied().max().unwrap_or(0);
        edge.fill(x + block.width() + 1);
        leftmost.push(x);
    }
    let width = edge.iter().copied().max().unwrap_or(0);
    edge.fill(width);
    for ((at, block), leftmost) in blocks.iter().zip(leftmost).rev() {
        let rows = rows(at, block);
        let edge = &mut edge[rows.clone()];
        let rightmost = edge.iter().copied().min().unwrap_or(width) - block.width() - 1;
        let own = (at.x - bounds.x) as usize * width / bounds.width as usize;
        let x = own.clamp(leftmost, rightmost);
        edge.fill(x);
        packed.paste(x, rows.start, block);
    }
    packed
}

/// For a band that is too wide: its icons and meters in rows, then its fields.
fn wrap(band: &[Drawn], columns: usize) -> Block {
    let mut wrapped = Block::default();
    let (small, fields): (Vec<_>, Vec<_>) = band.iter().partition(|it| it.whole().height() == 1);
    for group in [small, fields] {
        let (mut x, mut y) = (0, wrapped.height());
        for drawn in group {
            let whole = drawn.whole();
            let pieces = if whole.width() <= columns {
                vec![whole]
            } else if let [row] = whole.0.as_slice() {
                let parts = row.chunks(columns);
                parts.map(|part| Block(vec![part.to_vec()])).collect()
            } else {
                drawn.pieces.clone()
            };
            for piece in pieces {
                if x + piece.width() > columns {
                    (x, y) = (0, wrapped.height());
                }
                wrapped.paste(x, y, &piece);
                x += piece.width();
            }
            x += 1;
        }
    }
    wrapped
}

fn line(row: &[Ink], colour: bool) -> String {
    let mut text = String::new();
    let mut style = PLAIN;
    for &ink in row {
        let ink = if ink.lit || colour { ink } else { BLANK };
        let wanted = if ink.lit { LIT } else { UNLIT };
        if colour && ink.character != ' ' && style != wanted {
            style = wanted;
            text.push_str(style);
        }
        text.push(ink.character);
    }
    text.truncate(text.trim_end().len());
    if style != PLAIN {
        text.push_str(PLAIN);
    }
    text
}
