// SPDX-License-Identifier: MIT

//! The server, driven through its public calls on a clock of the test's own.

mod bench;
mod keys;
mod limits;
mod properties;
mod rows;
mod screens;
mod turns;
mod wire;
