// SPDX-License-Identifier: MIT

//! Which profile a panel uses.

use super::settings::Names;
use crate::device::Facts;
use ccb_profile::{Found, Profile, BUILT_IN};
use ccb_protocol::{config::Config as ChipConfig, segments::Segments};
use std::{path::Path, sync::Arc};

/// A panel's profile, and what is wrong with its file.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Chosen {
    pub found: Option<Arc<Found>>,
    /// Empty if nothing is.
    pub error: String,
}

impl Chosen {
    pub fn profile(&self) -> Option<&Profile> {
        self.found.as_ref().map(|found| &found.profile)
    }

    /// The name of each key that has one, by its number.
    pub fn key_names<'a>(&'a self, facts: &'a Facts) -> impl Iterator<Item = (u16, &'a str)> {
        let of_chip = self.profile().filter(|_| facts.has_keys).map(Profile::keys);
        let of_chip = of_chip
            .unwrap_or_default()
            .iter()
            .map(|it| (it.kd, &*it.name));
        of_chip.chain(facts.input_keys.iter().map(|(&kd, name)| (kd, &**name)))
    }

    /// What can be set by name on a panel with this profile.
    pub fn names<'a>(&'a self, facts: &'a Facts) -> Names<'a> {
        Names {
            config: &facts.config,
            has_lamp: facts.has_lamp,
            profile: self.profile(),
        }
    }

    /// Looks for the label's profile again. If its file is faulty, the last good one stays, or at
    /// first the built-in one.
    pub fn reloaded(&self, folder: &Path, label: &str, config: &ChipConfig) -> Self {
        match find_fitting(folder, label, config) {
            Ok(found) => Self {
                found,
                error: String::new(),
            },
            Err(error) => {
                let fallback = || fitting(built_in(label)?, config).ok();
                Self {
                    found: self.found.clone().or_else(fallback),
                    error,
                }
            }
        }
    }
}

fn find_fitting(
    folder: &Path,
    label: &str,
    config: &ChipConfig,
) -> Result<Option<Arc<Found>>, String> {
    match ccb_profile::find(folder, label) {
        Ok(Some(found)) => fitting(found, config).map(Some),
        Ok(None) => Ok(None),
        Err(error) => Err(error.to_string()),
    }
}

/// The profile, if the chip has every segment that it uses.
fn fitting(found: Found, config: &ChipConfig) -> Result<Arc<Found>, String> {
    let lacking = found.profile.segments() - Segments::first(config.segments());
    if let Some(d) = lacking.iter().next() {
        return Err(format!(
            "{}: the profile uses D{d}, and this {} has {} segments",
            found.origin,
            config.chip().part,
            config.segments()
        ));
    }
    Ok(Arc::new(found))
}

fn built_in(label: &str) -> Option<Found> {
    let (_, text) = BUILT_IN
        .iter()
        .find(|(name, _)| ccb_profile::name::same(name, label))?;
    let profile = Profile::parse("built-in", text.as_bytes()).ok()?;
    Some(Found {
        profile,
        origin: "built-in".into(),
        text: (*text).into(),
    })
}
