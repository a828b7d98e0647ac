// SPDX-License-Identifier: MIT

//! Pictures of the glass.

mod block;
mod chart;
mod outline;
mod svg;
mod terminal;

pub use chart::character_chart;
pub use svg::svg;
pub use terminal::terminal;
