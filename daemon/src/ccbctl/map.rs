// SPDX-License-Identifier: MIT

//! `map`: connects the guided session to a panel.

use crate::client::{Panel, Signals};
use crate::cover::{with_cover, Cover};
use crate::keys::next_event;
use crate::{cli, show, Result};
use ccb_panel::{CONTROL, DISPLAY, KEYS, SIMULATOR};
use ccb_protocol::segments::Segments;
use std::{
    io,
    time::{Duration, Instant},
};

struct Mapped<'a> {
    panel: &'a Panel,
    cover: &'a Cover<'a>,
    /// Once the keys are grabbed.
    keys: Option<Signals<'a>>,
}

impl Mapped<'_> {
    fn next_press(&mut self, timeout: Duration) -> Result<Option<u16>> {
        if !self.panel.has(KEYS) {
            return Ok(None);
        }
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
        self.cover
            .light(lit)
            .map_err(|error| io::Error::other(error.to_string()))
    }

    fn next_key(&mut self, timeout: Duration) -> io::Result<Option<u16>> {
        self.next_press(timeout)
            .map_err(|error| io::Error::other(error.to_string()))
    }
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
    if panel.has(SIMULATOR) {
        say!("This panel is simulated. In another terminal, ccbctl show --watch draws its");
        say!("glass, and ccbctl keys --press KD25 presses a key.");
    } else if facts.key_rows > 0 && !panel.has(KEYS) {
        say!("DO is not wired, so no key can be learned.");
    }
    with_cover(panel, |cover| {
        let mut mapped = Mapped {
            panel,
            cover,
            keys: None,
        };
        Ok(ccb_mapper::run(
            &mut mapped,
            &facts,
            &options,
            &mut io::stdin().lock(),
            &mut io::stdout(),
        )?)
    })
}
