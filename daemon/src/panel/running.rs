// SPDX-License-Identifier: MIT

//! Starts and stops a panel's tasks.

use super::follower::Follower;
use super::handle::Panel;
use super::journal::Journal;
use super::news::Listener;
use super::policy::Policy;
use super::restoring::restore;
use super::scene::BASE;
use super::settings::{Keeper, SavedFile};
use super::state::State;
use super::writer::{Ending, Writer};
use crate::device::{Device, Opened};
use crate::system::threads::blocking;
use std::{io, path::Path, sync::Arc};
use tokio::{sync::oneshot, task::JoinSet};

/// The name under which the daemon itself draws.
const NO_CLIENT: &str = "";

pub struct Running {
    panel: Arc<Panel>,
    device: Arc<dyn Device>,
    device_tasks: JoinSet<()>,
    /// The writer and the follower.
    panel_tasks: JoinSet<()>,
    stop_writer: oneshot::Sender<Ending>,
}

impl Running {
    /// Adopts what the glass shows, finds the profile, restores the settings, and greets.
    pub async fn start(
        name: String,
        opened: Opened,
        profile_folder: &Path,
        state_folder: Option<&Path>,
        policy: Arc<Policy>,
        listener: Box<dyn Listener>,
    ) -> io::Result<Self> {
        let Opened {
            device,
            facts,
            faceplate,
            events,
            tasks: device_tasks,
        } = opened;
        let reader = device.clone();
        let (glass, status) =
            blocking(move || Ok((reader.framebuffer()?, reader.status()?))).await?;
        let journal = Journal::open(&facts);
        let state = State::new(facts.config.segments(), glass, status, journal.borrowed());
        let keeper = Keeper::new(state_folder.map(|folder| SavedFile::new(folder, &facts)));
        let panel = Arc::new(Panel::new(
            name,
            facts,
            faceplate,
            profile_folder,
            keeper,
            listener,
            state,
        ));
        panel.reload_profile().await;
        restore(&panel, &device).await?;
        // A lamp that kept its first brightness has not been written yet.
        device.rescan();
        greet(&panel, &policy);
        if policy.grabs_keys && panel.facts().has_keys {
            // With no client's grab, the writer takes the keys for the daemon.
            let _ = panel.ungrab(NO_CLIENT);
        }
        panel.wake_writer();

        let follower = Follower::new(panel.clone(), policy.key_timing);
        let writer = Writer::new(panel.clone(), device.clone(), policy, journal);
        let (stop_writer, stop) = oneshot::channel();
        let mut panel_tasks = JoinSet::new();
        panel_tasks.spawn(writer.run(stop));
        panel_tasks.spawn(follower.run(events));
        Ok(Self {
            panel,
            device,
            device_tasks,
            panel_tasks,
            stop_writer,
        })
    }

    pub fn panel(&self) -> &Arc<Panel> {
        &self.panel
    }

    /// See [`Device::rescan`].
    pub fn rescan(&self) {
        self.device.rescan();
    }

    /// Returns once the last news is out.
    pub async fn stop(mut self, ending: Ending) {
        // This ends the device's events, and with them the follower.
        self.device_tasks.shutdown().await;
        let _ = self.stop_writer.send(ending);
        self.panel_tasks.join_all().await;
    }
}

fn greet(panel: &Panel, policy: &Policy) {
    let chosen = panel.chosen();
    let Some(profile) = chosen.profile() else {
        return;
    };
    let base = panel.state().still();
    if let Some(greeting) = policy.greet(profile, base) {
        // Nobody waits for it, and the writer logs a failure.
        let _ = panel.edit(NO_CLIENT, BASE, &greeting);
    }
}
