// SPDX-License-Identifier: MIT

//! Fits a panel's lines to a board's tree.

use crate::board::{Board, LineError, Pin};
use crate::claims::{self, Claim};
use crate::controller::{Controller, OUR_LABEL};
use crate::tree::{Node, Tree};
use ccb_profile::overlay::{bus_name, part_nodes, Bus, Line, Master, Reference, Signal, Wired};
use std::collections::HashSet;

/// How many of a line's other users are warned of.
const MAX_CLAIMS: usize = 4;

/// A panel's bus, in one board's terms.
#[derive(Debug)]
pub struct BusFit {
    /// The bus, with the driver's defaults.
    pub bus: Bus,
    /// Sentences for the user. They hold the tree's text, unescaped.
    pub warnings: Vec<String>,
}

/// Why the lines do not fit.
#[derive(Debug, PartialEq, Eq, thiserror::Error)]
pub enum FitError {
    /// This signal's line was not found.
    #[error("{0}: {1}")]
    Line(&'static str, LineError),
    /// Two signals are on one line.
    #[error("{0} and {1} are both on {2}; each needs its own line")]
    Shared(&'static str, &'static str, String),
}

/// Finds each line by its spelling: `N`, `CONTROLLER:N`, or a pin's name. A bare number is on the
/// controller `gpio`, or else on the board's main one.
pub fn fit_gpio_bus(
    tree: &Tree,
    spellings: &Wired<String>,
    gpio: Option<&str>,
) -> Result<BusFit, FitError> {
    let board = Board::new(tree);
    let mut fitter = Fitter::new(tree, &board);
    let lines = fitter.lines(spellings, gpio)?;
    let number = fitter.free_bus();
    Ok(fitter.finish(Master::Gpio { number }, lines))
}

pub(crate) struct Fitter<'t> {
    tree: &'t Tree,
    board: &'t Board<'t>,
    /// The tree's CCB buses that have one of our lines, and so cannot stay; and the knobs, buttons
    /// and lamps that go with them.
    replaced: Vec<Node<'t>>,
    /// A node that the overlay turns on.
    pub enabled: Option<Node<'t>>,
    pub warnings: Vec<String>,
}

impl<'t> Fitter<'t> {
    pub fn new(tree: &'t Tree, board: &'t Board<'t>) -> Self {
        Self {
            tree,
            board,
            replaced: Vec::new(),
            enabled: None,
            warnings: Vec::new(),
        }
    }

    pub fn warn(&mut self, warning: String) {
        if !self.warnings.contains(&warning) {
            self.warnings.push(warning);
        }
    }

    pub fn lines(
        &mut self,
        spellings: &Wired<String>,
        gpio: Option<&str>,
    ) -> Result<Wired<Line>, FitError> {
        let pins = spellings.try_map(|signal, spelling| {
            let pin = self.board.pin(spelling, gpio);
            pin.map_err(|error| FitError::Line(signal.name(), error))
        })?;
        if let Some((first, second, pin)) = pins.clash() {
            return Err(FitError::Shared(
                first.name(),
                second.name(),
                pin.to_string(),
            ));
        }
        for (signal, &pin) in pins.iter() {
            self.look_for_claims(signal, pin);
            if signal.is_contact() && !pin.controller.node.has("interrupt-controller") {
                self.warn(format!(
                    "a knob or a button needs a line with an interrupt, and the tree shows none for {}",
                    pin.controller.name()
                ));
            }
        }
        self.replace_parts_of_only_panel();
        pins.try_map(|signal, &pin| {
            let line = self.line(pin);
            line.map_err(|error| FitError::Line(signal.name(), error))
        })
    }

    pub fn finish(self, master: Master, lines: Wired<Line>) -> BusFit {
        let mut bus = Bus::new(master, lines);
        let taken = self.staying_names();
        let is_free = |&number: &u32| !part_nodes(number).iter().any(|it| taken.contains(&**it));
        bus.parts_number = (1..).find(is_free).unwrap_or(1);
        let warnings = self.warnings;
        BusFit { bus, warnings }
    }

    /// With one panel in the tree, the knob, buttons and lamp there are its own, on any lines.
    fn replace_parts_of_only_panel(&mut self) {
        let buses = Vec::from_iter(self.tree.nodes().filter_map(bus_of));
        if !buses.is_empty() && buses.iter().all(|bus| self.replaced.contains(bus)) {
            self.replaced.extend(parts_numbered(self.tree, 1));
        }
    }

    fn look_for_claims(&mut self, signal: Signal, pin: Pin) {
        let (is_part, signal) = (!Signal::ALL.contains(&signal), signal.name());
        for Claim { node, property } in claims::on(self.tree, pin, self.enabled)
            .into_iter()
            .take(MAX_CLAIMS)
        {
            if let Some(bus) = bus_of(node) {
                self.replaced.push(bus);
                self.warn(format!(
                    "the tree already has a panel on these lines, {}; load this overlay instead of that one's",
                    bus.path()
                ));
            } else if let Some((part, number)) = part_of(node).filter(|_| is_part) {
                self.replaced.extend(parts_numbered(self.tree, number));
                self.warn(format!(
                    "the tree already has {} on these lines; load this overlay instead of that one's",
                    part.path()
                ));
            } else {
                self.warn(format!(
                    "{signal} is on {pin}, which {} claims in its {property}; turn that off or use another line",
                    node.path()
                ));
            }
        }
        if !claims::sees_functions(pin) {
            self.warn(
                "this SoC's tree does not say which pins its UARTs and buses take; check that by hand"
                    .into(),
            );
        }
    }

    fn line(&mut self, Pin { controller, line }: Pin) -> Result<Line, LineError> {
        let unknown = || LineError::UnknownCells {
            controller: controller.name(),
            count: controller.cell_count().unwrap_or(0),
        };
        Ok(Line {
            cells: controller.cells_of(line).ok_or_else(unknown)?,
            controller: self.reference(controller),
        })
    }

    fn reference(&mut self, controller: &Controller) -> Reference {
        let path = controller.node.path();
        let Some(phandle) = controller.node.phandle() else {
            return self.new_label(controller);
        };
        if let Some(&label) = controller.labels.first() {
            return Reference::Label(label.into());
        }
        let Some(label) = controller.our_label else {
            return Reference::Phandle { phandle, path };
        };
        // An earlier overlay gave the phandle, which will be there only if that overlay stays.
        let Some(user) = self.staying_user_of(phandle) else {
            return self.new_label(controller);
        };
        self.warn(format!(
            "this overlay works only when loaded after that of {}; to replace that one, fit this to the board's own .dtb file",
            user.path()
        ));
        Reference::Label(label.into())
    }

    fn new_label(&self, controller: &Controller) -> Reference {
        let all = self.board.controllers.iter();
        let place = all.take_while(|it| it.node != controller.node).count();
        Reference::NewLabel {
            label: format!("{OUR_LABEL}{place}"),
            path: controller.node.path(),
        }
    }

    fn staying_user_of(&self, phandle: u32) -> Option<Node<'t>> {
        let mut lines = Vec::from_iter(Signal::ALL.iter().map(|signal| signal.property()));
        lines.push("gpios".into());
        let is_user = |node: &Node| lines.iter().any(|it| node.cell(it) == Some(phandle));
        let owner = |node| bus_of(node).or_else(|| Some(part_of(node)?.0));
        let mut owners = self.tree.nodes().filter(is_user).filter_map(owner);
        owners.find(|owner| !self.replaced.contains(owner))
    }

    fn staying_names(&self) -> HashSet<&'t str> {
        let staying = self.tree.root().children();
        let staying = staying.filter(|node| !self.replaced.contains(node));
        staying.map(Node::name).collect()
    }

    fn free_bus(&self) -> u32 {
        let taken = self.staying_names();
        let mut numbers = 1..;
        numbers
            .find(|&bus| !taken.contains(&*bus_name(bus)))
            .unwrap_or(1)
    }
}

/// The CCB bus that a node is, or is on.
pub(crate) fn bus_of(node: Node) -> Option<Node> {
    let is_bus = |node: &Node| {
        node.strings("compatible")
            .any(|it| ["onnn,ccb-gpio", "onnn,ccb-spi"].contains(&it))
    };
    node.ancestry().find(is_bus)
}

/// The knob, buttons or lamp of an earlier overlay that a node is or is in, and its set's number.
fn part_of(node: Node) -> Option<(Node, u32)> {
    let top = node.ancestry().filter(|it| it.parent().is_some()).last()?;
    let suffix = top.name().rsplit('-').next()?;
    let number = suffix.parse().unwrap_or(1);
    let is_part = part_nodes(number).iter().any(|name| name == top.name());
    is_part.then_some((top, number))
}

fn parts_numbered(tree: &Tree, number: u32) -> impl Iterator<Item = Node<'_>> {
    let names = part_nodes(number).into_iter();
    names.filter_map(|name| tree.root().child(&name))
}
