// SPDX-License-Identifier: GPL-2.0-only

//! A driver of SPI peripherals, which the kernel crate lacks.

mod driver;
mod peripheral;

pub(crate) use driver::{Driver, Registration};
pub(crate) use peripheral::{Abilities, ChipSelect, Direction, Peripheral, Sharing, Step, Turn};
