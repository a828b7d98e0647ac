// SPDX-License-Identifier: MIT

//! What a panel can be: the kernel module's, or one that the daemon drives itself.
//!
//! A new transport is a file with a `wire::Wire`, like `gpio_pins.rs`, and one that
//! opens it, like `gpio.rs`.

mod as_found;
mod contract;
mod control;
mod driver;
mod engine;
mod evdev;
pub mod gpio;
mod gpio_pins;
mod shared_bus;
pub mod simulated;
pub mod sysfs;
mod uinput;
mod wire;

pub use as_found::AsFound;
pub use contract::{
    event_channel, Device, Event, Faceplate, Facts, FirstControls, KeyAccess, Opened, Status,
};
pub use control::{Control, Controls, FULL_BRIGHTNESS};
