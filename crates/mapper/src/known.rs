// SPDX-License-Identifier: MIT

//! Glass that a built-in profile already describes. Many radios share their characters' wiring.

use crate::panel::Subject;
use ccb_profile::{stroke_mask, Profile, BUILT_IN};
use ccb_protocol::cell::{draw_line, Cell};
use ccb_protocol::chips;
use ccb_protocol::segments::Segments;
use std::cmp::Reverse;

/// In either text, each stroke is lit in a combination of characters that no other stroke has. So
/// a glass that wires two strokes the other way round does not read.
const TEST_WORD: &str = "NETWORKS";
const TEST_DIGITS: &str = "1234567890";

/// A built-in profile that has a pattern.
#[derive(Clone)]
pub(crate) struct Source {
    pub name: &'static str,
    pub credit: String,
}

/// The characters of a main field. Its marks are left out, since the test text does not show them.
#[derive(Clone)]
pub(crate) struct KnownGlass {
    pub cells: Vec<Cell>,
    /// The glyphs that the first source has for these cells, such as a colon that is not a 1.
    pub glyphs: toml::Table,
    /// At least one.
    pub sources: Vec<Source>,
}

impl KnownGlass {
    /// The patterns of this chip and duty that the wiring can light, the commonest first.
    pub fn all_for(subject: &Subject) -> Vec<Self> {
        let mut all: Vec<Self> = Vec::new();
        for &(name, text) in BUILT_IN.iter() {
            let profile = Profile::parse(name, text.as_bytes()).ok();
            let Some(profile) = profile.filter(|it| has_same_chip_and_duty(it, subject)) else {
                continue;
            };
            let Some(field) = profile.default_field() else {
                continue;
            };
            let credit = profile.credit().into();
            let source = Source { name, credit };
            match all.iter_mut().find(|known| known.cells == field.cells()) {
                Some(known) => known.sources.push(source),
                None => all.push(Self {
                    cells: field.cells().to_vec(),
                    glyphs: glyphs(text, field.name()).unwrap_or_default(),
                    sources: vec![source],
                }),
            }
        }
        all.retain(|known| subject.usable.includes(&known.segments()));
        all.sort_by_key(|known| Reverse(known.sources.len()));
        all
    }

    /// The first profile that has it.
    pub fn name(&self) -> &'static str {
        self.sources[0].name
    }

    pub fn is_of(&self, profile: &str) -> bool {
        self.sources.iter().any(|source| source.name == profile)
    }

    pub fn segments(&self) -> Segments {
        self.cells.iter().flat_map(Cell::parts).copied().collect()
    }

    /// A character for each cell.
    pub fn test_text(&self) -> String {
        let word = match self.cells.iter().all(shows_letters) {
            true => TEST_WORD,
            false => "",
        };
        let characters = word.chars().chain(TEST_DIGITS.chars().cycle());
        characters.take(self.cells.len()).collect()
    }

    pub fn lit(&self) -> Segments {
        draw_line(&self.cells, self.test_text().as_bytes(), 0)
    }
}

fn glyphs(profile: &str, field: &str) -> Option<toml::Table> {
    let profile: toml::Table = ccb_files::toml_text::parse(profile).ok()?;
    let glyphs = profile.get("fields")?.get(field)?.get("glyphs")?;
    glyphs.as_table().cloned()
}

fn has_same_chip_and_duty(profile: &Profile, subject: &Subject) -> bool {
    let config = profile.config();
    chips::find(subject.chip()).is_some_and(|chip| chip.name == config.chip().name)
        && config.duty().unwrap_or(0) == subject.duty
}

fn shows_letters(cell: &Cell) -> bool {
    let mut diagonals = ["ul", "ur", "ll", "lr"].into_iter().filter_map(stroke_mask);
    matches!(cell, Cell::Matrix(_)) || diagonals.all(|stroke| cell.can_draw(stroke.into()))
}
