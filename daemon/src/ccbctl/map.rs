// SPDX-License-Identifier: MIT

//! `map`: connects the guided session to a panel.

use crate::client::{Panel, Signals};
use crate::keys::next_event;
use crate::settings::{light_only, settings};
use crate::{cli, show, Result};
use ccb_panel::{CONTROL, DISPLAY, KEYS};
use ccb_protocol::segments::Segments;
use std::{
    io,
    time::{Duration, Instant},
};

struct Mapped<'a> {
    panel: &'a Panel,
    /// Once the keys are grabbed.
    keys: Option<Signals<'a>>,
}

impl Mapped<'_> {
    fn next_press(&mut self, timeout: Duration) -> Result<Option<u16>> {
        let signals = match &mut self.keys {
            Some(signals) => signals,
            keys => {
                self.panel.call(KEYS, "Grab", &())?;
                keys.insert(self.panel.signals()?)
            }
        };
        let start = Instant::now();
        while let Some(event) = next_event(signals, timeout.saturating_sub(start.elapsed()))? {
            if event.action == "press" {
                return Ok(Some(event.kd));
            }
        }
        Ok(None)
    }
}

impl ccb_mapper::Panel for Mapped<'_> {
    fn light(&mut self, lit: &Segments) -> io::Result<()> {
        light_only(self.panel, lit).map_err(|error| io::Error::other(error.to_string()))
    }

    fn next_key(&mut self, timeout: Duration) -> io::Result<Option<u16>> {
        self.next_press(timeout)
            .map_err(|error| io::Error::other(error.to_string()))
    }
}

/// Wakes and unblanks the glass for `job`, and then puts back what was there.
pub fn with_glass(panel: &Panel, job: impl FnOnce() -> Result) -> Result {
    let mut dark = settings(panel)?;
    dark.retain(|name, value| matches!(name.as_str(), "blank" | "sleep") && value == "1");
    let set_dark = |value: &str| {
        dark.keys()
            .try_for_each(|name| panel.call(CONTROL, "Set", &(name, value)).map(drop))
    };
    let outcome = set_dark("0").and_then(|()| job());
    outcome
        .and(light_only(panel, &panel.framebuffer()?))
        .and(set_dark("1"))
}

pub fn run(panel: &Panel, options: cli::Map) -> Result {
    let is_users = panel.get::<String>(DISPLAY, "LayoutEvidence")? == "user";
    let facts = ccb_mapper::Facts {
        label: panel.label(),
        chip: panel.get(DISPLAY, "Chip")?,
        duty: panel.get(DISPLAY, "Duty")?,
        bias: panel.get(CONTROL, "Bias").ok(),
        ports: panel.get(DISPLAY, "PortCount")?,
        key_rows: panel.get(DISPLAY, "KeyRows")?,
        user_layout: if is_users {
            panel.get(DISPLAY, "Layout")?
        } else {
            Vec::new()
        },
        usable: panel.usable()?,
    };
    let options = ccb_mapper::Options {
        output: options
            .output
            .unwrap_or_else(|| format!("{}.toml", facts.label.replace('/', "-")).into()),
        force: options.force,
        colour: show::wants_colour(),
    };
    let mut mapped = Mapped { panel, keys: None };
    with_glass(panel, || {
        Ok(ccb_mapper::run(
            &mut mapped,
            &facts,
            &options,
            &mut io::stdin().lock(),
            &mut io::stdout(),
        )?)
    })
}
