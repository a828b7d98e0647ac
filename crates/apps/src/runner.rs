// SPDX-License-Identifier: MIT

//! Finding the panel, and running the applications on it until told to stop.

use crate::config::Config;
use crate::context::{Context, Failure};
use crate::interlude::Turns;
use crate::options::Options;
use crate::roles::Roles;
use crate::supervisor::keep_running;
use crate::{clock, lcdproc, mpd, night, status};
use ccb_client::{Changes, Client, Error, Panel};
use ccb_profile::Profile;
use std::{convert::Infallible, future::Future, io::Write};
use tokio::signal::unix::{signal, SignalKind};

pub async fn print_roles(options: &Options, config: &Config) -> Result<(), Failure> {
    let client = Client::connect(options.bus()).await?;
    let panel = client.panel(config.panel.as_deref()).await?;
    let roles = roles_of(panel.read_profile().await?, config);
    Ok(write!(std::io::stdout(), "{roles}")?)
}

pub async fn run(options: &Options, config: Config) -> Result<(), Failure> {
    let mut terminate = signal(SignalKind::terminate())?;
    let mut interrupt = signal(SignalKind::interrupt())?;
    let dimmer = night::Dimmer::default();
    let outcome = tokio::select! {
        Err(failure) = serve(options, &config, &dimmer) => Err(failure),
        _ = terminate.recv() => Ok(()),
        _ = interrupt.recv() => Ok(()),
    };
    dimmer.restore_before_exit().await;
    outcome
}

async fn serve(
    options: &Options,
    config: &Config,
    dimmer: &night::Dimmer,
) -> Result<Infallible, Failure> {
    let client = Client::connect(options.bus()).await?;
    let panel = wait_for_panel(&client, config.panel.as_deref()).await?;
    let mut changes = panel.profile_changes();
    let mut profile = next_profile(&panel, &mut changes, None).await?;
    loop {
        let context = Context {
            panel: panel.clone(),
            roles: roles_of(profile, config),
            state_folder: options.state_folder(),
            taken_keys: Default::default(),
        };
        log!("running {}", config.turned_on().join(", "));
        profile = tokio::select! {
            never = run_applications(config, &context, dimmer) => match never {},
            next = next_profile(&panel, &mut changes, Some(context.roles.profile())) => next?,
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

/// Waits until the panel has a profile, and one that differs from `in_use`.
async fn next_profile(
    panel: &Panel,
    changes: &mut Changes,
    in_use: Option<&Profile>,
) -> Result<Profile, Error> {
    loop {
        match async { panel.info().await?.read_profile().await }.await {
            Ok(profile) if in_use != Some(&profile) => return Ok(profile),
            Ok(_same) => {}
            Err(absence) if absence.is_absence() => {}
            // No change will announce that a slow daemon has caught up.
            Err(Error::NoAnswer) => continue,
            Err(Error::BusGone) => return Err(Error::BusGone),
            Err(error) => log!("waiting for a profile: {error}"),
        }
        changes.next().await?;
    }
}

fn roles_of(profile: Profile, config: &Config) -> Roles {
    let (roles, unknown_names) = Roles::new(profile, &config.roles);
    for unknown in unknown_names {
        log!("{}", config.file.fault_at(unknown.offset, unknown.cause));
    }
    roles
}

/// They share one task, and borrow what they need.
async fn run_applications(
    config: &Config,
    context: &Context,
    dimmer: &night::Dimmer,
) -> Infallible {
    let zone = &config.time_zone;
    let turns = &Turns::new(
        config
            .clock
            .as_ref()
            .map(clock::Settings::time_between_turns),
    );
    tokio::select! {
        never = if_on("clock", &config.clock, |it| clock::run(it, context, zone, turns)) => never,
        never = if_on("night", &config.night, |it| night::run(it, context, zone, dimmer)) => never,
        never = if_on("status", &config.status, |it| status::run(it, context, turns)) => never,
        never = if_on("mpd", &config.mpd, |it| mpd::run(it, context)) => never,
        never = if_on("lcdproc", &config.lcdproc, |it| lcdproc::run(it, context, &config.file)) => never,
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
