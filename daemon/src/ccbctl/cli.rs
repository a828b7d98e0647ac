// SPDX-License-Identifier: MIT

//! The command line. The doc comments are the help text and the manual pages.

use clap::{value_parser, Args, Parser, Subcommand, ValueEnum};
use std::path::PathBuf;

/// Drives, maps and diagnoses front panels on Sanyo/onsemi CCB LCD drivers.
#[derive(Parser)]
#[command(name = "ccbctl", version)]
pub struct Cli {
    /// Talk to a daemon on the session bus
    #[arg(long, global = true)]
    pub session: bool,
    /// The panel, as ccbN or by its label; needed when there are several
    #[arg(short, long, global = true)]
    pub panel: Option<String>,
    /// Print JSON
    #[arg(long, global = true)]
    pub json: bool,
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
pub enum Command {
    /// List the panels
    List,
    /// Draw the glass
    Show(Show),
    /// Print or change the lit segments
    Segments(Segments),
    /// Print or change control settings
    Control(Control),
    /// Print key events
    Keys(Keys),
    /// Show text
    Text(Text),
    /// List the icons, or switch one
    Icon(Icon),
    /// List the meters, or fill one
    Meter(Meter),
    /// Find out which segment is which, and write a profile
    Map(Map),
    /// Explain a logic-analyser capture (VCD, Saleae or sigrok CSV)
    Decode(Decode),
    /// Write a device-tree overlay for a profile
    Overlay(Overlay),
    /// Say what is wrong, and what to do about it
    Doctor(Doctor),
    /// Print a shell's completion script
    Completions { shell: clap_complete::Shell },
    /// Write the manual pages
    #[command(hide = true)]
    Man { folder: PathBuf },
}

#[derive(Args)]
pub struct Show {
    /// Draw it again whenever it changes
    #[arg(short, long)]
    pub watch: bool,
    /// Print an SVG image
    #[arg(long, conflicts_with = "watch")]
    pub svg: bool,
    /// When to use colour
    #[arg(
        long,
        visible_alias = "color",
        value_name = "WHEN",
        default_value = "auto"
    )]
    pub colour: clap::ColorChoice,
}

#[derive(Args)]
pub struct Segments {
    /// Light these and no others, as in 29,31-33
    #[arg(conflicts_with_all = ["on", "off", "clear"])]
    pub list: Option<String>,
    /// Light these
    #[arg(long, value_name = "LIST")]
    pub on: Option<String>,
    /// Clear these
    #[arg(long, value_name = "LIST")]
    pub off: Option<String>,
    /// Clear all the others
    #[arg(long)]
    pub clear: bool,
}

#[derive(Args)]
pub struct Control {
    /// The setting, as in blank or contrast; all of them if left out
    pub name: Option<String>,
    /// Its new value
    #[arg(allow_hyphen_values = true)]
    pub value: Option<String>,
}

#[derive(Args)]
pub struct Keys {
    /// Stop after this many events
    #[arg(short = 'n', long)]
    pub count: Option<u64>,
    /// Print the keys that are held, and stop
    #[arg(long, conflicts_with_all = ["count", "press"])]
    pub held: bool,
    /// Press keys of a simulated panel, by name or KD number, with commas between them
    #[arg(
        long,
        value_name = "KEYS",
        value_delimiter = ',',
        conflicts_with = "count"
    )]
    pub press: Vec<String>,
    /// How long to press them
    #[arg(long, value_name = "MS", default_value_t = 100, value_parser = value_parser!(u64).range(..=60_000))]
    pub hold_ms: u64,
}

#[derive(Args)]
pub struct Text {
    /// The field; the main one if left out
    #[arg(short, long, value_name = "NAME")]
    pub field: Option<String>,
    /// auto, left, right or centre
    #[arg(short, long, default_value = "auto")]
    pub align: String,
    /// Blink it
    #[arg(short, long)]
    pub blink: bool,
    /// Cover what is there for this long, and then bring that back
    #[arg(long, value_name = "MS", value_parser = value_parser!(u32).range(1..))]
    pub popup_ms: Option<u32>,
    /// The text; long text scrolls
    #[arg(allow_negative_numbers = true)]
    pub text: String,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum IconState {
    #[value(alias = "1")]
    On,
    #[value(alias = "0")]
    Off,
    Blink,
}

#[derive(Args)]
pub struct Icon {
    /// The icon
    pub name: Option<String>,
    /// What it should do
    #[arg(default_value = "on", ignore_case = true)]
    pub state: IconState,
}

#[derive(Args)]
pub struct Meter {
    /// The meter
    #[arg(requires = "percent")]
    pub name: Option<String>,
    /// How full it is
    #[arg(value_parser = value_parser!(u8).range(..=100))]
    pub percent: Option<u8>,
}

#[derive(Args)]
pub struct Map {
    /// The profile to write [default: LABEL.toml]
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
    /// Replace the file without asking
    #[arg(long)]
    pub force: bool,
}

#[derive(Args)]
pub struct Decode {
    /// The capture
    pub file: PathBuf,
    /// The channel of CE, by name or number; worked out if left out
    #[arg(long, value_name = "CH")]
    pub ce: Option<String>,
    /// The channel of CL
    #[arg(long, value_name = "CH")]
    pub cl: Option<String>,
    /// The channel of DI, into the chip
    #[arg(long, value_name = "CH")]
    pub di: Option<String>,
    /// The channel of DO, out of the chip
    #[arg(long = "do", value_name = "CH")]
    pub data_out: Option<String>,
    /// Read it as this chip
    #[arg(long)]
    pub chip: Option<String>,
    /// The duty's denominator
    #[arg(long, value_name = "N")]
    pub duty: Option<u32>,
    /// Draw the glass with this profile
    #[arg(long, value_name = "NAME|FILE")]
    pub profile: Option<String>,
}

#[derive(Args)]
pub struct Overlay {
    /// The profile, by name or file
    pub profile: String,
    /// The GPIO line of CE
    #[arg(long, value_name = "N")]
    pub ce: u32,
    /// The GPIO line of CL
    #[arg(long, value_name = "N")]
    pub cl: u32,
    /// The GPIO line of DI, into the chip
    #[arg(long, value_name = "N")]
    pub di: u32,
    /// The GPIO line of DO, out of the chip; without it there are no keys
    #[arg(long = "do", value_name = "N")]
    pub data_out: Option<u32>,
    /// The GPIO line of RES or INH
    #[arg(long, value_name = "N")]
    pub reset: Option<u32>,
    /// The device-tree label of the GPIO controller
    #[arg(long, value_name = "LABEL", default_value = "gpio")]
    pub gpio: String,
    /// The bus clock
    #[arg(long, value_name = "HZ")]
    pub clock: Option<u32>,
    /// The panel's label [default: the profile's name]
    #[arg(long)]
    pub label: Option<String>,
}

#[derive(Args)]
pub struct Doctor {
    /// Also light every segment for three seconds
    #[arg(long)]
    pub lamp_test: bool,
}
