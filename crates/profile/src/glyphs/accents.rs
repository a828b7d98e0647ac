// SPDX-License-Identifier: MIT

//! Accented letters, made from a letter on five rows and a mark.

use super::art;
use ccb_protocol::font::DOT_COLUMNS;
use Mark::{Above, Below};

const ROW: u64 = (1 << DOT_COLUMNS) - 1;

enum Mark {
    Above([&'static str; 2]),
    Below(&'static str),
}

struct Accent {
    /// The character that puts it on the letter before.
    combining: char,
    mark: Mark,
    bases: &'static str,
    /// Each of the bases, with the accent.
    letters: &'static str,
}

#[rustfmt::skip]
const ACCENTS: [Accent; 14] = [
    Accent { combining: '\u{300}', mark: Above([".#...", "..#.."]),
        bases:   "aeiouAEIOU",
        letters: "àèìòùÀÈÌÒÙ" },
    Accent { combining: '\u{301}', mark: Above(["...#.", "..#.."]),
        bases:   "aceilnorsuyzгкαεηιουωACEILNORSUYZГКΑΕΗΙΟΥΩ",
        letters: "áćéíĺńóŕśúýźѓќάέήίόύώÁĆÉÍĹŃÓŔŚÚÝŹЃЌΆΈΉΊΌΎΏ" },
    Accent { combining: '\u{302}', mark: Above(["..#..", ".#.#."]),
        bases:   "aceghijosuwyACEGHIJOSUWY",
        letters: "âĉêĝĥîĵôŝûŵŷÂĈÊĜĤÎĴÔŜÛŴŶ" },
    Accent { combining: '\u{303}', mark: Above([".##.#", "#..#."]),
        bases:   "anoANO",
        letters: "ãñõÃÑÕ" },
    Accent { combining: '\u{304}', mark: Above([".###.", "....."]),
        bases:   "aeiouAEIOU",
        letters: "āēīōūĀĒĪŌŪ" },
    Accent { combining: '\u{306}', mark: Above(["#...#", ".###."]),
        bases:   "aguиуAGUИУ",
        letters: "ăğŭйўĂĞŬЙЎ" },
    Accent { combining: '\u{307}', mark: Above(["..#..", "....."]),
        bases:   "cegzCEGIZ",
        letters: "ċėġżĊĖĠİŻ" },
    Accent { combining: '\u{308}', mark: Above([".#.#.", "....."]),
        bases:   "aeiouyеіιυAEIOUYЕІΙΥ",
        letters: "äëïöüÿёїϊϋÄËÏÖÜŸЁЇΪΫ" },
    Accent { combining: '\u{30a}', mark: Above([".###.", ".#.#."]),
        bases:   "auAU",
        letters: "åůÅŮ" },
    Accent { combining: '\u{30b}', mark: Above([".#..#", "#..#."]),
        bases:   "ouOU",
        letters: "őűŐŰ" },
    Accent { combining: '\u{30c}', mark: Above([".#.#.", "..#.."]),
        bases:   "cdelnrstzCDELNRSTZ",
        letters: "čďěľňřšťžČĎĚĽŇŘŠŤŽ" },
    Accent { combining: '\u{326}', mark: Below("..#.."),
        bases:   "stST",
        letters: "șțȘȚ" },
    Accent { combining: '\u{327}', mark: Below(".##.."),
        bases:   "cgklnstCGKLNST",
        letters: "çģķļņşţÇĢĶĻŅŞŢ" },
    Accent { combining: '\u{328}', mark: Below("...##"),
        bases:   "aeiuAEIU",
        letters: "ąęįųĄĘĮŲ" },
];

impl Accent {
    fn pairs(&self) -> impl Iterator<Item = (char, char)> {
        self.bases.chars().zip(self.letters.chars())
    }

    fn on(&self, short_letter: u64) -> u64 {
        match self.mark {
            Above(rows) => art::dots(rows) | lowered(short_letter, 2),
            Below(row) => lowered(short_letter, 1) | lowered(art::dots([row]), 6),
        }
    }
}

/// The one character for a letter and the combining accent after it, as macOS writes file names.
pub(crate) fn compose(base: char, combining: char) -> Option<char> {
    let accent = ACCENTS.iter().find(|it| it.combining == combining)?;
    accent
        .pairs()
        .find(|pair| pair.0 == base)
        .map(|pair| pair.1)
}

/// Each accented letter with its dots, given those of the plain letters.
pub(super) fn letters(dots_of: impl Fn(char) -> u64) -> Vec<(char, u64)> {
    let drawn = Vec::from_iter(art::sheet(include_str!("short.txt")));
    let short = |base: char| {
        let dots = dots_of(base);
        let own = drawn.iter().find(|it| dots_of(it.0) == dots);
        own.map_or_else(|| on_five_rows(base, dots), |it| it.1)
    };
    let pairs = ACCENTS
        .iter()
        .flat_map(|accent| accent.pairs().map(move |pair| (accent, pair)));
    pairs
        .map(|(accent, (base, letter))| (letter, accent.on(short(base))))
        .collect()
}

/// A small letter is on the lowest five already, once it has lost its dot. Any other loses a row
/// from each half.
fn on_five_rows(letter: char, dots: u64) -> u64 {
    let is_small = dots & (ROW | lowered(ROW, 1)) == 0 || "ijі".contains(letter);
    let kept = if is_small {
        [2, 3, 4, 5, 6]
    } else {
        [0, 1, 3, 5, 6]
    };
    let rows = kept.map(|row| (dots >> (row * DOT_COLUMNS)) & ROW);
    (0..).zip(rows).map(|(i, row)| lowered(row, i)).sum()
}

fn lowered(dots: u64, rows: usize) -> u64 {
    dots << (rows * DOT_COLUMNS)
}
