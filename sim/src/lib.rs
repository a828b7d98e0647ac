// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! A model of the chips that sees only pin edges and time, and is as strict as their datasheets.
//!
//! Like `ccb-protocol`, this source is both a crate and a part of a kernel module. The module
//! brings in the files under `model`, `posted` and `receiver`, and gives them the same `protocol` path.

#![no_std]
#![forbid(unsafe_code)]
#![warn(missing_docs)]

use ccb_protocol as protocol;

pub mod bench;
pub mod model;
pub mod posted;
pub mod receiver;
