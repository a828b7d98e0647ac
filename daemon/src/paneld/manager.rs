// SPDX-License-Identifier: MIT

//! Follows panels, profiles, clients and the bus as they come and go.

use crate::bus::{BusKind, Departures, Server};
use crate::config::Config;
use crate::device::{sysfs, GpioSection, Opened};
use crate::options::Options;
use crate::panel::{Ending, Policy, Running};
use crate::startup;
use crate::system::{inotify::FileWatch, uevents::Uevents, wait};
use std::{
    collections::{BTreeMap, BTreeSet},
    error::Error,
    future::pending,
    mem::take,
    path::{Path, PathBuf},
    sync::Arc,
    time::{Duration, Instant},
};
use tokio::signal::unix::{signal, SignalKind};

const MAX_PANELS: usize = 64;
/// An editor saves in several steps.
const PROFILE_SETTLING: Duration = Duration::from_millis(100);
const RECONNECT: Duration = Duration::from_millis(500);

#[derive(Clone, Copy, PartialEq)]
enum Origin {
    /// The command line or the configuration. The panel stays for as long as the daemon.
    Startup,
    /// The module, which gave it this number and this inode in sysfs.
    Module { number: u32, inode: u64 },
}

impl Origin {
    fn of(listed: &sysfs::Listed) -> Self {
        Self::Module {
            number: listed.number,
            inode: listed.inode,
        }
    }

    fn is(self, listed: &sysfs::Listed) -> bool {
        matches!(self, Self::Module { inode, .. } if inode == listed.inode)
    }
}

struct Served {
    running: Running,
    origin: Origin,
}

struct Manager {
    policy: Arc<Policy>,
    server: Server,
    /// By the N of `ccbN`.
    panels: BTreeMap<u32, Served>,
    /// The inodes of panels in sysfs that could not be opened, and have been logged.
    refused: BTreeSet<u64>,
    profile_folder: PathBuf,
    profile_watch: FileWatch,
}

pub async fn run(options: Options, config: Config) -> Result<(), Box<dyn Error>> {
    let mut terminate = signal(SignalKind::terminate())?;
    let mut interrupt = signal(SignalKind::interrupt())?;
    let simulates = !options.simulate.is_empty();
    // Listening starts before the first scan, so that no panel comes unseen in between.
    let uevents = if simulates {
        None
    } else {
        Some(Uevents::new()?)
    };
    let bus = if options.session {
        BusKind::Session
    } else {
        BusKind::System
    };
    let mut manager = Manager {
        policy: Arc::new(config.policy()),
        server: Server::new(bus),
        panels: BTreeMap::new(),
        refused: BTreeSet::new(),
        profile_folder: options.profiles,
        profile_watch: FileWatch::new()?,
    };
    if simulates {
        manager.add_simulated(&options.simulate).await?;
    } else {
        manager.scan().await;
        manager.add_gpio(&config.gpio).await?;
    }

    let mut departures = Some(manager.connect().await?);
    let mut reload_at = None;
    let mut reconnect_at = None;
    loop {
        tokio::select! {
            _ = terminate.recv() => break,
            _ = interrupt.recv() => break,
            () = devices_changed(uevents.as_ref()) => manager.scan().await,
            _ = manager.profile_watch.changed() => {
                reload_at.get_or_insert(Instant::now() + PROFILE_SETTLING);
            }
            () = wait::until(reload_at) => {
                reload_at = None;
                manager.reload_profiles().await;
            }
            departure = next_departure(departures.as_mut()) => match departure {
                Some(client) => manager.forget_clients(|other| other == client),
                None if bus == BusKind::Session => break,
                None => {
                    log!("the bus has gone; waiting for it");
                    manager.server.disconnect().await;
                    manager.forget_clients(|_| true);
                    departures = None;
                    reconnect_at = Some(Instant::now());
                }
            },
            () = wait::until(reconnect_at) => {
                departures = manager.connect().await.ok();
                reconnect_at = departures.is_none().then(|| Instant::now() + RECONNECT);
            }
        }
    }
    for served in take(&mut manager.panels).into_values() {
        manager.remove(served, Ending::Farewell).await;
    }
    Ok(())
}

/// Waits for a reason to look at sysfs again, or for ever.
async fn devices_changed(uevents: Option<&Uevents>) {
    match uevents {
        Some(uevents) => uevents.mention(sysfs::UEVENT_MARK).await,
        None => pending().await,
    }
}

/// [`Departures::next`], or a wait for ever while there is no bus.
async fn next_departure(departures: Option<&mut Departures>) -> Option<String> {
    match departures {
        Some(departures) => departures.next().await,
        None => pending().await,
    }
}

impl Manager {
    async fn connect(&self) -> Result<Departures, String> {
        let panels = self.panels.values().map(|served| served.running.panel());
        self.server.connect(panels).await
    }

    async fn add_simulated(&mut self, arguments: &[String]) -> Result<(), Box<dyn Error>> {
        for argument in arguments {
            let model = startup::simulate(argument, &self.profile_folder)?;
            self.add(model.opened, Origin::Startup, &model.profile_folder)
                .await?;
        }
        Ok(())
    }

    async fn add_gpio(&mut self, sections: &[GpioSection]) -> Result<(), Box<dyn Error>> {
        let folder = self.profile_folder.clone();
        for (number, section) in (1..).zip(sections) {
            let opened = startup::open_gpio(number, section, &folder)?;
            self.add(opened, Origin::Startup, &folder).await?;
        }
        Ok(())
    }

    async fn add_listed(&mut self, listed: &sysfs::Listed) -> Result<(), Box<dyn Error>> {
        let folder = self.profile_folder.clone();
        let opened = sysfs::open(&listed.folder)?;
        self.add(opened, Origin::of(listed), &folder).await
    }

    async fn add(
        &mut self,
        opened: Opened,
        origin: Origin,
        profile_folder: &Path,
    ) -> Result<(), Box<dyn Error>> {
        if self.panels.len() == MAX_PANELS {
            return Err(format!("there are more than {MAX_PANELS} panels").into());
        }
        let number = self.free_number(origin);
        let name = format!("ccb{number}");
        log!(
            "{name}: {} ({}), layout evidence: {}",
            opened.facts.label,
            opened.facts.backend,
            opened.facts.config.evidence().name()
        );
        self.profile_watch.watch_folder(profile_folder);
        let listener = self.server.listener(&name);
        let policy = self.policy.clone();
        let running = Running::start(name, opened, profile_folder, policy, listener).await?;
        self.server.add(running.panel()).await;
        self.panels.insert(number, Served { running, origin });
        Ok(())
    }

    /// A module's panel keeps its number if it can.
    fn free_number(&self, origin: Origin) -> u32 {
        let mut number = match origin {
            Origin::Startup => 0,
            Origin::Module { number, .. } => number,
        };
        while self.panels.contains_key(&number) {
            number += 1;
        }
        number
    }

    async fn remove(&self, served: Served, ending: Ending) {
        let panel = served.running.panel().clone();
        served.running.stop(ending).await;
        self.server.remove(&panel).await;
    }

    /// Brings the module's panels into line with sysfs.
    async fn scan(&mut self) {
        let present = sysfs::list();
        self.refused
            .retain(|&inode| present.iter().any(|listed| listed.inode == inode));
        self.remove_absent(&present).await;
        for listed in &present {
            if self.panels.values().any(|served| served.origin.is(listed)) {
                continue;
            }
            if let Err(error) = self.add_listed(listed).await {
                // udev may yet give us the permission, and then tells us.
                let is_first_refusal = self.refused.insert(listed.inode);
                if is_first_refusal {
                    log!("ccb{}: cannot use it yet: {error}", listed.number);
                }
            }
        }
    }

    /// The panels that stay look for their keys again.
    async fn remove_absent(&mut self, present: &[sysfs::Listed]) {
        for (number, served) in take(&mut self.panels) {
            let is_listed = present.iter().any(|listed| served.origin.is(listed));
            if is_listed || served.origin == Origin::Startup {
                served.running.rescan();
                self.panels.insert(number, served);
            } else {
                log!("{}: gone", served.running.panel().name());
                self.remove(served, Ending::DeviceGone).await;
            }
        }
    }

    async fn reload_profiles(&self) {
        for served in self.panels.values() {
            let panel = served.running.panel();
            // The folder may have just been made.
            self.profile_watch.watch_folder(panel.profile_folder());
            panel.reload_profile().await;
        }
    }

    fn forget_clients(&self, is_gone: impl Fn(&str) -> bool) {
        for served in self.panels.values() {
            served.running.panel().forget_clients(&is_gone);
        }
    }
}
