// SPDX-License-Identifier: MIT

//! Panel profiles, and the text, pictures and overlays made from them.
//!
//! A profile says which segments make up each character, icon and meter of one glass.
//! `docs/profiles.md` is the reference for the file format.
//!
//! ```
//! use ccb_profile::{Align, Profile, BUILT_IN};
//!
//! let (name, text) = BUILT_IN[0];
//! let profile = Profile::parse(name, text.as_bytes())?;
//! let line = profile.field("main").unwrap().lay_out("87.9", Align::Auto);
//! let lit = line.draw(0) | profile.icon("fm").unwrap().segments();
//! assert_eq!(profile.describe(&lit), "FM 87.9");
//! # Ok::<(), ccb_profile::Error>(())
//! ```

#![forbid(unsafe_code)]
#![warn(missing_docs)]

mod align;
mod encoding;
mod error;
mod field;
mod first_release;
mod fitting;
mod glyphs;
mod icon;
mod key;
mod line;
mod meter;
pub mod name;
mod numbers;
pub mod overlay;
mod parse;
pub mod picture;
mod place;
mod port;
mod profile;
mod reading;
mod row;
mod store;
mod transliterate;

pub use align::Align;
pub use encoding::decode_text;
pub use error::Error;
pub use field::{stroke_mask, Field, MARKS};
pub use icon::Icon;
pub use key::Key;
pub use line::Line;
pub use meter::Meter;
pub use parse::{FORMAT, MAX_FIELDS, MAX_FILE_BYTES, MAX_METERS};
pub use port::NamedPort;
pub use profile::{Profile, Stated};
pub use row::Mark;
pub use store::{find, read_file, Found, BUILT_IN};
