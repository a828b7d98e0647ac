// SPDX-License-Identifier: MIT

//! What a panel can be: the kernel module's, or one that the daemon drives itself.
//!
//! A new transport is one file like `gpio.rs`: an `engine::Wire`, and a function that opens it.

mod contract;
mod control;
mod engine;
mod evdev;
pub mod gpio;
mod gpio_section;
pub mod simulated;
pub mod sysfs;
mod uinput;

pub use contract::{Device, Event, Faceplate, Facts, KeyAccess, Opened, Status};
pub use control::Control;
pub use gpio_section::GpioSection;
