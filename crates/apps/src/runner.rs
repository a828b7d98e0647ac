// SPDX-License-Identifier: MIT

//! Finding the panel, and running the applications on it until told to stop.

use crate::config::Config;
use crate::context::{Context, Failure};
use crate::faceplate::{any_change, Faceplate};
use crate::interlude::Turns;
use crate::options::Options;
use crate::roles::{PanelParts, Roles};
use crate::supervisor::keep_running;
use crate::{clock, lcdproc, mqtt, music, night, status};
use ccb_client::{Changes, Client, Error, Panel, PanelInfo};
use ccb_protocol::keys::KEYS;
use std::{convert::Infallible, future::Future, io::Write, rc::Rc, time::Duration};
use tokio::signal::unix::{signal, SignalKind};

pub async fn print_roles(options: &Options, config: &Config) -> Result<(), Failure> {
    let (client, mut panels) = (Client::connect(options.bus()).await?, Vec::new());
    for wanted in config.panels() {
        panels.push(parts_of(client.panel(wanted).await?).await?);
    }
    Ok(write!(std::io::stdout(), "{}", roles_of(panels, config))?)
}

pub async fn run(options: &Options, config: Config) -> Result<(), Failure> {
    let mut terminate = signal(SignalKind::terminate())?;
    let mut interrupt = signal(SignalKind::interrupt())?;
    let client = Client::connect(options.bus()).await?;
    tokio::select! {
        Err(failure) = serve(&client, options, &config) => return Err(failure),
        _ = terminate.recv() => {}
        _ = interrupt.recv() => {}
    }
    // The daemon would do this too, but only once we have ended.
    let _ = tokio::time::timeout(Duration::from_secs(2), release_settings(&client)).await;
    Ok(())
}

async fn release_settings(client: &Client) -> Result<(), Error> {
    for panel in client.panels().await? {
        panel.proxies.control.release("").await?;
    }
    Ok(())
}

async fn serve(client: &Client, options: &Options, config: &Config) -> Result<Infallible, Failure> {
    let mut panels = Vec::new();
    for wanted in config.panels() {
        panels.push(wait_for_panel(client, wanted).await?);
    }
    let mut changes = Vec::from_iter(panels.iter().map(Panel::profile_changes));
    let mut parts = next_parts(&panels, &mut changes, &[]).await?;
    loop {
        let roles = Rc::new(roles_of(parts.clone(), config));
        let context = Context {
            bus: options.bus(),
            panel: Faceplate {
                panels: panels.clone(),
                roles: roles.clone(),
            },
            roles,
            state_folder: options.state_folder(),
            taken_keys: Default::default(),
            is_ringing: Default::default(),
        };
        log!("running {}", config.turned_on().join(", "));
        parts = tokio::select! {
            never = run_applications(config, &context) => match never {},
            next = next_parts(&panels, &mut changes, &parts) => next?,
        };
        log!("the panel's profile has changed");
    }
}

async fn wait_for_panel(client: &Client, wanted: Option<&str>) -> Result<Panel, Failure> {
    let found = match Panel::find(client, wanted).await {
        Err(absence) if absence.is_absence() => {
            log!("waiting: {absence}");
            Panel::wait_for(client, wanted).await
        }
        found => found,
    };
    found.map_err(|error| match error {
        Error::SeveralPanels { .. } => {
            format!("{error}; write panel = \"NAME\" in the file").into()
        }
        error => error.into(),
    })
}

async fn parts_of(panel: PanelInfo) -> Result<PanelParts, Error> {
    let profile = panel.read_profile().await?;
    let mut names = panel.keys.map(|keys| keys.names).unwrap_or_default();
    Ok(PanelParts {
        profile,
        usable: panel.usable,
        input_keys: names.split_off(&(KEYS + 1)),
    })
}

/// Waits until every panel has a profile, and their parts differ from those `in_use`.
async fn next_parts(
    panels: &[Panel],
    changes: &mut [Changes],
    in_use: &[PanelParts],
) -> Result<Vec<PanelParts>, Error> {
    loop {
        let read = async {
            let mut all = Vec::new();
            for panel in panels {
                all.push(parts_of(panel.info().await?).await?);
            }
            Ok::<_, Error>(all)
        };
        match read.await {
            Ok(parts) if parts != in_use => return Ok(parts),
            Ok(_same) => {}
            Err(absence) if absence.is_absence() => {}
            // No change will announce that a slow daemon has caught up.
            Err(Error::NoAnswer) => continue,
            Err(Error::BusGone) => return Err(Error::BusGone),
            Err(error) => log!("waiting for a profile: {error}"),
        }
        any_change(changes).await?;
    }
}

fn roles_of(panels: Vec<PanelParts>, config: &Config) -> Roles {
    let (roles, unknown_names) = Roles::new(panels, &config.roles);
    for unknown in unknown_names {
        log!("{}", config.file.fault_at(unknown.offset, unknown.cause));
    }
    roles
}

/// They share one task, and borrow what they need.
async fn run_applications(config: &Config, context: &Context) -> Infallible {
    let (zone, music) = (&config.time_zone, config.music());
    let turns = &Turns::new(
        config
            .clock
            .as_ref()
            .map(clock::Settings::time_between_turns),
    );
    tokio::select! {
        never = if_on("clock", &config.clock, |it| clock::run(it, context, zone, turns)) => never,
        never = if_on("night", &config.night, |it| night::run(it, context, zone)) => never,
        never = if_on("status", &config.status, |it| status::run(it, context, turns)) => never,
        never = if_on("music", &music, |it| music::run(it, context)) => never,
        never = if_on("lcdproc", &config.lcdproc, |it| lcdproc::run(it, context, &config.file)) => never,
        never = if_on("mqtt", &config.mqtt, |it| mqtt::run(it, context)) => never,
    }
}

async fn if_on<'a, Settings, Run>(
    name: &str,
    section: &'a Option<Settings>,
    start: impl Fn(&'a Settings) -> Run,
) -> Infallible
where
    Run: Future<Output = Result<Infallible, Failure>>,
{
    match section {
        Some(settings) => keep_running(name, || Box::pin(start(settings))).await,
        None => std::future::pending().await,
    }
}
