// SPDX-License-Identifier: MIT

//! Finds GPIO lines in a board's device tree, for a panel's overlay.
//!
//! [`read`] a tree, and [`fit`] the lines to it as the user spelled them. `docs/overlay.md` is the
//! reference for the spellings.

#![forbid(unsafe_code)]
#![warn(missing_docs)]

mod amlogic;
mod board;
mod claims;
mod controller;
mod fit;
mod load;
mod soc;
mod spi;
mod tree;

pub use board::LineError;
pub use fit::{fit, Fit, FitError};
pub use load::{has_running_tree, read, ReadError, MAX_TREE_BYTES, RUNNING_TREE};
pub use spi::{fit_spi, SpiFit, SpiFitError, SpiSpellings};
pub use tree::Tree;
