// SPDX-License-Identifier: MIT

//! A password, which no message repeats.

use serde::Deserialize;
use std::{fmt, path::Path};

const MAX_BYTES: usize = 1000;
const MAX_FILE_BYTES: usize = 4096;

#[derive(Clone, PartialEq, Deserialize)]
#[serde(try_from = "toml::Value")]
pub struct Password(String);

impl Password {
    fn new(text: &str) -> Result<Self, String> {
        if text.is_empty() || text.len() > MAX_BYTES || text.contains(['\n', '\r', '\0']) {
            return Err(format!("a password is one line of 1 to {MAX_BYTES} bytes"));
        }
        Ok(Self(text.into()))
    }

    pub fn read(path: &Path) -> Result<Self, String> {
        let read = || {
            let bytes =
                ccb_profile::read_file(path, MAX_FILE_BYTES).map_err(|it| it.to_string())?;
            Self::new(ccb_profile::decode_text(&bytes)?.trim_end_matches('\n'))
        };
        read().map_err(|why| format!("cannot use the password in {}: {why}", path.display()))
    }

    pub fn reveal(&self) -> &str {
        &self.0
    }
}

/// Any value is taken first, because serde's own complaint would quote one of the wrong type.
impl TryFrom<toml::Value> for Password {
    type Error = String;

    fn try_from(value: toml::Value) -> Result<Self, String> {
        Self::new(value.as_str().ok_or("a password goes in quotes")?)
    }
}

impl fmt::Debug for Password {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Password(..)")
    }
}
