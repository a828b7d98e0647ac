// SPDX-License-Identifier: MIT

//! What one panel knows of its saved settings, and whose turn it is to change them.

use super::file::SavedFile;
use super::names::{Entries, Names, Target};
use super::start::Start;
use crate::device::{AsFound, Controls};
use crate::panel::error::{Error, Result};
use crate::system::threads::{blocking, lock};
use std::{mem::replace, sync::Mutex};
use tokio::sync::{Mutex as Turn, MutexGuard, Semaphore};

/// Calls that may wait for their turn to save or forget.
const MAX_CALLS: usize = 64;

/// What clients can read, besides the controls themselves.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Summary {
    /// The value of each named port. It is empty for a mixture of ports that has no name.
    pub port_values: Entries,
    pub saved: Entries,
    /// Empty if nothing is wrong.
    pub saved_error: String,
    pub held: Vec<HeldSetting>,
}

/// A setting that has a borrowed value.
#[derive(Clone, Debug, PartialEq)]
pub struct HeldSetting {
    pub name: String,
    /// Empty for the daemon, which holds a lamp out.
    pub client: String,
    /// What it goes back to. It is empty for a mixture of ports that has no name.
    pub own_value: String,
}

#[derive(Default)]
struct Known {
    saved: Entries,
    /// Of the file, or of writing its values to the chip.
    troubles: Vec<String>,
    told: Summary,
}

pub struct Keeper {
    file: Option<SavedFile>,
    known: Mutex<Known>,
    calls: Semaphore,
    turn: Turn<()>,
}

impl Keeper {
    pub fn new(file: Option<SavedFile>) -> Self {
        Self {
            file,
            known: Mutex::default(),
            calls: Semaphore::new(MAX_CALLS),
            turn: Turn::new(()),
        }
    }

    pub fn file(&self) -> Result<&SavedFile> {
        let why = "there is no folder for saved settings; start ccb-paneld with --state FOLDER";
        self.file.as_ref().ok_or(Error::SaveFailed(why.into()))
    }

    pub async fn turn(&self) -> Result<MutexGuard<'_, ()>> {
        let Ok(_waiting) = self.calls.try_acquire() else {
            let why = format!("{MAX_CALLS} calls are waiting to save or forget");
            return Err(Error::LimitExceeded(why));
        };
        Ok(self.turn.lock().await)
    }

    /// Reads the file afresh, since it may have been edited or damaged meanwhile.
    pub async fn load(&self) -> Result<Entries> {
        let file = self.file()?.clone();
        let loaded = blocking(move || file.load()).await;
        let mut known = lock(&self.known);
        match loaded {
            Ok(loaded) => {
                known.saved = loaded.entries.clone();
                known.troubles = loaded.notice.into_iter().collect();
                Ok(loaded.entries)
            }
            Err(error) => {
                known.saved = Entries::new();
                known.troubles = vec![error.to_string()];
                Err(Error::save_failed(error))
            }
        }
    }

    pub fn note_saved(&self, saved: Entries) {
        lock(&self.known).saved = saved;
    }

    pub fn note_trouble(&self, trouble: String) {
        lock(&self.known).troubles.push(trouble);
    }

    pub fn summary(&self, names: Names<'_>, found: &AsFound, live: &Controls) -> Summary {
        let known = lock(&self.known);
        let mut errors = known.troubles.clone();
        if let Some(file) = &self.file {
            for fault in Start::new(names, found, &known.saved).saved_faults {
                errors.push(format!("{}: not used: {fault}", file.path().display()));
            }
        }
        let mut port_values = Entries::new();
        for port in names.ports().map(Target::Port) {
            port_values.insert(port.name().into(), port.show(live).unwrap_or_default());
        }
        Summary {
            port_values,
            saved: known.saved.clone(),
            saved_error: errors.join("; "),
            held: Vec::new(),
        }
    }

    /// Returns what clients were told before.
    pub fn note_told(&self, summary: Summary) -> Summary {
        replace(&mut lock(&self.known).told, summary)
    }
}
