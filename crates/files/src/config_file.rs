// SPDX-License-Identifier: MIT

//! Reading a program's configuration: TOML with a format version, whose faults are named by line.

use crate::{encoding::decode, error::line_after, read::read_file, toml_text};
use ccb_protocol::list::Quoted;
use serde::{de::DeserializeOwned, Deserialize};
use std::{fmt, io::ErrorKind, path::Path};

const MAX_FILE_BYTES: usize = 64 * 1024;
/// What a web page or a word processor puts for a space or a quote.
const LOOKALIKES: [char; 5] = ['\u{a0}', '‘', '’', '“', '”'];

/// A configuration's text, and where it came from.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct ConfigFile {
    name: String,
    text: String,
    may_hold_secrets: bool,
}

impl ConfigFile {
    /// Reads `given`, or else `default`, which is empty if it does not exist.
    pub fn read(given: Option<&Path>, default: &str) -> Result<Self, String> {
        let path = given.unwrap_or(Path::new(default));
        let name = path.display().to_string();
        match read_file(path, MAX_FILE_BYTES) {
            Ok(bytes) => Self::new(&name, &bytes),
            Err(error) if given.is_none() && error.kind() == ErrorKind::NotFound => {
                Self::new(&name, b"")
            }
            Err(error) => Err(format!("{name}: {error}")),
        }
    }

    /// Takes the bytes of the file `name`, in any encoding that editors save.
    pub fn new(name: &str, bytes: &[u8]) -> Result<Self, String> {
        Ok(Self {
            name: name.into(),
            text: decode(name, bytes).map_err(|error| error.to_string())?,
            may_hold_secrets: false,
        })
    }

    /// Keeps the file's lines out of its errors.
    pub fn with_secrets(mut self) -> Self {
        self.may_hold_secrets = true;
        self
    }

    /// The decoded text.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// The file's name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Refuses a file whose `format`, if it has one, is another.
    pub fn parse<T: DeserializeOwned>(&self, format: u32) -> Result<T, String> {
        #[derive(Deserialize)]
        struct Version {
            format: Option<u32>,
        }

        match self.deserialize::<Version>()?.format {
            Some(other) if other != format => Err(format!(
                "{}: this release reads format {format}, not {other}",
                self.name
            )),
            _ => self.deserialize(),
        }
    }

    fn deserialize<T: DeserializeOwned>(&self) -> Result<T, String> {
        toml_text::parse(&self.text).map_err(|fault| {
            let mut cause = fault.cause.replace('\n', "; ");
            for number in ["u8", "u16", "u32", "u64", "usize"] {
                cause = cause.replace(&format!("expected {number}"), "expected a whole number");
            }
            self.fault_at(fault.offset, cause)
        })
    }

    /// Names the file and the line that holds the byte at `offset`.
    pub fn fault_at(&self, offset: usize, cause: impl fmt::Display) -> String {
        let before = self.text.get(..offset).unwrap_or_default();
        let number = line_after(before.as_bytes());
        let fault = format!("{}:{number}: {cause}", self.name);
        let line = self.text.lines().nth(number - 1).unwrap_or_default();
        if !self.may_hold_secrets {
            // Quoting shows up a character that looks like another, such as a no-break space.
            format!("{fault}, in {}", Quoted(line))
        } else if line.contains(LOOKALIKES) {
            format!("{fault}; the line has a no-break space or a curly quote")
        } else {
            fault
        }
    }
}
