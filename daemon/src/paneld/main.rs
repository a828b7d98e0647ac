// SPDX-License-Identifier: MIT

//! `ccb-paneld`: front panels on D-Bus.

#![forbid(unsafe_code)]

/// Writes a line to standard error, with whatever a terminal would act on spelled out.
macro_rules! log {
    ($($argument:tt)*) => {{
        use std::io::Write as _;
        let line = ccb_profile::name::printable(&format!($($argument)*));
        // A log that has gone away must not stop the panels.
        let _ = writeln!(std::io::stderr(), "{line}");
    }};
}

mod bus;
mod config;
mod control;
mod device;
mod error;
mod keys;
mod layer;
mod manager;
mod panel;
mod profiles;
mod scene;
mod watch;
mod writer;

use clap::{CommandFactory, Parser};
use std::{path::PathBuf, process::ExitCode};

/// Offers the segments, text, settings and keys of CCB front panels on D-Bus.
#[derive(Parser)]
#[command(name = "ccb-paneld", version)]
struct Options {
    /// Use the session bus, not the system bus
    #[arg(long)]
    session: bool,
    /// Serve a model of this panel and no real one: a profile's name or file, or a chip
    #[arg(long, value_name = "PANEL")]
    simulate: Vec<String>,
    /// The configuration [default: /etc/ccb-panel/ccb-paneld.toml, if it exists]
    #[arg(long, value_name = "FILE")]
    config: Option<PathBuf>,
    /// The folder of profiles that override the built-in ones
    #[arg(long, value_name = "FOLDER", default_value = ccb_panel::PROFILE_FOLDER)]
    profiles: PathBuf,
    /// Print the manual page
    #[arg(long, hide = true)]
    man: bool,
}

fn run(options: Options) -> Result<(), Box<dyn std::error::Error>> {
    if options.man {
        return Ok(clap_mangen::Man::new(Options::command()).render(&mut std::io::stdout())?);
    }
    let config = config::Config::load(options.config.as_deref())?;
    let runtime = tokio::runtime::Builder::new_current_thread()
        .enable_all()
        // An idle thread that times out is a wake-up.
        .thread_keep_alive(std::time::Duration::from_secs(u32::MAX.into()))
        .build()?;
    runtime.block_on(manager::run(options, config))
}

fn main() -> ExitCode {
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
