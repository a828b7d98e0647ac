// SPDX-License-Identifier: MIT

//! Lit segments, read back as text.

use crate::field::Row;
use crate::place::{self, Item};
use crate::{Field, Profile};
use ccb_protocol::cell::Cell;
use ccb_protocol::segments::Segments;

impl Row {
    /// The likeliest character: a digit before a letter before punctuation, and one that the cell
    /// shows whole before one that it shows in part.
    fn read(&self, cell: &Cell, lit: &Segments) -> char {
        let shown = *lit & cell.segments();
        if shown.is_empty() {
            return ' ';
        }
        let likely = ('0'..='9').chain('A'..='Z').chain('a'..='z');
        let candidates = likely
            .chain(self.glyphs.keys().copied())
            .chain(['-', '_'])
            .chain('!'..='~');
        candidates
            .filter(|&c| self.draw(cell, c) == shown)
            .min_by_key(|&c| !self.is_whole(cell, c))
            .unwrap_or('?')
    }
}

impl Field {
    /// What the field reads as, without the blanks at its ends. A cell that shows no known glyph
    /// reads as `?`.
    pub fn read(&self, lit: &Segments) -> String {
        let mut text = String::new();
        for gap in 0..=self.width() {
            let marks = self.row.marks_at(gap);
            let marks = marks.filter(|mark| lit.intersects(&mark.segments));
            text.extend(marks.map(|mark| mark.character));
            text.extend(self.cells().get(gap).map(|cell| self.row.read(cell, lit)));
        }
        text.trim().into()
    }
}

impl Profile {
    /// What the whole glass reads as, on one line, in the order of the picture.
    pub fn describe(&self, lit: &Segments) -> String {
        let items = place::bands(self).into_iter().flatten();
        let words = items.filter_map(|placed| match placed.item {
            Item::Field(field) => Some(field.read(lit)).filter(|text| !text.is_empty()),
            Item::Icon(icon) => icon.is_shown(&self.icons, lit).then(|| icon.label.clone()),
            Item::Meter(meter) => {
                let level = meter.levels(lit).filter(|&on| on).count();
                (level > 0).then(|| format!("{} {level}/{}", meter.name, meter.steps()))
            }
        });
        words.collect::<Vec<_>>().join(" ")
    }
}
