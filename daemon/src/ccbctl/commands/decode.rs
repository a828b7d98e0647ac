// SPDX-License-Identifier: MIT

//! `decode`: explains a capture, with no daemon.

use crate::output::{terminal_columns, wants_colour};
use crate::{failure::Result, globals::Globals, profile_argument};
use ccb_profile::{picture, Profile};
use ccb_protocol::{chip::Chip, chips, list::Quoted, segments::Segments};
use std::{io::stdout, path::PathBuf};

#[derive(clap::Args)]
pub struct Options {
    /// The capture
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
    /// Read it as this chip
    #[arg(long)]
    chip: Option<String>,
    /// The duty's denominator
    #[arg(long, value_name = "N")]
    duty: Option<u32>,
    /// Draw the glass with this profile
    #[arg(long, value_name = "NAME|FILE")]
    profile: Option<String>,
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

    let colour = !globals.json && wants_colour();
    let (file, output) = (&options.file, &mut stdout().lock());
    let outcome = match &profile {
        Some(profile) => {
            let draw = |lit: &Segments| draw_glass(profile, lit, colour);
            ccb_capture::decode(file, &reading, Some(&draw), output)
        }
        None => ccb_capture::decode(file, &reading, None, output),
    };
    match outcome {
        Ok(()) => Ok(()),
        // This one is about the output, and may be only a closed pipe.
        Err(ccb_capture::Error::Write(error)) => Err(error.into()),
        Err(error) => Err(format!("{}: {error}", file.display()).into()),
    }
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
