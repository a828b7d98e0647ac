// SPDX-License-Identifier: MIT

//! `map`: connects the guided session to a panel.

mod devices;
mod editor;

use crate::cover::{with_cover, Cover};
use crate::output::{say, wants_colour};
use crate::{failure::Result, globals::Globals};
use ccb_client::{Hold, KeyAction, Keys, Panel, PanelInfo};
use ccb_mapper::{Faceplate, Inputs, Lines, Start, Subject};
use ccb_protocol::{list::Mask, segments::Segments};
use devices::Devices;
use editor::Editor;
use std::io::{self, IsTerminal};
use std::{path::PathBuf, sync::Arc, time::Duration};
use tokio::{runtime::Handle, task::spawn_blocking, time::timeout};

/// The setting that lists the ports that are high.
const PORTS: &str = "ports";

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
    /// Write no profile: only find the knobs and buttons that have wires of their own
    #[arg(long, conflicts_with_all = ["output", "force", "known_glass"])]
    inputs: bool,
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
    if options.inputs {
        return find_inputs(info).await;
    }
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
            found_ports: found_ports(&info),
            held_ports: None,
            devices: info.proxies.simulator.is_none().then(Devices::default),
        };
        // The session blocks on the user's typing. It gets a thread, so that the runtime is free
        // to light the question again if the daemon restarts meanwhile.
        let session = spawn_blocking(move || {
            with_lines(|input| {
                ccb_mapper::map(
                    start,
                    &mut mapped,
                    &subject,
                    &options,
                    input,
                    &mut io::stdout(),
                )
            })
        });
        Ok(session.await??)
    })
    .await
}

async fn find_inputs(info: PanelInfo) -> Result {
    let taken = Vec::from_iter(info.keys.into_iter().flat_map(|it| it.names.into_values()));
    let (label, colour) = (info.label, wants_colour());
    let session = spawn_blocking(move || {
        let (devices, out) = (&mut Devices::default(), &mut io::stdout());
        with_lines(|input| ccb_mapper::find_inputs(devices, &label, &taken, input, out, colour))
    });
    Ok(session.await??)
}

type Outcome = std::result::Result<(), ccb_mapper::Error>;

/// Gives a session the user's lines, through an editor if there is a terminal.
fn with_lines(session: impl FnOnce(Lines<'_>) -> Outcome) -> Outcome {
    if !io::stdin().is_terminal() || !io::stdout().is_terminal() {
        return session(Lines::Plain(&mut io::stdin().lock()));
    }
    let mut editor = Editor::new().map_err(ccb_mapper::Error::Terminal)?;
    session(Lines::Edited(&mut editor))
}

fn found_ports(info: &PanelInfo) -> Mask {
    let high = info.settings.get(PORTS);
    let high = high.and_then(|it| Mask::parse(it, "P", info.port_count).ok());
    high.unwrap_or(Mask::NONE)
}

/// The panel, as the session's thread sees it.
struct Mapped {
    runtime: Handle,
    panel: Panel,
    cover: Arc<Cover>,
    has_keys: bool,
    /// From the first question about a key. Until then, other programs keep the keys.
    grabbed_keys: Option<Keys>,
    /// Those that were high before the session.
    found_ports: Mask,
    held_ports: Option<Hold>,
    /// None for a simulated panel.
    devices: Option<Devices>,
}

impl Mapped {
    fn set_ports(&mut self, high: Mask) -> io::Result<()> {
        let setting = async {
            wait_for_return(&self.panel).await?;
            self.panel.hold(PORTS, &high.to_string()).await
        };
        self.held_ports = Some(self.runtime.block_on(setting).map_err(io::Error::other)?);
        Ok(())
    }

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

    fn faceplate(&mut self) -> Option<&mut dyn Faceplate> {
        Some(self)
    }
}

impl Faceplate for Mapped {
    fn pause(&mut self, time: Duration) {
        std::thread::sleep(time);
    }

    fn set_port(&mut self, port: u16, is_high: bool) -> io::Result<()> {
        let (mut alone, mut among_others) = (Mask::NONE, self.found_ports);
        alone.set(port, is_high);
        among_others.set(port, is_high);
        // A driver may hold another port high.
        self.set_ports(alone)
            .or_else(|_| self.set_ports(among_others))
    }

    fn restore_ports(&mut self) -> io::Result<()> {
        match self.held_ports.take() {
            Some(hold) => self
                .runtime
                .block_on(hold.release())
                .map_err(io::Error::other),
            None => Ok(()),
        }
    }

    fn inputs(&mut self) -> Option<&mut dyn Inputs> {
        Some(self.devices.as_mut()?)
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
