// SPDX-License-Identifier: MIT

//! Whether a text is the one before with other numbers in it, such as a title with a running time.

/// Numbers may grow, and change their sign, padding and punctuation. A space may be a dark colon.
fn may_be_in_number(c: char) -> bool {
    c.is_ascii_digit() || " \u{a0}:.,+-\u{2212}".contains(c)
}

/// Splits off the first character, or the whole of a run that may be a number.
fn split_piece(text: &str) -> Option<(&str, &str)> {
    let first = text.chars().next()?;
    let run = text.len() - text.trim_start_matches(may_be_in_number).len();
    Some(text.split_at(run.max(first.len_utf8())))
}

fn is_number(piece: &str) -> bool {
    piece.bytes().any(|byte| byte.is_ascii_digit())
}

pub fn differ_only_in_numbers(mut old: &str, mut new: &str) -> bool {
    while let (Some(a), Some(b)) = (split_piece(old), split_piece(new)) {
        let are_alike = a.0 == b.0 || (is_number(a.0) && is_number(b.0));
        if !are_alike {
            return false;
        }
        (old, new) = (a.1, b.1);
    }
    old.is_empty() && new.is_empty()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_may_change_in_any_way() {
        for (old, new) in [
            ("", ""),
            ("Björk - Jóga", "Björk - Jóga"),
            ("Jóga 0:01", "Jóga 0:02"),
            ("9:59 Jóga", "10:00 Jóga"),
            (" 9:59 Jóga", "10:00 Jóga"),
            ("Jóga 59:59", "Jóga 1:00:00"),
            ("Monday 12:34", "Monday 12 34"),
            ("Outside 0.5°C", "Outside -1°C"),
        ] {
            assert!(differ_only_in_numbers(old, new), "{old} to {new}");
            assert!(differ_only_in_numbers(new, old), "{new} to {old}");
        }
    }

    #[test]
    fn nothing_else_may() {
        for (old, new) in [
            ("Track 1 Jóga", "Track 2 Hunter"),
            ("Jóga", "Jóga 0:01"),
            ("Jóga 1", "Jóga 1 live"),
            ("A - B", "A 1 B"),
            ("A - B", "A: B"),
            ("1", ""),
        ] {
            assert!(!differ_only_in_numbers(old, new), "{old} to {new}");
            assert!(!differ_only_in_numbers(new, old), "{new} to {old}");
        }
    }
}
