// SPDX-License-Identifier: MIT

//! Any text, as characters that a field has glyphs for.

use crate::glyphs;

/// Shown for a character that has neither a glyph nor a stand-in.
pub(crate) const PLACEHOLDER: &str = "?";
const JOINER: char = '\u{200d}';

/// Accents that combine with the letter before them, joiners, direction marks and variation
/// selectors. They take no place of their own in print either.
pub(crate) fn is_modifier(c: char) -> bool {
    matches!(c,
        '\u{300}'..='\u{36f}' | '\u{200b}'..='\u{200f}' | '\u{fe00}'..='\u{fe0f}' | '\u{feff}')
}

/// More that takes no place: a soft hyphen, isolates, and an emoji's keycap, skin tone and tags.
fn is_invisible(c: char) -> bool {
    matches!(c,
        '\u{ad}' | '\u{202a}'..='\u{202e}' | '\u{2060}'..='\u{2069}' | '\u{20e3}'
        | '\u{1f3fb}'..='\u{1f3ff}' | '\u{e0020}'..='\u{e007f}')
}

fn is_half_a_flag(c: char) -> bool {
    matches!(c, '\u{1f1e6}'..='\u{1f1ff}')
}

/// Unicode counts a few pictures as letters, such as ℹ and 🅰.
fn is_symbol(c: char) -> bool {
    !c.is_alphanumeric() || matches!(c, 'ℹ' | 'Ⓜ' | '\u{1f000}'..='\u{1ffff}')
}

/// One character for each that a reader sees.
fn visible(text: &str) -> Vec<char> {
    let mut seen: Vec<char> = Vec::new();
    let mut rest = text.chars().peekable();
    while let Some(c) = rest.next() {
        let last = seen.last_mut();
        match c {
            '\r' if rest.peek() == Some(&'\n') => (),
            // What is joined to an emoji is part of it.
            JOINER if last.as_ref().is_some_and(|it| is_symbol(**it)) => {
                rest.next_if(|&next| !next.is_ascii() && is_symbol(next));
            }
            _ if is_modifier(c) || is_invisible(c) => {
                if let Some(last) = last {
                    *last = glyphs::compose(*last, c).unwrap_or(*last);
                }
            }
            _ if is_half_a_flag(c) => {
                rest.next_if(|&next| is_half_a_flag(next));
                seen.push(c);
            }
            _ => seen.push(c),
        }
    }
    seen
}

/// Spells `text` in printable ASCII and the characters that `has_glyph` accepts.
pub(crate) fn spell(text: &str, has_glyph: impl Fn(char) -> bool) -> Vec<char> {
    let mut spelled = Vec::new();
    let visible = visible(text);
    for (i, &c) in visible.iter().enumerate() {
        let (last, next) = (visible[..i].last().copied(), visible.get(i + 1).copied());
        let is_long_exponent = [last, next].into_iter().flatten().any(is_raised);
        if matches!(c, ' '..='~') {
            spelled.push(c);
        } else if is_raised(c) && (is_long_exponent || !has_glyph(c)) {
            // Keeps 10² from becoming 102.
            spelled.extend(last.filter(char::is_ascii_digit).map(|_| '^'));
            spelled.extend(in_ascii(c, None).unwrap_or(PLACEHOLDER).chars());
        } else if let Some(usual) = glyphs::usual_form(c).filter(|_| !has_glyph(c)) {
            for c in usual.chars() {
                add(&mut spelled, c, next, &has_glyph);
            }
        } else {
            add(&mut spelled, c, next, &has_glyph);
        }
    }
    if spelled.is_empty() && text.chars().any(|c| c != '\u{feff}') {
        spelled.extend(PLACEHOLDER.chars());
    }
    spelled
}

fn add(spelled: &mut Vec<char>, c: char, next: Option<char>, has_glyph: impl Fn(char) -> bool) {
    if matches!(c, ' '..='~') || (!c.is_ascii() && has_glyph(c)) {
        return spelled.push(c);
    }
    if c.is_whitespace() {
        return spelled.push(' ');
    }
    let is_punctuation = |it: &&str| matches!(it.as_bytes(), [one] if one.is_ascii_punctuation());
    let ascii = match is_symbol(c) {
        true => in_ascii(c, None).filter(is_punctuation),
        false => in_ascii(c, next),
    };
    // Keeps 1½ from becoming 11/2.
    let is_spelled_in_digits = matches!(c, '¼'..='¾' | '⅐'..='⅞' | '₀'..='₉' | '①'..='⑳');
    if is_spelled_in_digits && spelled.last().is_some_and(char::is_ascii_digit) {
        spelled.push(' ');
    }
    spelled.extend(ascii.unwrap_or(PLACEHOLDER).chars());
}

fn is_raised(c: char) -> bool {
    matches!(c, '¹' | '²' | '³' | '⁰' | '⁴'..='⁻')
}

/// A character's spelling, given the one after it.
pub(crate) fn in_ascii(c: char, next: Option<char>) -> Option<&'static str> {
    let is_visible = |word: &&str| {
        !matches!(word.trim(), "" | "[?]") && word.bytes().all(|b| matches!(b, b' '..=b'~'))
    };
    let word = deunicode::deunicode_char(c).filter(|word| !c.is_control() && is_visible(word))?;
    // Syllables end in a space, to part them from the next word.
    Some(match next.is_none_or(char::is_whitespace) {
        true => word.trim_end(),
        false => word,
    })
}
