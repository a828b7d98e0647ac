// SPDX-License-Identifier: MIT

//! `ccb-paneld`: front panels on D-Bus.
//!
//! Imports point one way: the files beside this one, `bus`, `panel`, `device`, `system`.

#![forbid(unsafe_code)]
#![warn(missing_docs)]

#[macro_use]
extern crate ccb_files;

mod bus;
mod config;
mod device;
mod device_watch;
mod gpio_panel;
mod manager;
mod options;
mod panel;
mod released;
mod startup;
mod system;

pub use released::*;

use crate::{config::Config, options::Options};
use clap::{CommandFactory, Parser};
use std::process::ExitCode;

fn run(options: Options) -> Result<(), Box<dyn std::error::Error>> {
    if options.man {
        return Ok(clap_mangen::Man::new(Options::command()).render(&mut std::io::stdout())?);
    }
    let config = Config::load(options.config.as_deref())?;
    let runtime = tokio::runtime::Builder::new_current_thread()
        .enable_all()
        // An idle thread that times out is a wake-up.
        .thread_keep_alive(std::time::Duration::from_secs(u32::MAX.into()))
        .build()?;
    runtime.block_on(manager::run(options, config))
}

/// Runs `ccb-paneld` with the arguments of this process.
pub fn main() -> ExitCode {
    // tokio would carry on without the task that panicked. A restart adopts the glass.
    std::panic::set_hook(Box::new(|panic| {
        log!("ccb-paneld: {panic}");
        std::process::abort();
    }));
    match run(Options::parse()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            log!("ccb-paneld: {error}");
            ExitCode::FAILURE
        }
    }
}
