// SPDX-License-Identifier: MIT

//! What tests and benchmarks use in the guest: simulated boards, their files, keys and D-Bus.
//!
//! Everything here panics on a failure. The daemon's tests on the host share [`Process`] and the
//! waiting. The rest changes the whole machine, so run one test at a time.

mod board;
mod client;
mod effort;
mod files;
mod gadget;
mod input;
mod log;
mod process;
mod service;
mod shell;
mod tree;
mod uevents;
mod wait;

pub use board::{load, unload, Board, Panel, Rig};
pub use client::{Client, Signals};
pub use effort::{divisor, rounds};
pub use files::Dir;
pub use gadget::Gadget;
pub use input::{Input, Key};
pub use log::Log;
pub use process::Process;
pub use service::Service;
pub use shell::{doctor, sh, try_sh};
pub use tree::{chip, device_name, runs_on_spi, Bus, Chip};
pub use uevents::Uevents;
pub use wait::{meanwhile, pause_ms, settles, wait_for, PATIENCE};
