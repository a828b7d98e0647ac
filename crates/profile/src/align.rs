// SPDX-License-Identifier: MIT

//! Where short text goes in its field.

use ccb_protocol::list::Quoted;
use std::str::FromStr;

/// Where text that is shorter than its field goes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Align {
    /// Where its points, colons and signs meet the glass's own; else as the profile says; else left.
    #[default]
    Auto,
    /// From the first cell.
    Left,
    /// Up to the last cell.
    Right,
    /// In the middle, or half a cell left of it.
    Centre,
}

impl FromStr for Align {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        match text.to_ascii_lowercase().as_str() {
            "auto" => Ok(Self::Auto),
            "left" => Ok(Self::Left),
            "right" => Ok(Self::Right),
            "centre" | "center" => Ok(Self::Centre),
            _ => Err(format!(
                "{} is not an alignment; use auto, left, right or centre",
                Quoted(text)
            )),
        }
    }
}
