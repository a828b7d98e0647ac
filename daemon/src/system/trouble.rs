// SPDX-License-Identifier: MIT

//! Faults that the daemon carries on with. Each is logged once, and listed for `ccbctl doctor` while
//! it lasts.

use super::threads::lock;
use std::{
    collections::BTreeMap,
    sync::{
        atomic::{AtomicUsize, Ordering::Relaxed},
        Mutex,
    },
};

/// The kind and the text of each, by its slot.
static LASTING: Mutex<BTreeMap<usize, (&str, String)>> = Mutex::new(BTreeMap::new());

/// A slot for one fault. Dropping it ends the fault.
pub struct Trouble {
    slot: usize,
    kind: &'static str,
}

impl Trouble {
    /// `docs/dbus.md` lists the kinds.
    pub fn of_kind(kind: &'static str) -> Self {
        static SLOTS: AtomicUsize = AtomicUsize::new(0);
        let slot = SLOTS.fetch_add(1, Relaxed);
        Self { slot, kind }
    }

    /// One that lasts for as long as it is kept.
    pub fn reported(kind: &'static str, what: String) -> Self {
        let trouble = Self::of_kind(kind);
        trouble.report(what);
        trouble
    }

    pub fn report(&self, what: String) {
        let old = lock(&LASTING).insert(self.slot, (self.kind, what.clone()));
        if old.is_none_or(|(_, old)| old != what) {
            log!("{what}");
        }
    }

    pub fn clear(&self) {
        lock(&LASTING).remove(&self.slot);
    }

    pub fn list() -> Vec<(&'static str, String)> {
        lock(&LASTING).values().cloned().collect()
    }
}

impl Drop for Trouble {
    fn drop(&mut self) {
        self.clear();
    }
}
