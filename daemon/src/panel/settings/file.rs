// SPDX-License-Identifier: MIT

//! One panel's file of saved settings.

use super::format::{self, MAX_ENTRIES};
use super::names::Entries;
use crate::device::Facts;
use ccb_files::state_file::{Draft, Loaded, StateFile};
use std::{io, path::Path};

/// A [`StateFile`] in the format of saved settings.
#[derive(Clone)]
pub struct SavedFile(StateFile);

impl SavedFile {
    pub fn new(folder: &Path, facts: &Facts) -> Self {
        let name = format::file_name(&facts.label, &facts.place);
        Self(StateFile::new(folder, &name))
    }

    pub fn path(&self) -> &Path {
        self.0.path()
    }

    pub fn peek(&self) -> Entries {
        self.0.peek(format::parse)
    }

    pub fn load(&self) -> io::Result<Loaded<Entries>> {
        self.0.load(format::parse)
    }

    pub fn draft(&self, entries: &Entries) -> io::Result<Draft> {
        if entries.len() > MAX_ENTRIES {
            let why = format!("more than {MAX_ENTRIES} settings");
            return Err(self.0.error("write", why));
        }
        self.0.draft(&format::write(entries))
    }

    pub fn remove(&self) -> io::Result<()> {
        self.0.remove()
    }

    pub fn sync(&self) -> io::Result<()> {
        self.0.sync()
    }
}
