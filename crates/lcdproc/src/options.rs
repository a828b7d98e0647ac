// SPDX-License-Identifier: MIT

//! The display that clients are told of, and the panel that is really there.

use std::collections::BTreeSet;

/// The pixels of a cell, in which bars are measured.
pub(crate) const CELL_WIDTH: u16 = 5;
pub(crate) const CELL_HEIGHT: u16 = 8;

/// The display that clients lay their screens out for.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Options {
    /// The columns that the greeting announces.
    pub width: u16,
    /// The rows that the greeting announces.
    pub height: u16,
    /// The rows to show, counted from 1, or `None` for all.
    pub rows: Option<Vec<u16>>,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            width: 20,
            height: 2,
            rows: None,
        }
    }
}

/// What the panel can show.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Abilities {
    /// A meter, for bars.
    pub has_meter: bool,
    /// Room for a time with seconds.
    pub fits_seconds: bool,
    /// The signs that it has an icon for.
    pub signs: BTreeSet<Sign>,
}

/// An icon of the protocol that a panel may have too.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Sign {
    /// `PLAY`.
    Play,
    /// `PAUSE`.
    Pause,
    /// `STOP`.
    Stop,
    /// `REC`.
    Record,
}
