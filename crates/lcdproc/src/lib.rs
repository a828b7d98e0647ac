// SPDX-License-Identifier: MIT

//! The server's side of the LCDproc protocol, for a display of one short line.
//!
//! It does no I/O and reads no clock. Give a [`Server`] the bytes of each connection and the time;
//! it gives back the replies, and the [`Line`] to show. `docs/lcdproc.md` describes its behaviour.
//!
//! ```
//! use ccb_lcdproc::{Abilities, Options, Server};
//!
//! let now = std::time::Instant::now();
//! let mut server = Server::new(Options::default(), Abilities::default());
//! let client = server.connect(now).unwrap();
//! server.receive(client, b"hello\nscreen_add s\nwidget_add s t title\n", now);
//! server.receive(client, b"widget_set s t {Good morning}\n", now);
//! assert!(server.take_output(client).starts_with(b"connect LCDproc"));
//! assert_eq!(server.line().unwrap().text, "Good morning");
//! ```

#![forbid(unsafe_code)]
#![warn(missing_docs)]

mod client;
mod commands;
mod keys;
mod layout;
pub mod limits;
mod lines;
mod options;
mod rotation;
mod screen;
mod server;
mod text;
mod turns;
mod widget;
mod words;

pub use client::{ClientId, Ending};
pub use options::{Abilities, Options, Sign};
pub use rotation::{Line, Turn};
pub use screen::Priority;
pub use server::Server;
