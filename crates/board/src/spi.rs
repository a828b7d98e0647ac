// SPDX-License-Identifier: MIT

//! Fits a panel on an SPI controller to a board's tree.

use crate::board::Board;
use crate::fit::{bus_of, BusFit, FitError, Fitter};
use crate::tree::{Node, Tree};
use ccb_profile::overlay::{is_node_label, Master, Wired};
use ccb_protocol::list::Quoted;

/// How many controllers a message lists.
const LISTED: usize = 12;

/// Why the panel does not fit.
#[derive(Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum SpiFitError {
    /// A line does not.
    #[error(transparent)]
    Lines(#[from] FitError),
    /// No controller has this name. The second is those that there are.
    #[error("the tree has no SPI controller {}; it has {}", Quoted(.0), .1)]
    UnknownController(String, String),
    /// This node has chip select 0, and is a real device.
    #[error(
        "{} has chip select 0, and would take the panel's bytes for commands; use another controller",
        Quoted(.0)
    )]
    Occupied(String),
}

/// As [`fit_gpio_bus`](crate::fit_gpio_bus), for a panel that takes chip select 0 of `controller`,
/// which is a label, an alias, a node's name or a path.
pub fn fit_spi_bus(
    tree: &Tree,
    controller: &str,
    spellings: &Wired<String>,
    gpio: Option<&str>,
) -> Result<BusFit, SpiFitError> {
    let controller = find_controller(tree, controller)?;
    let board = Board::new(tree);
    let mut fitter = Fitter::new(tree, &board);
    fitter.enabled = Some(controller);
    let lines = fitter.lines(spellings, gpio)?;

    let path = controller.path();
    if !controller.has("pinctrl-0") {
        fitter.warn(format!(
            "the tree gives {path} no pins; add its pinctrl-0 and pinctrl-names to the overlay"
        ));
    }
    let is_ours = |device: &Node| device.name() == "ccb@0" && bus_of(*device) == Some(*device);
    let is_on = |device: &Node| device.string("status") != Some("disabled");
    let rivals = controller
        .children()
        .filter(|it| it.cell("reg") == Some(0) && is_on(it) && !is_ours(it));
    let displaced: Vec<String> = rivals.map(|device| device.name().into()).collect();
    for name in &displaced {
        if !name.starts_with("spidev") {
            return Err(SpiFitError::Occupied(name.clone()));
        }
        fitter.warn(format!(
            "this overlay turns off {name}, whose chip select it takes"
        ));
    }
    let labels = names_in(tree, "__symbols__", controller);
    let label = labels.into_iter().find(|label| is_node_label(label));
    let controller = label.map_or(path, String::from);
    let master = Master::Spi {
        controller,
        displaced,
    };
    Ok(fitter.finish(master, lines))
}

/// What the root's node `table` calls `node`.
fn names_in<'t>(tree: &'t Tree, table: &str, node: Node) -> Vec<&'t str> {
    let (path, table) = (node.path(), tree.root().child(table));
    let names = |table: Node<'t>| {
        let names = table.property_names();
        names
            .filter(|name| table.string(name) == Some(&path))
            .collect()
    };
    table.map_or_else(Vec::new, names)
}

fn find_controller<'t>(tree: &'t Tree, wanted: &str) -> Result<Node<'t>, SpiFitError> {
    let is_controller = |node: &Node| {
        let kind = node.name().split('@').next().unwrap_or_default();
        (kind == "spi" || kind.starts_with("spi-")) && node.has("compatible")
    };
    let names = |node: Node<'t>| {
        let tables = ["__symbols__", "aliases"].map(|table| names_in(tree, table, node));
        [tables.concat(), vec![node.name()]].concat()
    };
    let is_wanted = |&node: &Node<'t>| {
        node.path() == wanted
            || names(node)
                .iter()
                .any(|name| name.eq_ignore_ascii_case(wanted))
    };
    let controllers = || tree.nodes().filter(is_controller);
    controllers().find(is_wanted).ok_or_else(|| {
        let known: Vec<_> = controllers()
            .take(LISTED)
            .map(|node| names(node)[0])
            .collect();
        let known = if known.is_empty() {
            "none".into()
        } else {
            known.join(", ")
        };
        SpiFitError::UnknownController(wanted.into(), known)
    })
}
