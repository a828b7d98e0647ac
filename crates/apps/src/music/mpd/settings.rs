// SPDX-License-Identifier: MIT

//! The file's `[mpd]`. `docs/mpd.md` is its reference.

use super::address::Address;
use super::presets::Uris;
use crate::bounded::{Bounded, Seconds};
use crate::music::remote::Steps;
use crate::music::station_list::StationList;
use crate::password::Password;
use serde::Deserialize;
use std::path::PathBuf;

#[derive(Deserialize)]
#[serde(
    remote = "Self",
    deny_unknown_fields,
    default,
    rename_all = "kebab-case"
)]
pub struct Settings {
    pub address: Address,
    password: Option<Password>,
    password_file: Option<PathBuf>,
    volume_step: Bounded<1, 25>,
    seek_seconds: Bounded<1, 600>,
    pub popup_seconds: Seconds,
    pub timeout_seconds: Seconds,
    pub presets: Uris,
    pub stations: Option<PathBuf>,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            address: Address::default(),
            password: None,
            password_file: None,
            volume_step: Bounded(2),
            seek_seconds: Bounded(2),
            popup_seconds: Bounded(2),
            timeout_seconds: Bounded(10),
            presets: Uris::default(),
            stations: None,
        }
    }
}

/// The derived reader, which `remote` leaves as a plain function, and then a check across keys.
impl<'de> Deserialize<'de> for Settings {
    fn deserialize<D: serde::Deserializer<'de>>(section: D) -> Result<Self, D::Error> {
        let settings = Self::deserialize(section)?;
        if settings.password.is_some() && settings.password_file.is_some() {
            let why = "give password or password-file, not both";
            return Err(serde::de::Error::custom(why));
        }
        Ok(settings)
    }
}

impl Settings {
    /// A file is read each time, so that a corrected one needs no restart.
    pub fn password(&self) -> Result<Option<Password>, String> {
        match &self.password_file {
            Some(path) => Password::read(path).map(Some),
            None => Ok(self.password.clone()),
        }
    }

    /// What the log would say of the list of stations.
    pub fn station_faults(&self) -> Vec<String> {
        match self.stations.as_deref().map(StationList::read) {
            None => Vec::new(),
            Some(Err(fault)) => vec![fault],
            Some(Ok((_, faults))) => faults,
        }
    }

    pub fn steps(&self) -> Steps {
        Steps {
            volume_percent: self.volume_step.0 as u8,
            seek_seconds: self.seek_seconds.0 as u16,
        }
    }
}
