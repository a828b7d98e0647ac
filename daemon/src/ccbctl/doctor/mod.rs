// SPDX-License-Identifier: MIT

//! `doctor`: what is wrong, and what to do about it.

mod kernel;
mod keys;
mod wiring;

use crate::client::{Client, Failure, Panel};
use crate::{cli, cover::with_cover, settings::settings, Result};
use ccb_panel::{DISPLAY, PROFILE_FOLDER, TEXT};
use ccb_profile::name::printable;
use serde::Serialize;
use std::{path::Path, time::Duration};

const LAMP_TIME: Duration = Duration::from_secs(3);

#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[serde(rename_all = "lowercase")]
enum Level {
    Ok,
    Note,
    Problem,
}

#[derive(Debug, Serialize)]
struct Finding {
    level: Level,
    /// A fixed word for scripts.
    check: &'static str,
    what: String,
    advice: String,
}

#[derive(Default)]
struct Report(Vec<Finding>);

impl Report {
    fn add(&mut self, level: Level, check: &'static str, what: impl Into<String>, advice: &str) {
        self.0.push(Finding {
            level,
            check,
            what: what.into(),
            advice: advice.into(),
        });
    }

    fn ok(&mut self, check: &'static str, what: impl Into<String>) {
        self.add(Level::Ok, check, what, "");
    }

    fn problem(&mut self, check: &'static str, what: impl Into<String>, advice: &str) {
        self.add(Level::Problem, check, what, advice);
    }

    fn daemon(&mut self, failure: &Failure, session: bool) {
        let start = match session {
            true => "Start ccb-paneld --session --simulate PANEL.",
            false => "Run: sudo systemctl start ccb-paneld. If it stops again, journalctl -u ccb-paneld says why.",
        };
        match failure {
            Failure::NoBus(..) => {
                self.problem("bus", failure.to_string(), "Install and start dbus.")
            }
            Failure::NoDaemon => self.problem("daemon", "ccb-paneld is not running", start),
            Failure::Denied => self.problem(
                "permission",
                "you may not use the daemon",
                "Run: sudo adduser $USER ccb-panel. Then log in again.",
            ),
            Failure::Other(why) => self.problem("daemon", why, start),
        }
    }

    fn panel(&mut self, panel: &Panel) -> Result {
        let (name, label) = (panel.name(), panel.label());
        let chip: String = panel.get(DISPLAY, "Chip")?;
        self.ok("panel", format!("{name} is an {chip} labelled {label}"));

        let evidence: String = panel.get(DISPLAY, "LayoutEvidence")?;
        if matches!(evidence.as_str(), "assumed" | "inferred") {
            let advice =
                "A wrong layout can harm the glass, by turning its pins into ports or key \
                rows. If it stays dark or is garbled, take the power off, check the layout against \
                the datasheet's figure, and correct it with a frame-layout (docs/chips.md).";
            self.add(
                Level::Note,
                "layout",
                format!("{name}: the wire layout is only {evidence}"),
                advice,
            );
        }
        match (
            panel.get::<String>(TEXT, "Profile")?,
            panel.get::<String>(TEXT, "ProfileError")?,
        ) {
            (_, error) if !error.is_empty() => {
                self.problem(
                    "profile",
                    format!("{name}: {error}"),
                    "Correct the file; it is read again when saved.",
                );
            }
            (origin, _) if origin.is_empty() => {
                let advice =
                    format!("Run ccbctl map, and put the result in {PROFILE_FOLDER}/{label}.toml.");
                self.problem(
                    "profile",
                    format!("{name} has no profile, so it cannot show text"),
                    &advice,
                );
            }
            (origin, _) => {
                self.ok("profile", format!("{name} has its profile: {origin}"));
                wiring::compare_with_profile(panel, self)?;
            }
        }
        wiring::check_defaults(panel, self)?;
        for (setting, value) in settings(panel)? {
            if let ("blank" | "sleep", "1") | ("key_scan", "0") = (setting.as_str(), value.as_str())
            {
                let advice = format!("Run: ccbctl control {setting} {}", u8::from(value == "0"));
                self.add(
                    Level::Note,
                    "setting",
                    format!("{name}: {setting} is {value}"),
                    &advice,
                );
            }
        }
        keys::check(panel, self)
    }

    fn print(&self) -> Result {
        for Finding {
            level,
            what,
            advice,
            ..
        } in &self.0
        {
            say!(
                "{:8} {}",
                format!("{level:?}").to_lowercase(),
                printable(what)
            );
            if !advice.is_empty() {
                say!("{:8} {}", "", printable(advice));
            }
        }
        Ok(())
    }
}

pub fn run(session: bool, wanted: Option<&str>, options: &cli::Doctor, json: bool) -> Result {
    let mut report = Report::default();
    let listed = Client::connect(session).and_then(|client| client.panels());
    let mut panels = listed
        .as_deref()
        .unwrap_or_default()
        .iter()
        .collect::<Vec<_>>();
    let from_module = |panel: &&&Panel| {
        panel
            .get::<String>(DISPLAY, "Backend")
            .is_ok_and(|b| b == "module")
    };
    let served = panels.iter().filter(from_module).count();

    // A daemon that drives the lines itself needs nothing of the kernel.
    let mut bound = 0;
    if !session && (panels.is_empty() || served > 0) {
        bound = kernel::check(Path::new("/"), &mut report);
    }
    match &listed {
        Err(failure) => report.daemon(failure, session),
        Ok(_) if served < bound => report.problem(
            "permission",
            "ccb-paneld cannot open every panel of the module",
            "Install 70-ccb-panel.rules, then run: sudo udevadm trigger -c add -s auxdisplay -s input",
        ),
        Ok(_) => report.ok("daemon", "ccb-paneld is running"),
    }
    panels.retain(|panel| panel.is_named(wanted));
    if let Some(name) = wanted.filter(|_| panels.is_empty()) {
        report.problem(
            "panel",
            format!("there is no panel {name}"),
            "ccbctl list shows those there are.",
        );
    }
    panels.iter().try_for_each(|panel| report.panel(panel))?;
    match json {
        true => say!("{}", serde_json::to_string(&report.0)?),
        false => report.print()?,
    }

    for panel in panels.iter().filter(|_| options.lamp_test) {
        eprintln!(
            "Every segment of {} should be lit now. If none is, see docs/wiring.md.",
            panel.name()
        );
        with_cover(panel, |cover| {
            cover.light(&panel.usable()?)?;
            panel.pause(LAMP_TIME)
        })?;
    }
    match report
        .0
        .iter()
        .filter(|finding| finding.level == Level::Problem)
        .count()
    {
        0 => Ok(()),
        1 => Err("found a problem".into()),
        count => Err(format!("found {count} problems").into()),
    }
}
