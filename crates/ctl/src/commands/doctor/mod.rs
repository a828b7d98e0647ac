// SPDX-License-Identifier: MIT

//! `doctor`: what is wrong, and what to do about it.

mod glass;
mod kernel;
mod keys;
mod no_module;
mod panel;
mod report;
mod sections;
mod setup;
mod troubles;
mod wire;
mod wiring;

use crate::{cover::with_cover, failure::Result, globals::Globals, pause::pause};
use ccb_client::{Error, Panel, PanelInfo};
use report::{manual, Report};
use setup::Setup;
use std::{path::Path, time::Duration};

const LAMP_TIME: Duration = Duration::from_secs(3);

#[derive(clap::Args)]
pub struct Options {
    /// Also light every segment for three seconds
    #[arg(long)]
    lamp_test: bool,
}

pub async fn run(globals: &Globals, options: Options) -> Result {
    let mut report = Report::default();
    let listed = list_panels(globals).await;
    let setup = Setup::find(globals, &listed).await;
    check_kernel_and_daemon(&listed, &setup, &mut report);

    let mut panels = listed.unwrap_or_default();
    if let Some(wanted) = &globals.panel {
        panels.retain(|panel| panel.is_named(wanted));
        if panels.is_empty() {
            let what = format!("there is no panel {wanted}");
            let advice = format!("{} shows those there are.", setup.ccbctl("list"));
            report.problem("panel", what, &advice);
        }
    }
    for panel in &panels {
        panel::check(panel, &setup, &mut report).await?;
        glass::check(&globals.connect().await?, panel, &setup, &mut report).await?;
    }
    report.print(globals.json)?;

    if options.lamp_test {
        for panel in &panels {
            lamp_test(globals, panel).await?;
        }
    }
    match report.problem_count() {
        0 => Ok(()),
        1 => Err("found a problem".into()),
        count => Err(format!("found {count} problems").into()),
    }
}

async fn list_panels(globals: &Globals) -> ccb_client::Result<Vec<PanelInfo>> {
    globals.connect().await?.panels().await
}

fn check_kernel_and_daemon(
    listed: &ccb_client::Result<Vec<PanelInfo>>,
    setup: &Setup,
    report: &mut Report,
) {
    let panels = listed.as_deref().unwrap_or_default();
    let from_module = panels.iter().filter(|panel| panel.backend == "module");
    let served_from_module = from_module.count();
    // A daemon that simulates serves nothing else.
    let simulates = panels.iter().any(|panel| panel.backend == "simulated");
    let gpio_sections = if simulates {
        0
    } else {
        sections::count(&setup.config_file)
    };
    // A daemon that drives the lines itself needs nothing of the kernel.
    let expects_no_other = panels.is_empty() && gpio_sections == 0;
    let needs_module = !setup.session && (expects_no_other || served_from_module > 0);
    let mut in_module = 0;
    if needs_module {
        in_module = kernel::check(Path::new("/"), &setup.config_file, report);
    }

    if let Err(error) = listed {
        explain_no_listing(error, setup.session, report);
    } else if served_from_module < in_module {
        report.problem(
            "permission",
            "ccb-paneld cannot open every panel of the module",
            "Install 70-ccb-panel.rules, then run: sudo udevadm trigger -c add -s auxdisplay -s input",
        );
    } else {
        report.ok("daemon", "ccb-paneld is running");
    }
    if listed.is_ok() {
        sections::check(gpio_sections, panels, setup, report);
        if expects_no_other {
            explain_no_panel(setup, report);
        }
        troubles::check(setup, simulates, report);
    } else {
        sections::check_pins(&setup.config_file, report);
    }
    if !ccb_wait::is_clock_set() {
        let advice = "Connect the network, or run: sudo timedatectl set-time 'YYYY-MM-DD HH:MM'";
        let what = "the system's clock is not set, so the time reads --:-- and the night waits";
        report.note("clock", what, advice);
    }
}

fn explain_no_panel(setup: &Setup, report: &mut Report) {
    let first_step = if setup.session {
        "For a simulated one, start it with --session --simulate PANEL. For a real one, load the \
        module and an overlay"
    } else {
        "Correct any problem above"
    };
    let advice = format!(
        "{first_step}, or add a [[gpio]] section to {} ({}). If it cannot use a \
        panel, {} says why.",
        setup.config_file,
        manual("install"),
        setup.log()
    );
    report.problem("panel", "ccb-paneld has no panel", &advice);
}

fn explain_no_listing(error: &Error, session: bool, report: &mut Report) {
    let how_to_start = if session {
        "Start ccb-paneld --session --simulate PANEL."
    } else {
        "Run: sudo systemctl start ccb-paneld. If it stops again, journalctl -u ccb-paneld says why."
    };
    let how_to_get_a_bus = if session {
        "Run ccb-paneld --session and ccbctl --session in one shell of dbus-run-session."
    } else {
        "Install and start dbus."
    };
    match error {
        Error::NoBus { .. } => report.problem("bus", error.to_string(), how_to_get_a_bus),
        Error::NoDaemon => report.problem("daemon", "ccb-paneld is not running", how_to_start),
        Error::Denied => report.problem(
            "permission",
            "you may not use the daemon",
            "Run: sudo adduser $USER ccb-panel. Then log in again.",
        ),
        _ => report.problem("daemon", error.to_string(), how_to_start),
    }
}

async fn lamp_test(globals: &Globals, info: &PanelInfo) -> Result {
    let name = &info.name;
    eprintln!(
        "Every segment of {name} should be lit now. If none is, see {}.",
        manual("wiring")
    );
    let panel = Panel::find(&globals.connect().await?, Some(name)).await?;
    with_cover(&panel, async |cover| {
        cover.light(info.usable).await?;
        Ok(pause(LAMP_TIME).await?)
    })
    .await
}
