// SPDX-License-Identifier: MIT

//! Which profile a panel uses.

use ccb_profile::{Found, Profile, BUILT_IN};
use ccb_protocol::{config::Config, segments::Segments};
use std::{path::Path, sync::Arc};

/// A panel's profile, and what is wrong with its file.
#[derive(Clone, Default, PartialEq)]
pub struct Chosen {
    pub found: Option<Arc<Found>>,
    pub error: String,
}

impl Chosen {
    pub fn profile(&self) -> Option<&Profile> {
        self.found.as_ref().map(|found| &found.profile)
    }

    /// Looks for the label's profile again. If its file is faulty, the last good one stays, or at
    /// first the built-in one.
    pub fn reloaded(&self, folder: &Path, label: &str, config: &Config) -> Self {
        let fitting = |found: Found| {
            let lacking = found.profile.segments() - Segments::first(config.segments());
            let lacking = lacking.iter().next();
            match lacking {
                None => Ok(Arc::new(found)),
                Some(d) => Err(format!(
                    "{}: the profile uses D{d}, and this {} has {} segments",
                    found.origin,
                    config.chip().part,
                    config.segments()
                )),
            }
        };
        let found = ccb_profile::find(folder, label).map_err(|error| error.to_string());
        match found.and_then(|found| found.map(fitting).transpose()) {
            Ok(found) => Self {
                found,
                error: String::new(),
            },
            Err(error) => {
                let found = self
                    .found
                    .clone()
                    .or_else(|| fitting(built_in(label)?).ok());
                Self { found, error }
            }
        }
    }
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
