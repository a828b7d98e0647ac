// SPDX-License-Identifier: MIT

//! The one reader of TOML, and the quoting for those who write it.

use crate::error::line_after;
use serde::de::DeserializeOwned;
use toml_write::{ToTomlKey, ToTomlValue, TomlKeyBuilder, TomlStringBuilder};

/// What is wrong at one place in a text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fault {
    /// In bytes.
    pub offset: usize,
    /// It may have several lines.
    pub cause: String,
}

impl Fault {
    /// Its line in `text`, counted from 1.
    pub fn line_in(&self, text: &str) -> usize {
        line_after(&text.as_bytes()[..self.offset.min(text.len())])
    }

    /// What follows it on that line.
    pub fn rest_of_line<'t>(&self, text: &'t str) -> &'t str {
        let rest = text.get(self.offset..).unwrap_or_default();
        rest.lines().next().unwrap_or_default()
    }
}

/// Parses a decoded text.
pub fn parse<T: DeserializeOwned>(text: &str) -> Result<T, Fault> {
    toml::from_str(text).map_err(|error| Fault {
        offset: error.span().map_or(0, |span| span.start),
        cause: error.message().into(),
    })
}

/// A string in double quotes, on one line.
pub fn string(text: &str) -> String {
    TomlStringBuilder::new(text).as_basic().to_toml_value()
}

/// A key, which is quoted only if it has to be.
pub fn key(name: &str) -> String {
    let key = TomlKeyBuilder::new(name);
    key.as_unquoted().unwrap_or(key.as_basic()).to_toml_key()
}
