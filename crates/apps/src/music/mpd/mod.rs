// SPDX-License-Identifier: MIT

//! MPD, or Mopidy, as a source of music and as the player of the stations.

mod address;
mod connection;
mod controls;
mod link;
mod player;
mod presets;
mod probe;
mod receiver;
mod reply_filter;
mod report;
mod settings;

pub use player::run;
pub use settings::Settings;
