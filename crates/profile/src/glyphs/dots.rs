// SPDX-License-Identifier: MIT

//! The 5 by 7 glyphs beyond ASCII, gathered when the first is needed.

use super::{accents, art};
use ccb_protocol::font;
use std::collections::BTreeMap;
use std::sync::LazyLock;

const SHEETS: [&str; 4] = [
    include_str!("symbols.txt"),
    include_str!("latin.txt"),
    include_str!("cyrillic.txt"),
    include_str!("greek.txt"),
];

/// Letters, each above the one of another alphabet that it looks like.
#[rustfmt::skip]
const LOOK_ALIKES: [[&str; 2]; 3] = [
    ["АВЕКМНОРСТХІЈЅаеорсухіјѕ",
     "ABEKMHOPCTXIJSaeopcyxijs"],
    ["ΑΒΕΖΗΙΚΜΝΟΡΤΥΧνο",
     "ABEZHIKMNOPTYXvo"],
    ["ΓΠΦκĐµ",
     "ГПФкÐμ"],
];

static GLYPHS: LazyLock<BTreeMap<char, u64>> = LazyLock::new(|| {
    let mut glyphs = BTreeMap::from_iter(SHEETS.into_iter().flat_map(art::sheet));
    let dots_of = |glyphs: &BTreeMap<char, u64>, c: char| match c.is_ascii() {
        true => font::dots(c as u8),
        false => glyphs[&c],
    };
    for [letters, models] in LOOK_ALIKES {
        for (letter, model) in letters.chars().zip(models.chars()) {
            glyphs.insert(letter, dots_of(&glyphs, model));
        }
    }
    for (letter, dots) in accents::letters(|base| dots_of(&glyphs, base)) {
        glyphs.entry(letter).or_insert(dots);
    }
    glyphs
});

pub(super) fn shape(c: char) -> Option<u64> {
    GLYPHS.get(&c).copied()
}

pub(super) fn characters() -> impl Iterator<Item = char> {
    static IN_ORDER: LazyLock<Vec<char>> = LazyLock::new(|| {
        let symbols = art::sheet(SHEETS[0]).map(|(symbol, _)| symbol);
        let mut letters = Vec::from_iter(GLYPHS.keys().copied().filter(|c| c.is_alphabetic()));
        letters.sort_by_key(|&c| (Script::of(c), c.is_uppercase(), c));
        symbols.chain(letters).collect()
    });
    IN_ORDER.iter().copied()
}

/// An alphabet that the dots have.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Script {
    Latin,
    Cyrillic,
    Greek,
}

impl Script {
    pub const ALL: [Self; 3] = [Self::Latin, Self::Cyrillic, Self::Greek];

    /// Nothing for what is no letter.
    pub fn of(c: char) -> Option<Self> {
        match c {
            _ if !c.is_alphabetic() => None,
            '\u{370}'..='\u{3ff}' => Some(Self::Greek),
            '\u{400}'..='\u{4ff}' => Some(Self::Cyrillic),
            _ => Some(Self::Latin),
        }
    }
}
