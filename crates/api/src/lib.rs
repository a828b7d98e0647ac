// SPDX-License-Identifier: MIT

//! What `ccb-paneld` and its clients agree on. `docs/dbus.md` is the reference.

#![forbid(unsafe_code)]
#![warn(missing_docs)]

mod error;
pub mod names;
pub mod priority;
pub mod proxies;

pub use error::{Error, Result};

/// The longest text that the daemon takes, in bytes of UTF-8.
pub const MAX_TEXT_BYTES: usize = 1024;
