// SPDX-License-Identifier: MIT

//! A tree's GPIO controllers, with the names that each goes by.

use crate::tree::{Node, Tree};
use ccb_lines::soc::{is_rockchip_bank, rockchip_bank_in, Soc, BANK};
use ccb_profile::overlay::is_node_label;
use std::collections::HashMap;

/// A GPIO controller counts its lines in 16 bits.
const MAX_LINES: u32 = 1 << 16;
/// Begins a label that one of our overlays gave, with a phandle that the board's own tree lacks.
pub(crate) const OUR_LABEL: &str = "ccb_gpio_";

pub(crate) struct Controller<'t> {
    pub node: Node<'t>,
    pub soc: Soc,
    /// The board's own, from `__symbols__`.
    pub labels: Vec<&'t str>,
    /// From an earlier overlay of ours, in a running tree.
    pub our_label: Option<&'t str>,
    pub aliases: Vec<&'t str>,
}

impl<'t> Controller<'t> {
    /// In the order of their paths, which is the same for a file and a folder.
    pub fn all_in(tree: &'t Tree) -> Vec<Self> {
        let mut nodes = Vec::from_iter(tree.nodes().filter(|it| it.has("gpio-controller")));
        nodes.sort_by_cached_key(|node| node.path());
        let mut symbols = names_by_path(tree, "__symbols__");
        let mut aliases = names_by_path(tree, "aliases");
        // Linux numbers the banks that have no alias as it finds them, which is by address.
        let is_bank = |node: &Node| node.strings("compatible").any(is_rockchip_bank);
        let mut banks = Vec::from_iter(nodes.iter().copied().filter(is_bank));
        banks.sort_by_key(|bank| unit_address(*bank));
        let places: HashMap<_, _> = banks.iter().map(|bank| bank.index).zip(0..).collect();

        let describe = |node: Node<'t>| {
            let labels = symbols.remove(&*node.path()).unwrap_or_default();
            let labels = labels.into_iter().filter(|it| is_node_label(it));
            let (ours, labels): (Vec<_>, _) = labels.partition(|it| it.starts_with(OUR_LABEL));
            let aliases = aliases.remove(&*node.path()).unwrap_or_default();
            let compatibles = |node: Node<'t>| Vec::from_iter(node.strings("compatible"));
            let parents = node.parent().map(compatibles).unwrap_or_default();
            let soc = Soc::of(&compatibles(node), &parents, &ranges_of(node), || {
                let mut names = aliases.iter().chain(&labels);
                let stated = names.find_map(|it| rockchip_bank_in(it));
                stated.or(places.get(&node.index).copied())
            });
            Self {
                node,
                soc,
                labels,
                our_label: ours.first().copied(),
                aliases,
            }
        };
        nodes.into_iter().map(describe).collect()
    }

    /// The best name to give a user.
    pub fn name(&self) -> String {
        let usual = self.soc.usual_label();
        let given = self.labels.iter().chain(&self.aliases).next();
        let name = given.map(|it| it.to_string()).or(usual);
        name.unwrap_or_else(|| self.node.path())
    }

    pub fn line_count(&self) -> u32 {
        let count = match self.soc {
            Soc::Other => self.node.cell("ngpios"),
            _ => self.soc.line_count(&ranges_of(self.node)),
        };
        count.map_or(MAX_LINES, |count| count.min(MAX_LINES))
    }

    pub fn cell_count(&self) -> Option<u32> {
        self.node.cell("#gpio-cells")
    }

    /// The cells before the flags. Nothing if their meaning is not known.
    pub fn cells_of(&self, line: u32) -> Option<Vec<u32>> {
        match (&self.soc, self.cell_count()?) {
            (Soc::Allwinner { .. }, 3) => Some(vec![line / BANK, line % BANK]),
            (Soc::Allwinner { .. }, _) => None,
            (_, 2) => Some(vec![line]),
            _ => None,
        }
    }
}

/// The properties of `/aliases` or `/__symbols__`, by the path that each holds.
fn names_by_path<'t>(tree: &'t Tree, list: &str) -> HashMap<&'t str, Vec<&'t str>> {
    let mut names = HashMap::<_, Vec<_>>::new();
    if let Some(list) = tree.root().child(list) {
        for name in list.property_names() {
            let path = list.string(name).unwrap_or_default();
            names.entry(path).or_default().push(name);
        }
    }
    names
}

fn ranges_of(node: Node) -> Vec<u32> {
    node.cells("gpio-ranges").collect()
}

fn unit_address(node: Node) -> Option<u64> {
    u64::from_str_radix(node.name().split_once('@')?.1, 16).ok()
}
