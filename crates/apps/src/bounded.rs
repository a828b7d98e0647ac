// SPDX-License-Identifier: MIT

//! Values of the file that have limits.

use serde::Deserialize;
use std::time::Duration;

/// A whole number from `LEAST` to `MOST`.
#[derive(Clone, Copy, Debug, Deserialize, PartialEq)]
#[serde(try_from = "u64")]
pub struct Bounded<const LEAST: u32, const MOST: u32>(pub u32);

impl<const LEAST: u32, const MOST: u32> TryFrom<u64> for Bounded<LEAST, MOST> {
    type Error = String;

    fn try_from(number: u64) -> Result<Self, String> {
        match u32::try_from(number) {
            Ok(number) if (LEAST..=MOST).contains(&number) => Ok(Self(number)),
            _ => Err(format!("{number} is outside {LEAST}-{MOST}")),
        }
    }
}

impl<const LEAST: u32, const MOST: u32> Bounded<LEAST, MOST> {
    pub fn as_seconds(self) -> Duration {
        Duration::from_secs(self.0.into())
    }
}

/// A time of up to an hour.
pub type Seconds = Bounded<1, 3600>;
