// SPDX-License-Identifier: MIT

//! Where a panel's signals go in a board's device tree.

use super::error::{Error, MAX_NODE_LABEL, MAX_PIN};
use super::signal::{Signal, Wired};
use ccb_protocol::bus::CLOCK_RANGE_HZ;

/// How an overlay refers to a GPIO controller.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Reference {
    /// By a label in the tree's `__symbols__`.
    Label(String),
    /// By the phandle that it has in one particular tree.
    Phandle {
        /// The controller's phandle.
        phandle: u32,
        /// Its path, for a comment.
        path: String,
    },
    /// By a label that the overlay gives to a node with no phandle. Older loaders would replace a
    /// phandle that the node had, and so break whatever else refers to it.
    NewLabel {
        /// The label to give.
        label: String,
        /// The node's full path.
        path: String,
    },
}

/// A GPIO line.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Line {
    /// Its controller.
    pub controller: Reference,
    /// The controller's cells, without the last, which holds the flags.
    pub cells: Vec<u32>,
}

/// What clocks a bus's bits.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Master {
    /// The driver, on GPIO lines.
    Gpio {
        /// Which of the board's buses this is, from 1. It gives the node [its name](bus_name).
        number: u32,
    },
    /// An SPI controller. The panel takes its chip select 0, which stays unconnected: with CE on a
    /// line of its own, any controller will do.
    Spi {
        /// The controller's label, or its path from `/`.
        controller: String,
        /// The names of its nodes that have chip select 0, and are to be turned off.
        displaced: Vec<String>,
    },
}

/// A knob's detents in each cycle of its contacts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum KnobSteps {
    /// Both contacts are open at every detent.
    One = 1,
    /// Both are open at one detent, and closed at the next.
    Two = 2,
    /// One contact changes between two detents.
    Four = 4,
}

/// How a panel is connected to a board.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Bus {
    /// What clocks the bits.
    pub master: Master,
    /// The signals that are on GPIO lines.
    pub lines: Wired<Line>,
    /// Whether DO goes to an SPI controller's MISO and to no line.
    pub polls_miso: bool,
    /// Whether the detect line is low while the faceplate is on.
    pub detects_low: bool,
    /// Whether the lamp is lit while its line is low.
    pub lights_low: bool,
    /// The knob's detents in each cycle of its contacts.
    pub knob_steps: KnobSteps,
    /// Which of the board's sets of knob, buttons and lamp this is, from 1. It gives them
    /// [their names](super::part_nodes).
    pub parts_number: u32,
    /// The bus clock, if not the driver's default.
    pub clock_hz: Option<u32>,
}

/// The name of a board's bus with this number: `ccb`, `ccb-2` and so on.
pub fn bus_name(bus: u32) -> String {
    match bus {
        1 => "ccb".into(),
        _ => format!("ccb-{bus}"),
    }
}

impl Bus {
    /// A bus with the driver's defaults.
    pub fn new(master: Master, lines: Wired<Line>) -> Self {
        Self {
            master,
            lines,
            polls_miso: false,
            detects_low: false,
            lights_low: false,
            knob_steps: KnobSteps::One,
            parts_number: 1,
            clock_hz: None,
        }
    }

    /// Whether the overlay holds only for the tree that it was fitted to.
    pub fn is_for_one_tree(&self) -> bool {
        let has_label = |line: &Line| matches!(line.controller, Reference::Label(_));
        !self.lines.iter().all(|(_, line)| has_label(line))
    }

    pub(super) fn has_keys(&self) -> bool {
        self.polls_miso || self.lines.get(Signal::DataOut).is_some()
    }

    pub(super) fn check(&self) -> Result<(), Error> {
        for (_, line) in self.lines.iter() {
            match &line.controller {
                Reference::Label(label) => check_node_label(label)?,
                Reference::Phandle { .. } => {}
                Reference::NewLabel { label, path } => {
                    check_node_label(label).and(check_path(path))?
                }
            }
        }
        if let Some(hz) = self.clock_hz.filter(|hz| !CLOCK_RANGE_HZ.contains(hz)) {
            return Err(Error::Clock(hz));
        }
        let Master::Spi {
            controller,
            displaced,
        } = &self.master
        else {
            return Ok(());
        };
        match controller.starts_with('/') {
            true => check_path(controller)?,
            false => check_node_label(controller)?,
        }
        displaced
            .iter()
            .try_for_each(|name| check_path(&format!("/{name}")))
    }
}

impl Wired<u32> {
    /// These pins of the controller that has this label, and two cells.
    pub fn on_controller(&self, label: &str) -> Result<Wired<Line>, Error> {
        let lines = self.try_map(|signal, &pin| match pin {
            0..=MAX_PIN => Ok(Line {
                controller: Reference::Label(label.into()),
                cells: vec![pin],
            }),
            _ => Err(Error::Pin(signal.name(), pin)),
        })?;
        match self.clash() {
            Some((first, second, &pin)) => Err(Error::SharedPin(first.name(), second.name(), pin)),
            None => Ok(lines),
        }
    }
}

/// Whether device-tree source can have this as a node's label.
pub fn is_node_label(label: &str) -> bool {
    (1..=MAX_NODE_LABEL).contains(&label.len())
        && !label.starts_with(|c: char| c.is_ascii_digit())
        && label.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')
}

fn check_node_label(label: &str) -> Result<(), Error> {
    match is_node_label(label) {
        true => Ok(()),
        false => Err(Error::Controller(label.into())),
    }
}

fn check_path(path: &str) -> Result<(), Error> {
    let is_name = |name: &str| {
        let is_allowed = |c: char| c.is_ascii_alphanumeric() || ",._+-@".contains(c);
        !name.is_empty() && name.chars().all(is_allowed)
    };
    match path.strip_prefix('/') {
        Some(names) if names.split('/').all(is_name) => Ok(()),
        _ => Err(Error::Controller(path.into())),
    }
}
