// SPDX-License-Identifier: MIT

//! `map`: connects the guided session to a panel.

mod editor;

use crate::cover::{with_cover, Cover};
use crate::output::{say, wants_colour};
use crate::{failure::Result, globals::Globals};
use ccb_client::{KeyAction, Keys, Panel};
use ccb_mapper::{Lines, Start, Subject};
use ccb_protocol::segments::Segments;
use editor::Editor;
use std::io::{self, IsTerminal};
use std::{path::PathBuf, sync::Arc, time::Duration};
use tokio::{runtime::Handle, task::spawn_blocking, time::timeout};

#[derive(clap::Args)]
pub struct Options {
    /// The profile to write [default: LABEL.toml]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Replace the file without asking
    #[arg(long)]
    force: bool,
    /// When to begin by trying the glass of the built-in panels
    #[arg(long, value_name = "WHEN", default_value = "auto")]
    known_glass: When,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum When {
    /// If the input is a terminal, so that piped answers always meet the same questions
    Auto,
    Always,
    Never,
}

pub async fn run(globals: &Globals, options: Options) -> Result {
    let panel = globals.lasting_panel().await?;
    let info = panel.info().await?;
    let subject = Subject {
        label: info.label.clone(),
        wiring: info.wiring.clone(),
        duty: info.duty,
        key_rows: info.key_rows,
        usable: info.usable,
    };
    let start = match options.known_glass {
        When::Always => Start::KnownGlass,
        When::Auto if io::stdin().is_terminal() => Start::KnownGlass,
        When::Auto | When::Never => Start::FirstSegment,
    };
    let default_output = format!("{}.toml", info.label.replace('/', "-"));
    let options = ccb_mapper::Options {
        output: options.output.unwrap_or(default_output.into()),
        force: options.force,
        colour: wants_colour(),
    };
    if info.proxies.simulator.is_some() {
        say!("This panel is simulated. In another terminal, ccbctl show --watch draws its");
        say!("glass, and ccbctl keys --press KD25 presses a key.");
    } else if info.key_rows > 0 && info.keys.is_none() {
        say!("DO is not wired, so no key can be learned.");
    }

    with_cover(&panel, async |cover| {
        let mut mapped = Mapped {
            runtime: Handle::current(),
            panel: panel.clone(),
            cover,
            has_keys: info.keys.is_some(),
            grabbed_keys: None,
        };
        // The session blocks on the user's typing. It gets a thread, so that the runtime is free
        // to light the question again if the daemon restarts meanwhile.
        let session = spawn_blocking(move || {
            let mut output = io::stdout();
            let (mut editor, mut plain);
            let input = if io::stdin().is_terminal() && output.is_terminal() {
                editor = Editor::new().map_err(ccb_mapper::Error::Terminal)?;
                Lines::Edited(&mut editor)
            } else {
                plain = io::stdin().lock();
                Lines::Plain(&mut plain)
            };
            ccb_mapper::map(start, &mut mapped, &subject, &options, input, &mut output)
        });
        Ok(session.await??)
    })
    .await
}

/// The panel, as the session's thread sees it.
struct Mapped {
    runtime: Handle,
    panel: Panel,
    cover: Arc<Cover>,
    has_keys: bool,
    /// From the first question about a key. Until then, other programs keep the keys.
    grabbed_keys: Option<Keys>,
}

impl Mapped {
    /// No question is put until the panel is back, since the user could only answer it wrongly.
    async fn light_when_present(&self, lit: Segments) -> ccb_client::Result {
        self.cover.light(lit).await?;
        wait_for_return(&self.panel).await
    }

    async fn next_press_within(&mut self, time: Duration) -> ccb_client::Result<Option<u16>> {
        if !self.has_keys {
            return Ok(None);
        }
        let keys = match &mut self.grabbed_keys {
            Some(keys) => keys,
            None => {
                self.panel.grab_keys().await?;
                self.grabbed_keys.insert(self.panel.keys())
            }
        };
        loop {
            wait_for_return(&self.panel).await?;
            // The panel's return counts as a new profile. A key is given up only after a whole
            // wait during which it could have been heard.
            let mut returns = self.panel.profile_changes();
            if let Ok(press) = timeout(time, next_press(keys)).await {
                return press.map(Some);
            }
            if self.panel.is_present() && !returns.take_pending() {
                return Ok(None);
            }
        }
    }
}

impl ccb_mapper::Panel for Mapped {
    fn light(&mut self, lit: &Segments) -> io::Result<()> {
        let lighting = self.light_when_present(*lit);
        self.runtime.block_on(lighting).map_err(io::Error::other)
    }

    fn next_key(&mut self, timeout: Duration) -> io::Result<Option<u16>> {
        let runtime = self.runtime.clone();
        let waiting = self.next_press_within(timeout);
        runtime.block_on(waiting).map_err(io::Error::other)
    }
}

async fn wait_for_return(panel: &Panel) -> ccb_client::Result {
    if !panel.is_present() {
        eprintln!("The panel has gone; waiting for it.");
    }
    panel.wait_until_present().await
}

async fn next_press(keys: &mut Keys) -> ccb_client::Result<u16> {
    loop {
        let event = keys.next().await?;
        if event.action == KeyAction::Pressed {
            return Ok(event.kd);
        }
    }
}
