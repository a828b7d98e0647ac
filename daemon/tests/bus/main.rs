// SPDX-License-Identifier: MIT

//! The real `ccb-paneld`, `ccbctl` and `ccb-apps`, with simulated panels, each test on a bus of its own.
//!
//! They need `dbus-daemon`, `busctl`, `dtc`, and `python3` with `dbus_fast`.

mod apps;
mod ccbctl;
mod control;
mod display;
mod doctor;
mod examples;
mod files;
mod guide;
mod holds;
mod info;
mod keys;
mod library;
mod load;
mod map;
mod message_size;
mod offline;
mod overview;
mod parts;
mod profiles;
mod restart;
mod rig;
mod screens;
mod service;
mod settings;
mod shell;
mod showing;
mod stream;
mod text;
