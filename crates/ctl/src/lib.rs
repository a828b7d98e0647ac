// SPDX-License-Identifier: MIT

//! `ccbctl`: front panels from the command line.

#![forbid(unsafe_code)]

mod commands;
mod cover;
mod failure;
mod globals;
mod output;
mod overview;
mod pause;
mod profile_argument;

use std::process::ExitCode;

fn run(cli: commands::Cli) -> failure::Result {
    let runtime = tokio::runtime::Builder::new_current_thread()
        .enable_all()
        .build()?;
    runtime.block_on(cli.run())
}

/// Runs `ccbctl` with the arguments of this process.
pub fn main() -> ExitCode {
    match run(commands::Cli::from_command_line()) {
        Ok(()) => ExitCode::SUCCESS,
        // Whoever reads the output has had enough, as `head` does.
        Err(error) if failure::is_closed_pipe(&error) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("ccbctl: {}", failure::message(&error));
            ExitCode::FAILURE
        }
    }
}
