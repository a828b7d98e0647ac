// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! The chip tables, layouts and transports, against literal bytes.

mod cells;
mod common;
mod config;
mod contrast;
mod control_tables;
mod docs;
mod layout;
mod panel;
mod presence;
mod real_panels;
mod segments;
mod spi;
mod start;
