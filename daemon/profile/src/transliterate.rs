// SPDX-License-Identifier: MIT

//! Any text, as characters that a field has glyphs for.

/// Shown for a character that has neither a glyph nor a spelling in ASCII.
const PLACEHOLDER: char = '?';

/// Accents that combine with the letter before them, joiners, direction marks and variation
/// selectors. They take no place of their own in print either.
fn is_modifier(c: char) -> bool {
    matches!(c,
        '\u{300}'..='\u{36f}' | '\u{200b}'..='\u{200f}' | '\u{fe00}'..='\u{fe0f}' | '\u{feff}')
}

/// Spells `text` in printable ASCII and the characters that `has_glyph` accepts.
pub(crate) fn spell(text: &str, has_glyph: impl Fn(char) -> bool) -> Vec<char> {
    let mut spelled = Vec::new();
    let mut rest = text.chars().peekable();
    while let Some(c) = rest.next() {
        if matches!(c, ' '..='~') || has_glyph(c) {
            spelled.push(c);
        } else if c.is_whitespace() {
            if (c, rest.peek()) != ('\r', Some(&'\n')) {
                spelled.push(' ');
            }
        } else if !is_modifier(c) {
            match ascii(c) {
                // Syllables and emoji end in a space, to part them from the next word.
                Some(word) if rest.peek().is_none_or(|next| next.is_whitespace()) => {
                    spelled.extend(word.trim_end().chars());
                }
                Some(word) => spelled.extend(word.chars()),
                None => spelled.push(PLACEHOLDER),
            }
        }
    }
    if spelled.is_empty() && text.chars().any(|c| c != '\u{feff}') {
        spelled.push(PLACEHOLDER);
    }
    spelled
}

fn ascii(c: char) -> Option<&'static str> {
    let visible = |word: &&str| {
        !matches!(word.trim(), "" | "[?]") && word.bytes().all(|b| matches!(b, b' '..=b'~'))
    };
    deunicode::deunicode_char(c).filter(|word| !c.is_control() && visible(word))
}
