// SPDX-License-Identifier: MIT

//! The list of commands. Each is a file with its `Options` and a `run`.
//!
//! The doc comments here and on the options are the help text and the manual pages.

mod completions;
mod control;
mod decode;
mod doctor;
mod icon;
mod identify;
mod info;
mod keys;
mod list;
mod man;
mod map;
mod meter;
mod overlay;
mod screens;
mod segments;
mod show;
mod text;

use crate::{failure::Result, globals::Globals};
use clap::{CommandFactory, FromArgMatches, Parser, Subcommand};

/// Drives, maps and diagnoses front panels on Sanyo/onsemi CCB LCD drivers.
#[derive(Parser)]
#[command(name = "ccbctl", version)]
pub struct Cli {
    #[command(flatten)]
    globals: Globals,
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// List the panels
    List,
    /// Name a panel's fields, icons, meters, keys and ports
    Info(info::Options),
    /// Draw the glass
    Show(show::Options),
    /// List the screens: who draws, and what each covers
    Screens,
    /// Print or change the lit segments
    Segments(segments::Options),
    /// Print or change control settings
    Control(control::Options),
    /// Print key events
    Keys(keys::Options),
    /// Show text
    Text(text::Options),
    /// List the icons, or switch one
    Icon(icon::Options),
    /// List the meters, or fill one
    Meter(meter::Options),
    /// Find out which segment is which, and write a profile
    Map(map::Options),
    /// Explain a logic-analyser capture (sigrok session, VCD or CSV; - is standard input)
    Decode(decode::Options),
    /// Test a doubtful wire layout on the chip, and print the right one
    Identify(identify::Options),
    /// Write a device-tree overlay for a profile
    Overlay(Box<overlay::Options>),
    /// Say what is wrong, and what to do about it
    Doctor(doctor::Options),
    /// Print a shell's completion script
    Completions(completions::Options),
    /// Write the manual pages
    #[command(hide = true)]
    Man(man::Options),
}

impl Cli {
    /// Ends the program if the command line is bad.
    pub fn from_command_line() -> Self {
        let command_line = Self::command();
        let arguments = text::minus::put_words_last(&command_line, std::env::args_os().collect());
        let matches = command_line.get_matches_from(arguments);
        Self::from_arg_matches(&matches).unwrap_or_else(|error| error.exit())
    }

    pub async fn run(self) -> Result {
        let globals = &self.globals;
        match self.command {
            Command::List => list::run(globals).await,
            Command::Info(options) => info::run(globals, options).await,
            Command::Show(options) => show::run(globals, options).await,
            Command::Screens => screens::run(globals).await,
            Command::Segments(options) => segments::run(globals, options).await,
            Command::Control(options) => control::run(globals, options).await,
            Command::Keys(options) => keys::run(globals, options).await,
            Command::Text(options) => text::run(globals, options).await,
            Command::Icon(options) => icon::run(globals, options).await,
            Command::Meter(options) => meter::run(globals, options).await,
            Command::Map(options) => map::run(globals, options).await,
            Command::Decode(options) => decode::run(globals, options),
            Command::Identify(options) => identify::run(globals, options),
            Command::Overlay(options) => overlay::run(*options),
            Command::Doctor(options) => doctor::run(globals, options).await,
            Command::Completions(options) => completions::run(Self::command(), options),
            Command::Man(options) => man::run(Self::command(), options),
        }
    }
}
