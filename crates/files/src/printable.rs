// SPDX-License-Identifier: MIT

//! Text that stays text on a terminal.

/// Whether a terminal or an XML reader would act on `c` or refuse it.
pub fn is_control(c: char) -> bool {
    c.is_control()
        || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{fffe}' | '\u{ffff}')
}

/// `text` with its control characters spelled out.
pub fn printable(text: &str) -> String {
    let spell = |c: char| match is_control(c) {
        true => c.escape_default().to_string(),
        false => c.to_string(),
    };
    text.chars().map(spell).collect()
}
