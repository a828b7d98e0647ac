// SPDX-License-Identifier: MIT

//! `decode`: explains a capture, with no daemon.

use crate::failure::{Failure, Result};
use crate::output::{terminal_columns, wants_colour};
use crate::{globals::Globals, profile_argument};
use ccb_capture::{Analysis, Focus};
use ccb_files::NewFile;
use ccb_profile::{picture, Profile};
use ccb_protocol::{chip::Chip, chips, list::Quoted, segments::Segments};
use std::io::{stdout, ErrorKind};
use std::path::{Path, PathBuf};

#[derive(clap::Args)]
pub struct Options {
    /// The capture, or - for standard input
    file: PathBuf,
    /// The channel of CE, by name or number; worked out if left out
    #[arg(long, value_name = "CH")]
    ce: Option<String>,
    /// The channel of CL
    #[arg(long, value_name = "CH")]
    cl: Option<String>,
    /// The channel of DI, into the chip
    #[arg(long, value_name = "CH")]
    di: Option<String>,
    /// The channel of DO, out of the chip
    #[arg(long = "do", value_name = "CH")]
    data_out: Option<String>,
    /// The panel's write address, in hex, on a bus with other devices
    #[arg(long, value_name = "HEX", value_parser = parse_address)]
    address: Option<u8>,
    /// Read it as this chip
    #[arg(long)]
    chip: Option<String>,
    /// The duty's denominator
    #[arg(long, value_name = "N")]
    duty: Option<u32>,
    /// Draw the glass with this profile, and read by its frame-layout
    #[arg(long, value_name = "NAME|FILE")]
    profile: Option<String>,
    /// Write the chip and its start-up settings to this new file, as the beginning of a profile
    #[arg(long, value_name = "FILE")]
    write_profile: Option<PathBuf>,
}

pub fn run(globals: &Globals, options: Options) -> Result {
    let profile = match &options.profile {
        Some(argument) => Some(profile_argument::load(argument)?.profile),
        None => None,
    };
    // The profile's duty holds only for the profile's chip.
    let (chip, default_duty) = match (&options.chip, &profile) {
        (Some(name), _) => (Some(find_chip(name)?), None),
        (None, Some(profile)) => (Some(profile.config().chip()), profile.config().duty()),
        (None, None) => (None, None),
    };
    let reading = ccb_capture::Options {
        ce: options.ce,
        cl: options.cl,
        di: options.di,
        data_out: options.data_out,
        chip,
        duty: options.duty.or(default_duty.map(u32::from)),
        json: globals.json,
    };
    let mut focus = Focus::default();
    focus.address = options.address;
    // The profile's layout holds only for its own chip and duty.
    focus.config = profile.as_ref().map(Profile::config).filter(|config| {
        let is_its_duty = |duty| config.duty().is_none_or(|own| duty == u32::from(own));
        chip.is_some_and(|chip| chip.name == config.chip().name)
            && options.duty.is_none_or(is_its_duty)
    });

    let explain = |error| -> Failure {
        match error {
            // This one is about the output, and may be only a closed pipe.
            ccb_capture::Error::Write(error) => error.into(),
            error => format!("{}: {error}", options.file.display()).into(),
        }
    };
    let analysis = Analysis::new(&options.file, &reading, &focus).map_err(explain)?;
    if let Some(path) = &options.write_profile {
        write_new(path, &analysis.profile().map_err(explain)?)?;
    }
    let colour = !globals.json && wants_colour();
    let output = &mut stdout().lock();
    let outcome = match &profile {
        Some(profile) => analysis.report(Some(&|lit| draw_glass(profile, lit, colour)), output),
        None => analysis.report(None, output),
    };
    outcome.map_err(explain)
}

/// An address as the report, a device tree or a datasheet writes it.
fn parse_address(text: &str) -> std::result::Result<u8, &'static str> {
    let text = text.trim().to_ascii_lowercase();
    let digits = text.strip_prefix("0x").or(text.strip_suffix('h'));
    u8::from_str_radix(digits.unwrap_or(&text), 16).map_err(|_| "give a byte in hex, such as 42")
}

/// Writes a file that does not exist yet, whole or not at all.
fn write_new(path: &Path, text: &str) -> Result {
    let written = NewFile::write(path, text.as_bytes()).and_then(NewFile::create);
    written.map_err(|error| match error.kind() {
        ErrorKind::AlreadyExists => {
            format!("{} exists; remove it, or give another name", path.display()).into()
        }
        _ => format!("{}: {error}", path.display()).into(),
    })
}

fn find_chip(name: &str) -> Result<&'static Chip> {
    chips::find(name).ok_or_else(|| {
        let known: Vec<_> = chips::ALL.iter().map(|chip| chip.name).collect();
        format!("{} is not one of {}", Quoted(name), known.join(", ")).into()
    })
}

fn draw_glass(profile: &Profile, lit: &Segments, colour: bool) -> String {
    let glass = picture::terminal(profile, lit, terminal_columns(), colour);
    format!("{}\n{}", glass.trim_end(), profile.describe(lit))
}
