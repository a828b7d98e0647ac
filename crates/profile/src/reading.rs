// SPDX-License-Identifier: MIT

//! Lit segments, read back as text.

use crate::glyphs::{self, Script};
use crate::place::{self, Item};
use crate::row::Row;
use crate::{Field, Profile};
use ccb_protocol::cell::Cell;
use ccb_protocol::segments::Segments;

/// The characters that one cell or mark could be showing, the likeliest first.
type Readings = Vec<char>;

impl Row {
    /// A digit comes before a letter before punctuation, and one that the cell shows whole before
    /// one that it shows in part.
    fn read(&self, cell: &Cell, lit: &Segments) -> Readings {
        let shown = *lit & cell.segments();
        if shown.is_empty() {
            return vec![' '];
        }
        let is_shown_whole = |&c: &char| self.draw(cell, c) == shown && self.is_whole(cell, c);
        if let Some(digit) = ('0'..='9').find(is_shown_whole) {
            return vec![digit];
        }
        let likely = ('0'..='9').chain('A'..='Z').chain('a'..='z');
        let candidates = likely
            .chain(self.glyphs.keys().copied())
            .chain(['-', '_', '°'])
            .chain('!'..='~')
            .chain(glyphs::characters().filter(|&c| glyphs::shape(cell, c).is_some()));
        let mut readings = Vec::from_iter(candidates.filter(|&c| self.draw(cell, c) == shown));
        readings.sort_by_key(|&c| !self.is_whole(cell, c));
        readings
    }
}

/// Reads letters that look alike as those of the first alphabet that has the whole word.
fn read_word(word: &[Readings]) -> impl Iterator<Item = char> + '_ {
    let is_letter = |readings: &Readings| readings.first().is_some_and(|c| c.is_alphabetic());
    let in_script = |readings: &Readings, script| {
        let mut letters = readings.iter().copied();
        letters.find(|&c| Script::of(c) == Some(script))
    };
    let letters = || word.iter().filter(|it| is_letter(it));
    let mut scripts = Script::ALL.into_iter();
    let script = scripts.find(|&script| letters().all(|it| in_script(it, script).is_some()));
    word.iter().map(move |readings| {
        let script = script.filter(|_| is_letter(readings));
        let chosen = script.and_then(|script| in_script(readings, script));
        chosen.or(readings.first().copied()).unwrap_or('?')
    })
}

impl Field {
    /// What the field reads as, without the blanks at its ends. A cell that shows no known glyph
    /// reads as `?`.
    pub fn read(&self, lit: &Segments) -> String {
        let mut places = Vec::new();
        for gap in 0..=self.width() {
            let marks = self.row.marks_at(gap);
            let marks = marks.filter(|mark| lit.intersects(&mark.segments));
            places.extend(marks.map(|mark| vec![mark.character]));
            places.extend(self.cells().get(gap).map(|cell| self.row.read(cell, lit)));
        }
        let words = places.split_inclusive(|readings| readings == &[' ']);
        String::from_iter(words.flat_map(read_word)).trim().into()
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
