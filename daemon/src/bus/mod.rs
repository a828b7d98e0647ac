// SPDX-License-Identifier: MIT

//! The daemon's side of D-Bus.
//!
//! Each interface has one file, with its methods, its properties and the `announce` that sends its
//! signals. The doc comments of its members are their introspection data.

mod announcer;
mod backlog;
mod call;
mod control1;
mod daemon1;
mod departures;
mod display1;
mod emitter;
mod error;
mod gate;
mod keys1;
mod link;
mod option_value;
mod server;
mod simulator1;
mod text1;

pub use daemon1::Daemon1;
pub use departures::Departures;
pub use server::{BusKind, Server};
