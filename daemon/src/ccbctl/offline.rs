// SPDX-License-Identifier: MIT

//! `decode` and `overlay`: what needs no daemon.

use crate::{cli, show, Result};
use ccb_panel::{profile_place, PROFILE_FOLDER};
use ccb_profile::{overlay, picture, Profile, BUILT_IN};
use ccb_protocol::{chips, config::Config, list::Quoted, segments::Segments};
use std::{io::stdout, path::Path};

/// The profile that an argument means, and its name.
fn profile(argument: &str) -> Result<(Profile, String)> {
    let (folder, name) = profile_place(argument, Path::new(PROFILE_FOLDER));
    if name != argument || argument.contains('/') {
        return Ok((Profile::load(Path::new(argument))?, name));
    }
    let found = ccb_profile::find(&folder, &name)?.ok_or_else(|| {
        let known: Vec<_> = BUILT_IN.iter().map(|known| known.0).collect();
        format!(
            "there is no profile {}; built in are {}",
            Quoted(argument),
            known.join(", ")
        )
    })?;
    Ok((found.profile, name))
}

pub fn decode(options: cli::Decode, json: bool) -> Result {
    let cli::Decode {
        file,
        ce,
        cl,
        di,
        data_out,
        chip,
        duty,
        profile: wanted,
    } = options;
    let find = |name: String| {
        let known: Vec<_> = chips::ALL.iter().map(|chip| chip.name).collect();
        chips::find(&name).ok_or(format!(
            "{} is not one of {}",
            Quoted(&name),
            known.join(", ")
        ))
    };
    let profile = wanted
        .as_deref()
        .map(profile)
        .transpose()?
        .map(|(profile, _)| profile);
    let config = profile
        .as_ref()
        .filter(|_| chip.is_none())
        .map(Profile::config);
    let chip = chip
        .map(find)
        .transpose()?
        .or(config.as_ref().map(Config::chip));
    let duty = duty.or(config.and_then(|config| config.duty()).map(u32::from));
    let glass = profile.map(|profile| {
        move |lit: &Segments| {
            let picture = picture::terminal(
                &profile,
                lit,
                show::columns(),
                !json && show::wants_colour(),
            );
            format!("{}\n{}", picture.trim_end(), profile.describe(lit))
        }
    });
    let options = ccb_capture::Options {
        ce,
        cl,
        di,
        data_out,
        chip,
        duty,
        json,
    };
    let glass = glass.as_ref().map(|glass| glass as _);
    match ccb_capture::decode(&file, &options, glass, &mut stdout().lock()) {
        Err(ccb_capture::Error::Write(error)) => Err(error.into()),
        outcome => Ok(outcome.map_err(|error| format!("{}: {error}", file.display()))?),
    }
}

pub fn overlay(options: cli::Overlay) -> Result {
    let cli::Overlay {
        profile: wanted,
        ce,
        cl,
        di,
        data_out,
        reset,
        gpio,
        clock,
        label,
    } = options;
    let (profile, name) = profile(&wanted)?;
    let label = label.unwrap_or(name);
    let options = overlay::Options {
        label,
        gpio,
        ce,
        cl,
        di,
        data_out,
        reset,
        clock_hz: clock,
    };
    say!("{}", overlay::write(&profile, &options)?.trim_end());
    Ok(())
}
