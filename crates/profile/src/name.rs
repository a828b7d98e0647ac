// SPDX-License-Identifier: MIT

//! The rules for names and labels, which reach terminals, pictures and device trees.

pub(crate) use ccb_files::is_control;
pub use ccb_files::printable;
use ccb_protocol::list::Quoted;

/// The most characters in a name or label.
pub const MAX_CHARS: usize = 40;

/// Whether two names are the same, in any letter case.
pub fn same(a: &str, b: &str) -> bool {
    // Through upper case, so that the two lower-case sigmas agree.
    fn fold(name: &str) -> impl Iterator<Item = char> + '_ {
        name.chars()
            .flat_map(char::to_uppercase)
            .flat_map(char::to_lowercase)
    }
    fold(a).eq(fold(b))
}

/// Whether two spellings name one setting, as `wake_rows`, `wake-rows` and `WakeRows` do.
pub fn same_setting(a: &str, b: &str) -> bool {
    fn letters(name: &str) -> impl Iterator<Item = u8> + '_ {
        name.bytes()
            .filter(|b| !b"_-".contains(b))
            .map(|b| b.to_ascii_lowercase())
    }
    letters(a).eq(letters(b))
}

/// Whether `given` spells the key `word`, in any letter case and with `_` for `-`.
pub fn is_key(given: &str, word: &str) -> bool {
    given.replace('_', "-").eq_ignore_ascii_case(word)
}

/// Checks a name or label, and says what is wrong with it.
pub fn check(name: &str) -> Result<(), String> {
    let fault = if name.is_empty() {
        "is empty; a name needs at least one character".into()
    } else if name.chars().nth(MAX_CHARS).is_some() {
        format!("is longer than {MAX_CHARS} characters")
    } else if name.chars().any(is_control) {
        "holds a control character".into()
    } else if name.trim() != name {
        "starts or ends with a space".into()
    } else {
        return Ok(());
    };
    Err(format!("{} {fault}", Quoted(name)))
}
