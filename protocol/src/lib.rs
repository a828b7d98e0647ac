// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! The CCB bus and its LCD drivers, with no I/O and no allocation.
//!
//! This source is both a crate and a module of `ccb_panel.ko`. So it names its own items through
//! `super`, never `crate`.

#![no_std]
#![forbid(unsafe_code)]
#![warn(missing_docs)]

pub mod backoff;
pub mod bus;
pub mod cell;
pub mod chip;
pub mod chips;
pub mod config;
pub mod control;
pub mod defaults;
pub mod font;
pub mod keys;
pub mod layout;
pub mod list;
mod packet;
pub mod panel;
pub mod presence;
pub mod property;
mod released;
pub mod segments;
pub mod setting;
pub mod spi;
pub mod time;
pub mod transport;
mod wiring;
