// SPDX-License-Identifier: MIT

//! `ccb-apps`: a clock, the system's status, music and an LCDproc server, on one panel.
//!
//! Imports point one way: `runner`, `config`, the applications, `context`, `faceplate`, `picture`, `roles`. No application
//! imports another.

#![forbid(unsafe_code)]

#[macro_use]
extern crate ccb_files;

mod bounded;
mod charset;
mod clock;
mod config;
mod context;
mod faceplate;
mod interlude;
mod lcdproc;
mod mqtt;
mod music;
mod network;
mod night;
mod one_or_more;
mod options;
mod password;
mod picture;
mod roles;
mod runner;
mod status;
mod supervisor;
mod time_of_day;
mod wall_clock;

use crate::{config::Config, context::Failure, options::Options};
use clap::{CommandFactory, Parser};
use std::{io::Write, process::ExitCode, time::Duration};

/// `EX_CONFIG`, after which the unit does not try again.
const FAULTY_FILE: u8 = 78;

fn run(options: &Options, config: Config) -> Result<(), Failure> {
    if options.check || (!options.roles && config.turned_on().is_empty()) {
        for fault in config.mpd.iter().flat_map(|it| it.station_faults()) {
            log!("ccb-apps: {fault}");
        }
        return Ok(writeln!(std::io::stdout(), "{}", config.summary())?);
    }
    let runtime = tokio::runtime::Builder::new_current_thread()
        .enable_all()
        // An idle thread that times out is a wake-up.
        .thread_keep_alive(Duration::from_secs(u32::MAX.into()))
        .build()?;
    let tasks = tokio::task::LocalSet::new();
    let outcome = match options.roles {
        true => tasks.block_on(&runtime, runner::print_roles(options, &config)),
        false => tasks.block_on(&runtime, runner::run(options, config)),
    };
    drop(tasks);
    // A name that is still being looked up is no reason to stay.
    runtime.shutdown_background();
    outcome
}

/// Runs `ccb-apps` with the arguments of this process.
pub fn main() -> ExitCode {
    let options = Options::parse();
    let outcome = if options.man {
        let page = clap_mangen::Man::new(Options::command());
        page.render(&mut std::io::stdout()).map_err(Failure::from)
    } else {
        match Config::load(options.config.as_deref()) {
            Ok(config) => run(&options, config),
            Err(fault) => {
                log!("ccb-apps: {fault}");
                return ExitCode::from(FAULTY_FILE);
            }
        }
    };
    match outcome {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            log!("ccb-apps: {error}");
            ExitCode::FAILURE
        }
    }
}
