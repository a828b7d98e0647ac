// SPDX-License-Identifier: MIT

//! `ccb-paneld`: front panels on D-Bus.
//!
//! Imports point one way: the files beside this one, `bus`, `panel` and `parts`, `device`, `system`.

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
mod parts;
mod released;
mod startup;
mod system;

pub use released::*;

use crate::{config::Config, options::Options};
use clap::{CommandFactory, Parser};
use std::process::ExitCode;

fn run(options: Options) -> Result<ExitCode, Box<dyn std::error::Error>> {
    if options.man {
        clap_mangen::Man::new(Options::command()).render(&mut std::io::stdout())?;
        return Ok(ExitCode::SUCCESS);
    }
    let config = Config::load(options.config.as_deref())?;
    if options.is_part {
        let is_part = config
            .parts()
            .has_device(|name| std::env::var(name).unwrap_or_default());
        return Ok(ExitCode::from(u8::from(!is_part)));
    }
    let runtime = tokio::runtime::Builder::new_current_thread()
        .enable_all()
        // An idle thread that times out is a wake-up.
        .thread_keep_alive(std::time::Duration::from_secs(u32::MAX.into()))
        .build()?;
    runtime.block_on(manager::run(options, config))?;
    Ok(ExitCode::SUCCESS)
}

/// Runs `ccb-paneld` with the arguments of this process.
pub fn main() -> ExitCode {
    // tokio would carry on without the task that panicked. A restart adopts the glass.
    std::panic::set_hook(Box::new(|panic| {
        log!("ccb-paneld: {panic}");
        std::process::abort();
    }));
    match run(Options::parse()) {
        Ok(status) => status,
        Err(error) => {
            log!("ccb-paneld: {error}");
            ExitCode::FAILURE
        }
    }
}
