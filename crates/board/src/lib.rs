// SPDX-License-Identifier: MIT

//! Finds GPIO lines in a board's device tree, for a panel's overlay.
//!
//! [`read`] a tree, and fit the lines to it with [`fit_gpio_bus`] or [`fit_spi_bus`]. `docs/overlay.md` is the
//! reference for the spellings.

#![forbid(unsafe_code)]
#![warn(missing_docs)]

mod board;
mod claims;
mod controller;
mod fit;
mod load;
mod released;
mod running;
mod spi;
mod tree;

pub use board::LineError;
pub use fit::{fit_gpio_bus, BusFit, FitError};
pub use load::{has_running_tree, read, ReadError, MAX_TREE_BYTES, RUNNING_TREE};
pub use released::*;
pub use running::{users_of, OtherUser};
pub use spi::{fit_spi_bus, SpiFitError};
pub use tree::Tree;
