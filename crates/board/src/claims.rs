// SPDX-License-Identifier: MIT

//! What else in a tree uses a line.

use crate::board::Pin;
use crate::tree::{Node, Tree};
use ccb_lines::soc::{Soc, BANK};
use std::collections::HashMap;

/// One node's use of a line.
pub(crate) struct Claim<'t> {
    pub node: Node<'t>,
    /// The property that makes the claim.
    pub property: &'t str,
}

/// The enabled nodes that take the pin as a GPIO, an interrupt or another function. `enabled` counts
/// as one of them.
pub(crate) fn on<'t>(tree: &'t Tree, pin: Pin, enabled: Option<Node<'t>>) -> Vec<Claim<'t>> {
    let mut search = Search {
        tree,
        pin,
        configurations: HashMap::new(),
    };
    let mut claims = Vec::new();
    for node in tree
        .nodes()
        .filter(|&node| node.is_enabled() || Some(node) == enabled)
    {
        let mut properties = node.property_names();
        if let Some(property) = properties.find(|it| search.is_claim(node, it)) {
            claims.push(Claim { node, property });
        }
    }
    claims.sort_by_cached_key(|claim| claim.node.path());
    claims
}

/// Whether the tree can show that a function other than GPIO has the pin.
pub(crate) fn sees_functions(pin: Pin) -> bool {
    !matches!(pin.controller.soc, Soc::Amlogic { pins: None, .. })
}

struct Search<'t, 'b> {
    tree: &'t Tree,
    pin: Pin<'b>,
    /// Whether each pin configuration seen so far, by its index, takes the pin.
    configurations: HashMap<usize, bool>,
}

impl Search<'_, '_> {
    fn is_claim(&mut self, node: Node, property: &str) -> bool {
        let controller = self.pin.controller.node;
        let cells = || Vec::from_iter(node.cells(property));
        match property {
            "gpio-reserved-ranges" => {
                let holds = |range: &[u32]| self.pin.line.wrapping_sub(range[0]) < range[1];
                node == controller && cells().chunks_exact(2).any(holds)
            }
            "gpios" if node.has("gpio-hog") => {
                node.parent() == Some(controller) && self.is_among(&cells(), "#gpio-cells")
            }
            "interrupts" => {
                self.interrupt_parent(node) == Some(controller)
                    && self.is_among(&cells(), "#interrupt-cells")
            }
            "interrupts-extended" => self.is_referred_to(&cells(), "#interrupt-cells"),
            _ if is_gpio_list(property) => self.is_referred_to(&cells(), "#gpio-cells"),
            // A Pi's controller gives free pins a function at boot, and yields them to any user.
            _ if node == controller && matches!(self.pin.controller.soc, Soc::Bcm2835) => false,
            _ if is_pin_state(property) => node.cells(property).any(|it| self.is_configured(it)),
            _ => false,
        }
    }

    /// A controller's own interrupts go to its parent, and not to itself.
    fn interrupt_parent<'t>(&'t self, node: Node<'t>) -> Option<Node<'t>> {
        let phandle = node.ancestry().find_map(|it| it.cell("interrupt-parent"))?;
        self.tree.by_phandle(phandle).filter(|&it| it != node)
    }

    fn is_pin(&self, specifier: &[u32]) -> bool {
        let line = self.pin.line;
        match self.pin.controller.soc {
            Soc::Allwinner { .. } => specifier.starts_with(&[line / BANK, line % BANK]),
            _ => specifier.starts_with(&[line]),
        }
    }

    /// In a list of the controller's specifiers, each as long as its property `size` says.
    fn is_among(&self, cells: &[u32], size: &str) -> bool {
        let size = self.pin.controller.node.cell(size).filter(|&it| it > 0);
        size.is_some_and(|size| cells.chunks(size as usize).any(|it| self.is_pin(it)))
    }

    /// In a list of phandles, each followed by a specifier. A phandle of 0 is a gap.
    fn is_referred_to(&self, mut cells: &[u32], size: &str) -> bool {
        while let Some((&phandle, rest)) = cells.split_first() {
            let provider = self.tree.by_phandle(phandle);
            let size = provider.and_then(|it| it.cell(size)).unwrap_or(0);
            let Some((specifier, rest)) = rest.split_at_checked(size as usize) else {
                break;
            };
            if provider == Some(self.pin.controller.node) && self.is_pin(specifier) {
                return true;
            }
            cells = rest;
        }
        false
    }

    fn is_configured(&mut self, phandle: u32) -> bool {
        let Some(configuration) = self.tree.by_phandle(phandle) else {
            return false;
        };
        let pin = self.pin;
        let known = self.configurations.entry(configuration.index);
        *known.or_insert_with(|| {
            let mut parts = [configuration].into_iter().chain(configuration.children());
            parts.any(|part| configures(part, pin))
        })
    }
}

/// Whether a node of a pin configuration names the pin, in its SoC's way.
fn configures(node: Node, Pin { controller, line }: Pin) -> bool {
    let pin_controller = match controller.soc {
        Soc::Rockchip { .. } | Soc::Amlogic { .. } | Soc::AmlogicBank { .. } => {
            controller.node.parent()
        }
        _ => Some(controller.node),
    };
    if !node.ancestry().any(|it| Some(it) == pin_controller) {
        return false;
    }
    let mut names = node.strings("pins").chain(node.strings("groups"));
    match controller.soc {
        Soc::Rockchip { bank } => {
            let cells = Vec::from_iter(node.cells("rockchip,pins"));
            cells.chunks(4).any(|it| it.starts_with(&[bank, line]))
        }
        Soc::Amlogic {
            pins: Some(pins), ..
        } => {
            let groups = Vec::from_iter(pins.groups_of(line));
            names.any(|name| groups.contains(&name))
        }
        Soc::AmlogicBank { id } => node.cells("pinmux").any(|it| it >> 8 == (id << 8) | line),
        _ => {
            node.cells("brcm,pins").any(|it| it == line)
                || names.any(|name| controller.soc.line_of(name) == Some(line))
        }
    }
}

/// As `reset-gpios`, or the older `gpio`. `nr-gpios` is a count.
fn is_gpio_list(property: &str) -> bool {
    let last_word = property.rsplit('-').next().unwrap_or_default();
    matches!(last_word, "gpio" | "gpios") && !property.ends_with("nr-gpios")
}

/// As `pinctrl-0`.
fn is_pin_state(property: &str) -> bool {
    let state = property.strip_prefix("pinctrl-");
    state.is_some_and(|state| state.parse::<u32>().is_ok())
}
