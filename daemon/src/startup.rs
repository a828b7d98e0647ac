// SPDX-License-Identifier: MIT

//! Prepares the panels that the command line and the configuration name.

use crate::device::{gpio, simulated, Facts, Opened};
use crate::panel::first_controls;
use ccb_lines::GpioSection;
use ccb_profile::profile_place;
use ccb_profile::{name, Profile, BUILT_IN};
use ccb_protocol::{chips, config::Config as ChipConfig, property::Properties};
use std::{
    error::Error,
    fs,
    path::{Path, PathBuf},
};

/// Gives each panel of one kind its place, which is its turn among those with its label.
pub struct Places {
    kind: &'static str,
    labels: Vec<String>,
}

impl Places {
    pub fn of(kind: &'static str) -> Self {
        Self {
            kind,
            labels: Vec::new(),
        }
    }

    pub fn next_for(&mut self, label: &str) -> String {
        self.labels.push(label.into());
        let alike = self.labels.iter().filter(|other| name::same(other, label));
        format!("{}-{}", self.kind, alike.count())
    }
}

pub struct Simulation {
    pub opened: Opened,
    /// Where its profile is. One that was given as a file need not be with the others.
    pub profile_folder: PathBuf,
}

/// Opens the model that an argument of `--simulate` names.
pub fn simulate(
    argument: &str,
    profiles: &Path,
    state: Option<&Path>,
    places: &mut Places,
) -> Result<Simulation, Box<dyn Error>> {
    let (profile_folder, label) = profile_place(argument, profiles);
    let names_a_file = label != argument;
    if names_a_file {
        // A missing file must not pass for the built-in profile of the same name.
        fs::metadata(argument).map_err(|error| format!("{argument}: {error}"))?;
    }
    let config = match ccb_profile::find(&profile_folder, &label)? {
        Some(found) => found.profile.config(),
        None => bare_chip(argument)?,
    };
    let place = places.next_for(&label);
    let first = |facts: &Facts| first_controls(facts, &profile_folder, state);
    Ok(Simulation {
        opened: simulated::open(label, place, config, &first)?,
        profile_folder,
    })
}

fn bare_chip(name: &str) -> Result<ChipConfig, String> {
    let Some(chip) = chips::find(name) else {
        let profiles: Vec<_> = BUILT_IN.iter().map(|&(profile, _)| profile).collect();
        return Err(format!(
            "{name} is no profile or chip; try {}",
            profiles.join(", ")
        ));
    };
    ChipConfig::with_properties(chip, &Properties::default(), &[])
        .map_err(|error| format!("--simulate {name}: {error}"))
}

/// Checks a `[[gpio]]` section, which messages call `title`.
pub fn plan_gpio(
    title: &str,
    section: &GpioSection,
    profiles: &Path,
) -> Result<gpio::Plan, Box<dyn Error>> {
    let profile = profile_of(section, profiles)?;
    Ok(gpio::Plan::new(section, profile).map_err(|why| format!("{title}: {why}"))?)
}

fn profile_of(
    section: &GpioSection,
    profiles: &Path,
) -> Result<Option<Profile>, ccb_profile::Error> {
    let label = section.label.as_deref().unwrap_or_default();
    match ccb_profile::find(profiles, label) {
        Ok(found) => Ok(found.map(|found| found.profile)),
        // With a chip of its own, the panel can do without its profile.
        Err(error) if section.wiring.chip.is_some() => {
            log!("{error}; its wiring is not used");
            Ok(None)
        }
        Err(error) => Err(error),
    }
}
