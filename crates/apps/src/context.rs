// SPDX-License-Identifier: MIT

//! What every application is given.

use crate::roles::Roles;
use ccb_client::{Panel, MAX_TEXT_BYTES};
use std::{cell::RefCell, collections::BTreeSet, path::PathBuf};

/// Why an application ended, for the log.
pub type Failure = Box<dyn std::error::Error>;

pub struct Context {
    pub panel: Panel,
    /// When the profile changes, the applications start again with a new context.
    pub roles: Roles,
    /// A session with no home has none.
    pub state_folder: Option<PathBuf>,
    /// The KD numbers that would go to an LCDproc client now. The music leaves them alone.
    pub taken_keys: RefCell<BTreeSet<u16>>,
}

/// As much of `text` as the daemon takes.
pub fn cut_to_limit(text: &str) -> &str {
    let mut end = text.len().min(MAX_TEXT_BYTES);
    while !text.is_char_boundary(end) {
        end -= 1;
    }
    &text[..end]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_long_text_is_cut_between_characters() {
        assert_eq!(cut_to_limit("€"), "€");
        assert_eq!(cut_to_limit(&"€".repeat(400)), "€".repeat(341));
    }
}
