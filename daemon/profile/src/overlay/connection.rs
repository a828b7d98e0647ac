// SPDX-License-Identifier: MIT

//! Where a panel's signals go in a board's device tree.

use super::error::{Error, MAX_NODE_LABEL};
use ccb_protocol::bus::CLOCK_RANGE_HZ;

/// Something for each of a panel's signals.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Signals<T> {
    /// For CE.
    pub ce: T,
    /// For CL.
    pub cl: T,
    /// For DI.
    pub di: T,
    /// For DO. Without it there are no keys.
    pub data_out: Option<T>,
    /// For RES or INH.
    pub reset: Option<T>,
}

impl<T> Signals<T> {
    /// The signals that are wired, by name.
    pub fn iter(&self) -> impl Iterator<Item = (&'static str, &T)> {
        let all = [
            ("CE", Some(&self.ce)),
            ("CL", Some(&self.cl)),
            ("DI", Some(&self.di)),
            ("DO", self.data_out.as_ref()),
            ("reset", self.reset.as_ref()),
        ];
        all.into_iter().filter_map(|(name, it)| Some((name, it?)))
    }

    /// Converts each in turn, given its signal's name, and stops at the first error.
    pub fn try_map<U, E>(
        &self,
        mut convert: impl FnMut(&'static str, &T) -> Result<U, E>,
    ) -> Result<Signals<U>, E> {
        let (data_out, reset) = (self.data_out.as_ref(), self.reset.as_ref());
        Ok(Signals {
            ce: convert("CE", &self.ce)?,
            cl: convert("CL", &self.cl)?,
            di: convert("DI", &self.di)?,
            data_out: data_out.map(|it| convert("DO", it)).transpose()?,
            reset: reset.map(|it| convert("reset", it)).transpose()?,
        })
    }

    /// The first two signals that have the same, and what they have.
    pub fn clash(&self) -> Option<(&'static str, &'static str, &T)>
    where
        T: PartialEq,
    {
        self.iter().enumerate().find_map(|(i, (second, it))| {
            let (first, _) = self.iter().take(i).find(|other| other.1 == it)?;
            Some((first, second, it))
        })
    }
}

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

/// How a panel is connected to any board. [`Options`](super::Options) is the short form, for one
/// controller with a label and two cells.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Connection {
    /// The display's `label`, which picks the daemon's profile.
    pub label: String,
    /// The bus clock, if not the driver's default.
    pub clock_hz: Option<u32>,
    /// Which of the board's buses this is, from 1. It gives the node [its name](bus_name).
    pub bus: u32,
    /// Each signal's line.
    pub lines: Signals<Line>,
}

/// The name of a board's bus with this number: `ccb`, `ccb-2` and so on.
pub fn bus_name(bus: u32) -> String {
    match bus {
        1 => "ccb".into(),
        _ => format!("ccb-{bus}"),
    }
}

impl Connection {
    /// Whether the overlay holds only for the tree that it was fitted to.
    pub fn is_for_one_tree(&self) -> bool {
        self.all_lines().any(Line::is_for_one_tree)
    }

    pub(super) fn all_lines(&self) -> impl Iterator<Item = &Line> {
        self.lines.iter().map(|(_, line)| line)
    }
}

impl Line {
    pub(super) fn is_for_one_tree(&self) -> bool {
        !matches!(self.controller, Reference::Label(_))
    }

    pub(super) fn check(&self) -> Result<(), Error> {
        match &self.controller {
            Reference::Label(label) => check_node_label(label),
            Reference::Phandle { .. } => Ok(()),
            Reference::NewLabel { label, path } => check_node_label(label).and(check_path(path)),
        }
    }
}

pub(super) fn check_clock(clock_hz: Option<u32>) -> Result<(), Error> {
    match clock_hz {
        Some(hz) if !CLOCK_RANGE_HZ.contains(&hz) => Err(Error::Clock(hz)),
        _ => Ok(()),
    }
}

/// Whether device-tree source can have this as a node's label.
pub fn is_node_label(label: &str) -> bool {
    (1..=MAX_NODE_LABEL).contains(&label.len())
        && !label.starts_with(|c: char| c.is_ascii_digit())
        && label.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')
}

pub(super) fn check_node_label(label: &str) -> Result<(), Error> {
    match is_node_label(label) {
        true => Ok(()),
        false => Err(Error::Controller(label.into())),
    }
}

pub(super) fn check_path(path: &str) -> Result<(), Error> {
    let is_name = |name: &str| {
        let is_allowed = |c: char| c.is_ascii_alphanumeric() || ",._+-@".contains(c);
        !name.is_empty() && name.chars().all(is_allowed)
    };
    match path.strip_prefix('/') {
        Some(names) if names.split('/').all(is_name) => Ok(()),
        _ => Err(Error::Controller(path.into())),
    }
}
