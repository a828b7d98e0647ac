// SPDX-License-Identifier: MIT

//! A client of `ccb-paneld`, for programs that run on tokio. `docs/client.md` is its manual.
//!
//! A [`Client`] lists panels. Each [`PanelInfo`] has a panel's properties and its [`proxies`],
//! which is all that a short-lived program needs. A [`Panel`] lasts: it waits for the daemon, and
//! after a restart puts back its [`Screen`]s, its [`Hold`]s, its grab and its subscriptions.

#![forbid(unsafe_code)]
#![warn(missing_docs)]

mod call;
mod claims;
mod client;
mod contents;
mod follower;
mod hold;
mod info;
mod panel;
mod screen;
mod showing;
mod signals;
mod subscriptions;
mod update;

pub use ccb_api::{names, priority, proxies, Error, Result, MAX_TEXT_BYTES};
pub use client::{Bus, Client};
pub use hold::Hold;
pub use info::{HeldSetting, KeysInfo, PanelInfo};
pub use panel::Panel;
pub use screen::Screen;
pub use showing::Showing;
pub use subscriptions::{Changes, KeyAction, KeyEvent, Keys};
pub use update::Update;
