// SPDX-License-Identifier: MIT

//! What a panel starts with, and what must be saved for it to start as it is now.

use super::level::Level;
use super::names::{Entries, Names};
use crate::device::{AsFound, Control, Controls};
use ccb_protocol::setting::Setting;
use std::collections::BTreeMap;

/// What the profile and the saved settings make of a newly probed chip.
#[derive(Default)]
pub struct Start {
    pub levels: BTreeMap<Control, Level>,
    /// Why some of the profile's settings are not among them.
    pub profile_faults: Vec<String>,
    /// The same, of the saved ones.
    pub saved_faults: Vec<String>,
}

impl Start {
    /// The device tree overrides the profile, and what is saved overrides both.
    pub fn new(names: Names<'_>, found: &AsFound, saved: &Entries) -> Self {
        let mut start = Self::default();
        if let Some(profile) = names.profile {
            start.profile_faults = start.add(names, &mut profile.settings());
        }
        let from_tree = &found.from_device_tree;
        start.levels.retain(|it, _| !from_tree.contains(it));
        let mut saved = saved.iter().map(|(name, text)| (&**name, &**text));
        start.saved_faults = start.add(names, &mut saved);
        start
    }

    /// Returns the faults.
    fn add(
        &mut self,
        names: Names<'_>,
        entries: &mut dyn Iterator<Item = (&str, &str)>,
    ) -> Vec<String> {
        let (mut levels, mut faults) = (Vec::new(), Vec::new());
        for (name, text) in entries {
            match names.parse(name, text) {
                // A name for some ports counts for more than `ports` itself.
                Ok((target, level)) if level.is_whole() => levels.insert(0, (target, level)),
                Ok(of_some_ports) => levels.push(of_some_ports),
                Err(why) => faults.push(why.to_string()),
            }
        }
        for (target, level) in levels {
            let sum = self.levels.entry(target.control()).or_default();
            *sum = sum.then(level);
        }
        faults
    }

    /// The value of every control for which that can be told.
    pub fn controls(&self, found: &AsFound) -> Controls {
        let mut controls = found.at_probe.clone();
        for (&control, level) in &self.levels {
            let value = controls.entry(control).or_default();
            *value = level.over(*value);
        }
        controls
    }
}

/// Left on by accident, each of these would make a sound panel look dead after a reboot.
fn is_passing(control: Control) -> bool {
    use Setting::{Blank, KeyScan, Sleep};
    matches!(control, Control::Chip(Blank | Sleep | KeyScan))
}

/// Brings `saved` up to date with `live`. What would start so anyway is not added, so that it still
/// follows the device tree and the profile.
pub fn snapshot(names: Names<'_>, found: &AsFound, live: &Controls, saved: &mut Entries) {
    for target in names.targets() {
        let now = target.show(live);
        let at_start = target.show(&Start::new(names, found, saved).controls(found));
        let is_worth_adding = now != at_start && !is_passing(target.control());
        if is_worth_adding || names.is_among(target, saved) {
            names.remove(target, saved);
            if let Some(text) = now {
                saved.insert(target.name().into(), text);
            }
        }
    }
}
