// SPDX-License-Identifier: MIT

//! A profile for programs of the first release, whose parser refuses a key that it does not know.

use crate::Found;
use toml_edit::DocumentMut;

/// The keys at the top of a profile that the first release reads. Nothing within them is newer.
const KEYS: [&str; 9] = [
    "format", "title", "credit", "evidence", "chip", "fields", "icons", "meters", "keys",
];

fn is_known(key: &str) -> bool {
    KEYS.iter().any(|known| known.eq_ignore_ascii_case(key))
}

impl Found {
    /// [`Found::text`] without the sections that the first release refuses, such as `[ports]`.
    pub fn text_for_first_release(&self) -> String {
        match self.text.parse::<DocumentMut>() {
            Ok(mut document) if !document.iter().all(|(key, _)| is_known(key)) => {
                document.retain(|key, _| is_known(key));
                document.to_string()
            }
            _ => self.text.clone(),
        }
    }
}
