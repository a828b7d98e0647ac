// SPDX-License-Identifier: MIT

//! A session with its lines and key presses fixed beforehand.

use ccb_mapper::{run, run_from, Error, Faceplate, Facts, Inputs, Lines, Options, Panel, Start};
use ccb_profile::Profile;
use ccb_protocol::segments::Segments;
use std::collections::VecDeque;
use std::io;
use std::path::PathBuf;
use std::time::Duration;

#[derive(Default)]
pub struct Recorder {
    pub lit: Vec<String>,
    /// Presses made before any key is asked for.
    pub stale: Vec<u16>,
    pub presses: VecDeque<Option<u16>>,
    /// Runs before each change of the glass.
    pub on_light: Option<Box<dyn FnMut(usize) -> io::Result<()>>>,
    /// Without it, no meter or port is asked about.
    pub board: Option<Board>,
}

#[derive(Default)]
pub struct Board {
    /// As `1 low`, `1 high` and `restored`.
    pub ports: Vec<String>,
    pub busy_port: u16,
    pub pauses: usize,
    pub machine: Option<crate::inputs::Machine>,
}

impl Faceplate for Board {
    fn pause(&mut self, _: Duration) {
        self.pauses += 1;
    }

    fn set_port(&mut self, port: u16, is_high: bool) -> io::Result<()> {
        if port == self.busy_port {
            return Err(io::Error::other("a driver has it"));
        }
        self.ports
            .push(format!("{port} {}", if is_high { "high" } else { "low" }));
        Ok(())
    }

    fn restore_ports(&mut self) -> io::Result<()> {
        if self.ports.last().is_some_and(|it| it != "restored") {
            self.ports.push("restored".into());
        }
        Ok(())
    }

    fn inputs(&mut self) -> Option<&mut dyn Inputs> {
        Some(self.machine.as_mut()?)
    }
}

impl Panel for Recorder {
    fn light(&mut self, lit: &Segments) -> io::Result<()> {
        self.lit.push(lit.to_string());
        self.on_light
            .as_mut()
            .map_or(Ok(()), |hook| hook(self.lit.len()))
    }

    fn next_key(&mut self, timeout: Duration) -> io::Result<Option<u16>> {
        let fresh = || (!timeout.is_zero()).then(|| self.presses.pop_front())??;
        Ok(self.stale.pop().or_else(fresh))
    }

    fn faceplate(&mut self) -> Option<&mut dyn Faceplate> {
        Some(self.board.as_mut()?)
    }
}

pub struct Script {
    pub folder: tempfile::TempDir,
    pub facts: Facts,
    pub options: Options,
    pub panel: Recorder,
    pub printed: String,
}

impl Script {
    /// A keyless chip, with only D1 to D`count` to map.
    pub fn new(count: u16) -> Self {
        let folder = tempfile::tempdir().unwrap();
        Self {
            facts: Facts {
                label: "radio".into(),
                chip: "lc75823".into(),
                duty: 3,
                bias: Some(2),
                ports: 0,
                key_rows: 0,
                user_layout: Vec::new(),
                usable: Segments::first(count),
            },
            options: Options {
                output: folder.path().join("radio.toml"),
                force: false,
                colour: false,
            },
            folder,
            panel: Recorder::default(),
            printed: String::new(),
        }
    }

    pub fn run(&mut self, lines: impl AsRef<[u8]>) -> Result<(), Error> {
        let (mut input, mut out) = (lines.as_ref(), Vec::new());
        let outcome = run(
            &mut self.panel,
            &self.facts,
            &self.options,
            &mut input,
            &mut out,
        );
        self.printed = String::from_utf8(out).unwrap();
        outcome
    }

    /// As `run`, but a new session tries known glass first.
    pub fn run_known(&mut self, lines: &str) -> Result<(), Error> {
        let (mut input, mut out) = (lines.as_bytes(), Vec::new());
        let (start, input) = (Start::KnownGlass, Lines::Plain(&mut input));
        let outcome = run_from(
            start,
            &mut self.panel,
            &self.facts,
            &self.options,
            input,
            &mut out,
        );
        self.printed = String::from_utf8(out).unwrap();
        outcome
    }

    pub fn progress(&self) -> PathBuf {
        self.folder.path().join("radio.toml.progress")
    }

    /// The error, without the folder's path.
    pub fn fault(&mut self, lines: &str) -> String {
        let error = self.run(lines).unwrap_err().to_string();
        error.replace(&format!("{}/", self.folder.path().display()), "")
    }

    pub fn text(&self) -> String {
        std::fs::read_to_string(&self.options.output).unwrap()
    }

    pub fn profile(&self) -> Profile {
        Profile::load(&self.options.output).unwrap()
    }

    pub fn warnings(&self) -> Vec<&str> {
        let lines = self.printed.lines();
        lines
            .filter_map(|line| Some(line.split_once("! ")?.1))
            .collect()
    }
}
