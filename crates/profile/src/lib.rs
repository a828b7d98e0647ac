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
mod rect;
mod released;
mod row;
mod store;
mod transliterate;
mod wiring;

pub use align::Align;
pub use ccb_files::{read_file, Error};
pub use field::{stroke_mask, Field, MARKS};
pub use icon::Icon;
pub use key::Key;
pub use line::Line;
pub use meter::Meter;
pub use parse::{FORMAT, MAX_FIELDS, MAX_FILE_BYTES, MAX_METERS};
pub use port::NamedPort;
pub use profile::Profile;
pub use released::{decode_text, Stated};
pub use row::Mark;
pub use store::{find, profile_place, Found, BUILT_IN, PROFILE_FOLDER};
pub use wiring::{Difference, Wiring, WiringError};
