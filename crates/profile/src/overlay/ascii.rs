// SPDX-License-Identifier: MIT

//! Names in ASCII. Programs find an icon's LED by this spelling, so it must stay as it is.

use crate::transliterate::{in_ascii, is_modifier, PLACEHOLDER};

/// Spells `text` in printable ASCII. A symbol becomes its English name.
pub(super) fn spell(text: &str) -> String {
    let mut spelled = String::new();
    let mut rest = text.chars().peekable();
    while let Some(c) = rest.next() {
        let next = rest.peek().copied();
        match c {
            ' '..='~' => spelled.push(c),
            '\r' if next == Some('\n') => (),
            _ if c.is_whitespace() => spelled.push(' '),
            _ if is_modifier(c) => (),
            _ => spelled += in_ascii(c, next).unwrap_or(PLACEHOLDER),
        }
    }
    if spelled.is_empty() && text.chars().any(|c| c != '\u{feff}') {
        spelled += PLACEHOLDER;
    }
    spelled
}
