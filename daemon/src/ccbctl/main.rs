// SPDX-License-Identifier: MIT

//! `ccbctl`: front panels from the command line.

#![forbid(unsafe_code)]

/// `println!` that hands back a closed pipe as an error.
macro_rules! say {
    ($($argument:tt)*) => {{
        use std::io::Write as _;
        writeln!(std::io::stdout(), $($argument)*)?
    }};
}

mod cli;
mod client;
mod cover;
mod doctor;
mod keys;
mod map;
mod offline;
mod settings;
mod show;
mod text;

use clap::{CommandFactory, Parser};
use cli::{Cli, Command};
use client::Client;
use std::{io, process::ExitCode};

type Result<T = ()> = std::result::Result<T, Box<dyn std::error::Error>>;

fn run(cli: Cli) -> Result {
    let Cli {
        session,
        panel,
        json,
        command,
    } = cli;
    let wanted = panel.as_deref();
    let client = || Client::connect(session);
    let panel = || client()?.into_panel(wanted);
    match command {
        Command::List => settings::list(&client()?, json),
        Command::Show(options) => show::run(panel()?, &options, json),
        Command::Segments(options) => settings::segments(&panel()?, &options, json),
        Command::Control(options) => settings::control(&panel()?, &options, json),
        Command::Keys(options) => keys::run(&panel()?, &options, json),
        Command::Text(options) => text::text(&panel()?, &options),
        Command::Icon(options) => text::icon(&panel()?, &options, json),
        Command::Meter(options) => text::meter(&panel()?, &options, json),
        Command::Map(options) => map::run(&panel()?, options),
        Command::Decode(options) => offline::decode(options, json),
        Command::Overlay(options) => offline::overlay(options),
        Command::Doctor(options) => doctor::run(session, wanted, &options, json),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "ccbctl", &mut script);
            say!("{}", String::from_utf8(script)?);
            Ok(())
        }
        Command::Man { folder } => std::fs::create_dir_all(&folder)
            .and_then(|()| clap_mangen::generate_to(Cli::command(), &folder))
            .map_err(|error| format!("{}: {error}", folder.display()).into()),
    }
}

fn main() -> ExitCode {
    let Err(error) = run(Cli::parse()) else {
        return ExitCode::SUCCESS;
    };
    if error
        .downcast_ref::<io::Error>()
        .is_some_and(|e| e.kind() == io::ErrorKind::BrokenPipe)
    {
        return ExitCode::SUCCESS;
    }
    eprintln!(
        "ccbctl: {}",
        ccb_profile::name::printable(&error.to_string())
    );
    ExitCode::FAILURE
}
