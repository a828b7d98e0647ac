// SPDX-License-Identifier: MIT

//! From the way that a person spells a GPIO line or a spidev node to a bus that is ours. It serves
//! the programs alone, and may change in any release.

#![forbid(unsafe_code)]

mod amlogic;
mod claim;
mod controller;
mod finder;
mod held;
mod obstacle;
mod pins;
mod section;
pub mod soc;
mod spelling;
mod spi;

pub use claim::{Claim, Wanted};
pub use finder::{Finder, KnownControllers, Place};
pub use held::{held_by, Held};
pub use obstacle::Obstacle;
pub use pins::{Input, LinePins, PanelLines};
pub use section::GpioSection;
pub use spelling::{is_controller_node, ControllerSpelling, LineSpelling};
pub use spi::{NodeIdentity, SpiDevice, SpiLink};
