// SPDX-License-Identifier: MIT

//! A panel's bus on an SPI controller.

use super::connection::{check_node_label, check_path, Line};
use super::lines::{self, Active};
use super::source::{numbers, string, Source};
use super::{Display, Error};
use ccb_protocol::{bus::DEFAULT_CLOCK_HZ, list::Quoted, spi};

/// Where DO goes.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum SpiDataOut {
    /// To MISO alone, which is polled.
    Miso,
    /// To MISO, and to this line for its interrupt.
    MisoAnd(Line),
}

/// How a panel is connected to an SPI controller. It takes chip select 0, which stays unconnected:
/// with CE on a line of its own, any controller will do.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SpiConnection {
    /// The display's `label`, which picks the daemon's profile.
    pub label: String,
    /// The bus clock, if not the driver's default.
    pub clock_hz: Option<u32>,
    /// The controller's label, or its path from `/`.
    pub controller: String,
    /// The names of the controller's nodes that have chip select 0, and are to be turned off.
    pub displaced: Vec<String>,
    /// CE.
    pub ce: Line,
    /// DO. Without it there are no keys.
    pub data_out: Option<SpiDataOut>,
    /// RES or INH.
    pub reset: Option<Line>,
}

/// Why no overlay for SPI was written.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum SpiError {
    /// What any overlay may be refused for.
    #[error(transparent)]
    Overlay(#[from] Error),
    /// The display with this label has a layout that SPI cannot send.
    #[error("{}: {}", Quoted(.0), .1)]
    Layout(String, spi::NotWholeBytes),
}

impl SpiConnection {
    pub(super) fn all_lines(&self) -> impl Iterator<Item = &Line> {
        let lines = [Some(&self.ce), self.request_line(), self.reset.as_ref()];
        lines.into_iter().flatten()
    }

    fn request_line(&self) -> Option<&Line> {
        match &self.data_out {
            Some(SpiDataOut::MisoAnd(line)) => Some(line),
            Some(SpiDataOut::Miso) | None => None,
        }
    }

    /// Whether the overlay holds only for the tree that it was fitted to.
    pub fn is_for_one_tree(&self) -> bool {
        self.all_lines().any(Line::is_for_one_tree)
    }

    pub(super) fn check(&self, displays: &[Display<'_>]) -> Result<(), SpiError> {
        match self.controller.starts_with('/') {
            true => check_path(&self.controller)?,
            false => check_node_label(&self.controller)?,
        }
        for name in &self.displaced {
            check_path(&format!("/{name}"))?;
        }
        displays.iter().try_for_each(|display| {
            let checked = spi::check(display.profile.config().layout());
            checked.map_err(|why| SpiError::Layout(display.label.into(), why))
        })
    }

    pub(super) fn write(&self, source: &mut Source, displays: impl FnOnce(&mut Source)) {
        let target = match self.controller.starts_with('/') {
            true => format!("&{{{}}}", self.controller),
            false => format!("&{}", self.controller),
        };
        source.node(target, |controller| {
            controller.property("status", string("okay"));
            controller.property("#address-cells", "<1>");
            controller.property("#size-cells", "<0>");
            for name in &self.displaced {
                controller.node(name, |node| node.property("status", string("disabled")));
            }
            controller.node("ccb@0", |node| {
                self.properties(node);
                displays(node);
            });
        });
    }

    fn properties(&self, node: &mut Source) {
        node.property("compatible", string("onnn,ccb-spi"));
        node.property("reg", "<0>");
        lines::property(node, "ce-gpios", &self.ce, Active::High);
        let hz = self.clock_hz.unwrap_or(DEFAULT_CLOCK_HZ);
        node.property("spi-max-frequency", numbers([hz]));
        if self.data_out.is_none() {
            node.property("spi-rx-bus-width", "<0>");
        }
        if let Some(line) = self.request_line() {
            lines::property(node, "do-gpios", line, Active::High);
        }
        node.property("#address-cells", "<1>");
        node.property("#size-cells", "<0>");
    }
}
