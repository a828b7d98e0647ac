// SPDX-License-Identifier: MIT

//! Follows panels, profiles, clients and the bus as they come and go.

use crate::bus::{BusKind, Daemon1, Departures, Server};
use crate::config::Config;
use crate::device::{sysfs, Facts, Opened};
use crate::device_watch::DeviceWatch;
use crate::gpio_panel::GpioPanel;
use crate::options::Options;
use crate::panel::{first_controls, Chosen, Ending, Policy, Running};
use crate::parts::Parts;
use crate::startup::{self, Places};
use crate::system::inotify::FileWatch;
use ccb_files::QuietLog;
use ccb_lines::GpioSection;
use std::{
    collections::BTreeMap,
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
    /// The command line. The panel stays for as long as the daemon.
    Simulation,
    /// A `[[gpio]]` section, for which this number is kept.
    Gpio { number: u32 },
    /// The module, which gave it this number and this inode in sysfs.
    Module { number: u32, inode: u64 },
}

impl Origin {
    fn of(listed: &ccb_sysfs::Listed) -> Self {
        Self::Module {
            number: listed.number,
            inode: listed.inode,
        }
    }

    fn is(self, listed: &ccb_sysfs::Listed) -> bool {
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
    /// One for each section, whether it is among `panels` or waits.
    gpio: Vec<GpioPanel>,
    /// For each panel in sysfs that could not be opened, by its inode.
    refused: BTreeMap<u64, QuietLog>,
    profile_folder: PathBuf,
    profile_watch: FileWatch,
    state_folder: Option<PathBuf>,
    runtime_folder: Option<PathBuf>,
    parts: Parts,
}

pub async fn run(options: Options, config: Config) -> Result<(), Box<dyn Error>> {
    let mut terminate = signal(SignalKind::terminate())?;
    let mut interrupt = signal(SignalKind::interrupt())?;
    let simulates = !options.simulate.is_empty();
    // Listening starts before the first scan, so that no panel comes unseen in between.
    let parts = config.parts();
    let devices = if simulates && parts.is_empty() {
        None
    } else {
        Some(watch_devices(&config, &parts)?)
    };
    let bus = if options.session {
        BusKind::Session
    } else {
        BusKind::System
    };
    let config_file = options
        .config
        .clone()
        .unwrap_or(ccb_api::names::CONFIG_FILE.into());
    let mut manager = Manager {
        policy: Arc::new(config.policy()),
        server: Server::new(bus, Daemon1 { config_file }),
        panels: BTreeMap::new(),
        gpio: Vec::new(),
        refused: BTreeMap::new(),
        state_folder: ccb_files::state_folder(
            "ccb-panel",
            options.state.as_deref(),
            options.session,
        ),
        runtime_folder: options.runtime_folder(),
        parts,
        profile_folder: options.profiles,
        profile_watch: FileWatch::new()?,
    };
    if simulates {
        manager.add_simulated(&options.simulate).await?;
    } else {
        manager.scan_module().await;
        manager.add_gpio(&config.gpio).await?;
    }

    manager.parts.report_unused();
    let mut departures = Some(manager.connect().await?);
    let mut reload_at = None;
    let mut reconnect_at = None;
    loop {
        tokio::select! {
            _ = terminate.recv() => break,
            _ = interrupt.recv() => break,
            () = devices_changed(devices.as_ref()) => {
                if !simulates {
                    manager.scan_module().await;
                    manager.scan_gpio().await;
                }
                manager.scan_parts();
            }
            _ = manager.profile_watch.changed() => {
                reload_at.get_or_insert(Instant::now() + PROFILE_SETTLING);
            }
            () = ccb_wait::until(reload_at) => {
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
            () = ccb_wait::until(reconnect_at) => {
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

fn watch_devices(config: &Config, parts: &Parts) -> std::io::Result<DeviceWatch> {
    let mut devices = DeviceWatch::new()?;
    if !config.gpio.is_empty() {
        devices.include_gpio()?;
    }
    if !parts.is_empty() {
        devices.include_parts();
    }
    Ok(devices)
}

/// [`DeviceWatch::changed`], or a wait for ever.
async fn devices_changed(devices: Option<&DeviceWatch>) {
    match devices {
        Some(devices) => devices.changed().await,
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

fn join_parts(
    parts: &mut Parts,
    name: &str,
    opened: Opened,
    profiles: &Path,
) -> std::io::Result<Opened> {
    if parts.is_empty() {
        return Ok(opened);
    }
    let chosen = Chosen::default().reloaded(profiles, &opened.facts.label, &opened.facts.config);
    let keys = chosen.profile().filter(|_| opened.facts.has_keys);
    let names = keys.iter().flat_map(|it| it.keys()).map(|key| &*key.name);
    parts.join(name, opened, &Vec::from_iter(names))
}

fn too_many_panels() -> Box<dyn Error> {
    format!("there are more than {MAX_PANELS} panels").into()
}

impl Manager {
    async fn connect(&self) -> Result<Departures, String> {
        let panels = self.panels.values().map(|served| served.running.panel());
        self.server.connect(panels).await
    }

    async fn add_simulated(&mut self, arguments: &[String]) -> Result<(), Box<dyn Error>> {
        let mut places = Places::of("simulated");
        for argument in arguments {
            let state = self.state_folder.as_deref();
            let model = startup::simulate(argument, &self.profile_folder, state, &mut places)?;
            self.add(model.opened, Origin::Simulation, &model.profile_folder)
                .await?;
        }
        Ok(())
    }

    /// A fault in any section stops the start. What is merely absent does not.
    async fn add_gpio(&mut self, sections: &[GpioSection]) -> Result<(), Box<dyn Error>> {
        if self.panels.len() + sections.len() > MAX_PANELS {
            return Err(too_many_panels());
        }
        let mut places = Places::of("gpio");
        for (position, section) in (1..).zip(sections) {
            let title = format!("[[gpio]] number {position}");
            let plan = startup::plan_gpio(&title, section, &self.profile_folder)?;
            let number = self.free_number_from(0);
            let place = places.next_for(plan.label());
            self.gpio.push(GpioPanel::new(number, title, place, plan));
        }
        for index in 0..self.gpio.len() {
            self.open_gpio(index).await?;
        }
        Ok(())
    }

    async fn open_gpio(&mut self, index: usize) -> Result<(), Box<dyn Error>> {
        let state = self.state_folder.as_deref();
        let first = |facts: &Facts| first_controls(facts, &self.profile_folder, state);
        let (before, from_here) = self.gpio.split_at_mut(index);
        let (panel, after) = from_here.split_at_mut(1);
        let others = before.iter().chain(&*after);
        let others = Vec::from_iter(others.filter_map(|it| it.attachment.as_ref()));
        let Some(opened) = panel[0].open_if_possible(&first, &others)? else {
            return Ok(());
        };
        let (number, folder) = (self.gpio[index].number, self.profile_folder.clone());
        let added = self.add(opened, Origin::Gpio { number }, &folder).await;
        if added.is_err() {
            self.gpio[index].close().await;
        }
        added
    }

    /// Brings the `[[gpio]]` panels into line with the controllers. A fault leaves the others be.
    async fn scan_gpio(&mut self) {
        for index in 0..self.gpio.len() {
            if self.gpio[index].has_lost_a_controller() {
                if let Some(served) = self.panels.remove(&self.gpio[index].number) {
                    self.remove_gone(served).await;
                }
                self.gpio[index].close().await;
            }
        }
        // Only now, so that none shares the lines of a panel that is about to go.
        for index in 0..self.gpio.len() {
            if let Err(fault) = self.open_gpio(index).await {
                self.gpio[index].trouble.report(fault.to_string());
            }
        }
    }

    async fn add_listed(&mut self, listed: &ccb_sysfs::Listed) -> Result<(), Box<dyn Error>> {
        let folder = self.profile_folder.clone();
        // A rebind gives the panel another inode, and a fresh start.
        let journal = self.runtime_folder.as_ref();
        let journal = journal.map(|it| it.join(format!("borrowed-{}", listed.inode)));
        let opened = sysfs::open(&listed.folder, journal)?;
        self.add(opened, Origin::of(listed), &folder).await
    }

    async fn add(
        &mut self,
        opened: Opened,
        origin: Origin,
        profile_folder: &Path,
    ) -> Result<(), Box<dyn Error>> {
        if self.panels.len() == MAX_PANELS {
            return Err(too_many_panels());
        }
        let number = self.number_for(origin);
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
        let started = async {
            let opened = join_parts(&mut self.parts, &name, opened, profile_folder)?;
            let state = self.state_folder.as_deref();
            Running::start(
                name.clone(),
                opened,
                profile_folder,
                state,
                policy,
                listener,
            )
            .await
        };
        let running = started.await.inspect_err(|_| self.parts.leave(&name))?;
        self.server.add(running.panel()).await;
        self.panels.insert(number, Served { running, origin });
        Ok(())
    }

    /// A module's panel keeps its number if it can.
    fn number_for(&self, origin: Origin) -> u32 {
        match origin {
            Origin::Simulation => self.free_number_from(0),
            Origin::Gpio { number } => number,
            Origin::Module { number, .. } => self.free_number_from(number),
        }
    }

    fn free_number_from(&self, mut number: u32) -> u32 {
        let is_kept = |number| self.gpio.iter().any(|panel| panel.number == number);
        while self.panels.contains_key(&number) || is_kept(number) {
            number += 1;
        }
        number
    }

    async fn remove_gone(&mut self, served: Served) {
        log!("{}: gone", served.running.panel().name());
        self.remove(served, Ending::DeviceGone).await;
    }

    async fn remove(&mut self, served: Served, ending: Ending) {
        let panel = served.running.panel().clone();
        served.running.stop(ending).await;
        self.server.remove(&panel).await;
        self.parts.leave(panel.name());
    }

    /// Brings the module's panels into line with sysfs.
    async fn scan_module(&mut self) {
        let present = ccb_sysfs::list();
        self.refused
            .retain(|&inode, _| present.iter().any(|listed| listed.inode == inode));
        self.remove_absent(&present).await;
        for listed in &present {
            if self.panels.values().any(|served| served.origin.is(listed)) {
                continue;
            }
            if let Err(error) = self.add_listed(listed).await {
                // udev may yet give us the permission, and then tells us.
                let log = self.refused.entry(listed.inode).or_default();
                log.write(format!("ccb{}: cannot use it yet: {error}", listed.number));
            }
        }
    }

    async fn remove_absent(&mut self, present: &[ccb_sysfs::Listed]) {
        for (number, served) in take(&mut self.panels) {
            let is_listed = present.iter().any(|listed| served.origin.is(listed));
            if is_listed || !matches!(served.origin, Origin::Module { .. }) {
                self.panels.insert(number, served);
            } else {
                self.remove_gone(served).await;
            }
        }
    }

    /// Has the panels look for their keys, input devices and lamps again.
    fn scan_parts(&self) {
        self.panels.values().for_each(|it| it.running.rescan());
        self.parts.report_unused();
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
