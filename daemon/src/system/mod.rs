// SPDX-License-Identifier: MIT

//! What every layer needs from Linux and tokio. Nothing here polls, or knows of panels.

pub mod inheriting_mutex;
pub mod inotify;
pub mod threads;
pub mod trouble;
pub mod uevents;
pub mod worker;
