// SPDX-License-Identifier: MIT

//! Gives a panel that has just appeared its profile's settings and its saved ones.

use super::handle::Panel;
use super::profile_choice::Chosen;
use super::settings::{Level, SavedFile, Start};
use crate::device::{Control, Controls, Device, Facts};
use crate::system::threads::blocking;
use ccb_protocol::{list::Mask, setting::Setting};
use std::{
    io::{self, ErrorKind},
    path::Path,
    sync::Arc,
};

/// For the first frame of a chip that the daemon drives. [`restore`] reports whatever is wrong.
pub fn first_controls(facts: &Facts, profile_folder: &Path, state: Option<&Path>) -> Controls {
    let chosen = Chosen::default().reloaded(profile_folder, &facts.label, &facts.config);
    let saved = state.map(|folder| SavedFile::new(folder, facts).peek());
    let names = chosen.names(facts);
    Start::new(names, &facts.as_found, &saved.unwrap_or_default()).controls(&facts.as_found)
}

/// Runs before the writer does, so that nothing is drawn at the wrong contrast.
pub(super) async fn restore(panel: &Panel, device: &Arc<dyn Device>) -> io::Result<()> {
    let (facts, chosen) = (panel.facts(), panel.chosen());
    // The keeper notes a failure, and the panel does without.
    let saved = panel.keeper().load().await.unwrap_or_default();
    panel.tell_summary().await;
    let start = Start::new(chosen.names(facts), &facts.as_found, &saved);
    for fault in &start.profile_faults {
        log!(
            "{}: a setting of the profile is not used: {fault}",
            panel.name()
        );
    }
    let live = panel.status().controls;
    for (control, level) in start.levels {
        let old = live.get(&control).copied().unwrap_or(0);
        let new = level.over(old);
        if new == old || facts.as_found.written.contains(&control) {
            continue;
        }
        let device = device.clone();
        match blocking(move || write(&*device, control, old, level)).await {
            Ok(()) => {}
            // udev opens the attributes to us one by one. The manager tries again when it is done.
            Err(error) if error.kind() == ErrorKind::PermissionDenied => return Err(error),
            Err(error) => {
                let (name, value) = (control.name(), control.show(new));
                let trouble = format!("cannot start with {name} {value}: {error}");
                panel.keeper().note_trouble(trouble);
            }
        }
    }
    let device = device.clone();
    let status = blocking(move || device.status()).await?;
    panel.state().replace_status(status);
    panel.tell_summary().await;
    Ok(())
}

/// A port that a GPIO consumer holds does not keep the others from their levels.
fn write(device: &dyn Device, control: Control, old: u32, level: Level) -> io::Result<()> {
    let outcome = level.write(device, control);
    let is_held = matches!(&outcome, Err(error) if error.kind() == ErrorKind::ResourceBusy);
    if is_held && control == Control::Chip(Setting::Ports) {
        let new = level.over(old);
        for port in Mask(old ^ new).iter() {
            let _ = Level::within(Mask::only(port).0, new).write(device, control);
        }
    }
    outcome
}
