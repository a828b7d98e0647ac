// SPDX-License-Identifier: MIT

//! Finds panels, follows them as they come and go, and keeps them on the bus.

use crate::bus::{Departures, Link};
use crate::config::Config;
use crate::device::{gpio, simulated, sysfs, Opened};
use crate::panel::Panel;
use crate::writer::Writer;
use crate::{watch, Options};
use ccb_panel::{panel_number, profile_place, CLASS_FOLDER};
use ccb_protocol::{chips, config::Wiring};
use std::{
    collections::{BTreeMap, BTreeSet},
    error::Error,
    fs,
    os::unix::fs::MetadataExt,
    path::{Path, PathBuf},
    sync::Arc,
    time::{Duration, Instant},
};
use tokio::{
    signal::unix::{signal, SignalKind},
    sync::oneshot,
    task::JoinSet,
};

const MAX_PANELS: usize = 64;
/// An editor saves in several steps.
const PROFILE_SETTLING: Duration = Duration::from_millis(100);
const RECONNECT: Duration = Duration::from_millis(500);

struct Running {
    panel: Arc<Panel>,
    /// The inode of a module's panel in sysfs. A panel that was bound again has a new one.
    inode: Option<u64>,
    device_tasks: JoinSet<()>,
    tasks: JoinSet<()>,
    stop: oneshot::Sender<()>,
}

struct Manager {
    options: Options,
    config: Arc<Config>,
    link: Link,
    panels: BTreeMap<u32, Running>,
    /// Panels in sysfs that could not be opened, and have been logged.
    refused: BTreeSet<u64>,
    profiles: watch::Files,
}

pub async fn run(options: Options, config: Config) -> Result<(), Box<dyn Error>> {
    let mut terminate = signal(SignalKind::terminate())?;
    let mut interrupt = signal(SignalKind::interrupt())?;
    let devices = options
        .simulate
        .is_empty()
        .then(watch::Devices::new)
        .transpose()?;
    let mut manager = Manager {
        link: Link::new(options.session),
        options,
        config: Arc::new(config),
        panels: BTreeMap::new(),
        refused: BTreeSet::new(),
        profiles: watch::Files::new()?,
    };
    manager.open_first_panels().await?;
    let mut departures = Some(manager.connect().await?);
    let (mut reload_at, mut reconnect_at) = (None, None);
    loop {
        tokio::select! {
            _ = terminate.recv() => break,
            _ = interrupt.recv() => break,
            () = watch::devices_changed(devices.as_ref()) => manager.scan().await,
            _ = manager.profiles.changed() => {
                reload_at.get_or_insert(Instant::now() + PROFILE_SETTLING);
            }
            () = watch::until(reload_at) => {
                reload_at = None;
                manager.reload_profiles().await;
            }
            Some(client) = async { Some(departures.as_mut()?.next().await) } => match client {
                Some(client) => manager.forget_clients(|other| other == client),
                None if manager.options.session => break,
                None => {
                    log!("the bus has gone; waiting for it");
                    manager.link.disconnect().await;
                    manager.forget_clients(|_| true);
                    (departures, reconnect_at) = (None, Some(Instant::now()));
                }
            },
            () = watch::until(reconnect_at) => {
                departures = manager.connect().await.ok();
                reconnect_at = departures.is_none().then(|| Instant::now() + RECONNECT);
            }
        }
    }
    for running in std::mem::take(&mut manager.panels).into_values() {
        manager.remove(running, true).await;
    }
    Ok(())
}

impl Manager {
    async fn connect(&self) -> Result<Departures, String> {
        self.link
            .connect(self.panels.values().map(|running| &running.panel))
            .await
    }

    async fn open_first_panels(&mut self) -> Result<(), Box<dyn Error>> {
        let folder = self.options.profiles.clone();
        for panel in self.options.simulate.clone() {
            let (folder, label) = profile_place(&panel, &folder);
            if label != panel {
                // A missing file must not pass for the built-in profile of the same name.
                fs::metadata(&panel).map_err(|error| format!("{panel}: {error}"))?;
            }
            let config = match (ccb_profile::find(&folder, &label)?, chips::find(&panel)) {
                (Some(found), _) => found.profile.config(),
                (None, Some(chip)) => ccb_protocol::config::Config::new(chip, &Wiring::default())
                    .map_err(|error| format!("--simulate {panel}: {error}"))?,
                (None, None) => {
                    let names: Vec<_> = ccb_profile::BUILT_IN.iter().map(|known| known.0).collect();
                    let names = names.join(", ");
                    return Err(format!("{panel} is no profile or chip; try {names}").into());
                }
            };
            let (opened, faceplate) = simulated::open(label, config)?;
            self.add(opened, Some(faceplate), &folder, (0, None))
                .await?;
        }
        if self.options.simulate.is_empty() {
            self.scan().await;
            for (i, panel) in self.config.clone().gpio.iter().enumerate() {
                let found = ccb_profile::find(&folder, panel.label.as_deref().unwrap_or_default());
                // With a chip of its own, the panel can do without its profile.
                let found = if panel.chip.is_some() {
                    found
                        .inspect_err(|error| log!("{error}; its wiring is not used"))
                        .unwrap_or(None)
                } else {
                    found?
                };
                let opened = gpio::open(panel, found.as_ref().map(|found| &found.profile));
                let opened = opened.map_err(|why| format!("[[gpio]] number {}: {why}", i + 1))?;
                self.add(opened, None, &folder, (0, None)).await?;
            }
        }
        Ok(())
    }

    /// Serves a panel as `ccbN`, where N is the first free number from the given one.
    async fn add(
        &mut self,
        opened: Opened,
        faceplate: Option<simulated::Faceplate>,
        folder: &Path,
        (mut number, inode): (u32, Option<u64>),
    ) -> Result<(), Box<dyn Error>> {
        if self.panels.len() == MAX_PANELS {
            return Err(format!("there are more than {MAX_PANELS} panels").into());
        }
        while self.panels.contains_key(&number) {
            number += 1;
        }
        let Opened {
            device,
            facts,
            events,
            tasks: device_tasks,
        } = opened;
        let (name, evidence) = (format!("ccb{number}"), facts.config.evidence().name());
        log!(
            "{name}: {} ({}), layout evidence: {evidence}",
            facts.label,
            facts.backend
        );
        self.profiles.watch_folder(folder);
        let panel = Panel::new(name, device, facts, faceplate, folder.into(), &self.link).await?;
        let (stop, stopped) = oneshot::channel();
        let mut tasks = JoinSet::new();
        tasks.spawn(Writer::new(panel.clone(), self.config.clone()).run(stopped));
        tasks.spawn(panel.clone().follow(events, self.config.clone()));
        self.link.add(&panel).await;
        self.panels.insert(
            number,
            Running {
                panel,
                inode,
                device_tasks,
                tasks,
                stop,
            },
        );
        Ok(())
    }

    async fn remove(&self, mut running: Running, farewell: bool) {
        running.device_tasks.shutdown().await;
        match farewell {
            true => _ = running.stop.send(()),
            false => drop(running.stop),
        }
        running.tasks.join_all().await;
        self.link.remove(&running.panel).await;
    }

    async fn scan(&mut self) {
        let identify = |entry: fs::DirEntry| {
            let number = panel_number(entry.file_name().to_str()?)?;
            Some((
                number,
                (fs::metadata(entry.path()).ok()?.ino(), entry.path()),
            ))
        };
        let entries = fs::read_dir(CLASS_FOLDER).into_iter().flatten().flatten();
        let present: BTreeMap<u32, (u64, PathBuf)> = entries.filter_map(identify).collect();
        let is_present = |inode: u64| present.values().any(|panel| panel.0 == inode);

        self.refused.retain(|&inode| is_present(inode));
        for (number, running) in std::mem::take(&mut self.panels) {
            if running.inode.is_none_or(is_present) {
                running.panel.device.rescan();
                self.panels.insert(number, running);
            } else {
                log!("{}: gone", running.panel.name);
                self.remove(running, false).await;
            }
        }
        for (&number, &(inode, ref path)) in &present {
            if self
                .panels
                .values()
                .any(|running| running.inode == Some(inode))
            {
                continue;
            }
            let folder = self.options.profiles.clone();
            let added = match sysfs::open(path) {
                Ok(opened) => self.add(opened, None, &folder, (number, Some(inode))).await,
                Err(error) => Err(error.into()),
            };
            // udev may yet give us the permission, and then tells us.
            if let Some(error) = added.err().filter(|_| self.refused.insert(inode)) {
                log!("ccb{number}: cannot use it yet: {error}");
            }
        }
    }

    async fn reload_profiles(&self) {
        for Running { panel, .. } in self.panels.values() {
            self.profiles.watch_folder(&panel.profile_folder);
            panel.reload_profile().await;
        }
    }

    fn forget_clients(&self, gone: impl Fn(&str) -> bool) {
        for running in self.panels.values() {
            running.panel.forget_clients(&gone);
        }
    }
}
