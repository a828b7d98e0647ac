// SPDX-License-Identifier: MIT

//! Pictures of the glass.

mod block;
mod outline;
mod svg;
mod terminal;

pub use svg::svg;
pub use terminal::terminal;
