// SPDX-License-Identifier: MIT

//! Which profile a panel uses.

use super::settings::Names;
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

    /// What can be set by name on a chip with this profile.
    pub fn names<'a>(&'a self, config: &'a ChipConfig) -> Names<'a> {
        Names {
            config,
            profile: self.profile(),
        }
    }

    /// Looks for the label's profile again. If its file is faulty, the last good one stays, or at
    /// first the built-in one.
    pub(super) fn reloaded(&self, folder: &Path, label: &str, config: &ChipConfig) -> Self {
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
