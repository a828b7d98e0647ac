// SPDX-License-Identifier: MIT

//! A folder of sysfs or debugfs.

use crate::settles;
use nix::errno::Errno;
use std::{
    fs::{self, File},
    io::{self, Write},
    path::{Path, PathBuf},
};

#[derive(Clone, Debug)]
pub struct Dir(pub PathBuf);

fn errno(error: io::Error) -> Errno {
    Errno::from_raw(error.raw_os_error().unwrap_or(0))
}

impl Dir {
    pub fn new(path: impl Into<PathBuf>) -> Self {
        Self(path.into())
    }

    pub fn join(&self, name: impl AsRef<Path>) -> Self {
        Self(self.0.join(name))
    }

    pub fn has(&self, name: &str) -> bool {
        self.0.join(name).exists()
    }

    /// The names that start with `prefix`, sorted.
    pub fn names(&self, prefix: &str) -> Vec<String> {
        let entries = fs::read_dir(&self.0).into_iter().flatten().flatten();
        let names = entries.filter_map(|entry| entry.file_name().into_string().ok());
        let mut names: Vec<_> = names.filter(|name| name.starts_with(prefix)).collect();
        names.sort();
        names
    }

    pub fn try_get(&self, name: &str) -> Result<String, Errno> {
        let text = fs::read_to_string(self.0.join(name)).map_err(errno)?;
        Ok(text.strip_suffix('\n').unwrap_or(&text).into())
    }

    #[track_caller]
    pub fn get(&self, name: &str) -> String {
        match self.try_get(name) {
            Ok(text) => text,
            Err(error) => panic!("cannot read {name} of {self:?}: {error}"),
        }
    }

    #[track_caller]
    pub fn number(&self, name: &str) -> u64 {
        self.get(name).parse().unwrap()
    }

    /// Makes exactly one `write` call.
    pub fn write(&self, name: &str, bytes: &[u8]) -> Result<(), Errno> {
        let file = File::options().write(true).open(self.0.join(name));
        let written = file.and_then(|mut file| file.write(bytes)).map_err(errno)?;
        assert_eq!(written, bytes.len(), "{name} took part of a write");
        Ok(())
    }

    /// Writes a line, as `echo` does.
    pub fn try_set(&self, name: &str, value: impl ToString) -> Result<(), Errno> {
        self.write(name, (value.to_string() + "\n").as_bytes())
    }

    #[track_caller]
    pub fn set(&self, name: &str, value: impl ToString) {
        let value = value.to_string();
        assert_eq!(self.try_set(name, &value), Ok(()), "{name} = {value}");
    }

    /// Waits until the file reads `value`.
    #[track_caller]
    pub fn settles(&self, name: &str, value: &str) {
        settles(|| self.get(name), value);
    }
}
