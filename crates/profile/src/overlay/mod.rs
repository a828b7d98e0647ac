// SPDX-License-Identifier: MIT

//! A device-tree overlay for a profile's panel: [`write_bus`].

mod ascii;
mod bus_node;
mod connection;
mod display;
mod display_node;
mod error;
mod lines;
mod parts;
mod released;
mod signal;
mod source;

pub use bus_node::write_bus;
pub use connection::{bus_name, is_node_label, Bus, KnobSteps, Line, Master, Reference};
pub use display::Display;
pub use error::{Error, SpiError};
pub use parts::part_nodes;
pub use released::*;
pub use signal::{Signal, Wired};
