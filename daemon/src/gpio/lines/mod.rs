// SPDX-License-Identifier: MIT

//! From the way that a person spells a GPIO line to a line that is ours.

mod claim;
mod controller;
mod finder;
mod held;
mod obstacle;
mod pin_names;
mod spelling;

pub use claim::{Claim, Wanted};
pub use finder::{Finder, Place, Sightings};
pub use held::{held_by, Held};
pub use obstacle::Obstacle;
pub use spelling::{is_controller_node, ControllerSpelling, LineSpelling};
