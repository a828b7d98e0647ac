// SPDX-License-Identifier: MIT

//! GPIO lines and their controllers, as device-tree source.

use super::connection::{Line, Reference};
use super::source::{comment, string, Source};
use std::collections::BTreeMap;

/// A line's flags.
pub(super) enum Active {
    High = 0,
    Low = 1,
}

pub(super) fn property(node: &mut Source, name: &str, line: &Line, active: Active) {
    let cells = line.cells.iter().copied().chain([active as u32]);
    let cells = Vec::from_iter(cells.map(|cell| cell.to_string())).join(" ");
    match &line.controller {
        Reference::Label(label) | Reference::NewLabel { label, .. } => {
            node.property(name, format!("<&{label} {cells}>"));
        }
        Reference::Phandle { phandle, path } => {
            let path = comment(path);
            node.line(format!("{name} = <{phandle:#x} {cells}>; {path}"));
        }
    }
}

/// Gives a label, and so a phandle, to each controller that needs one.
pub(super) fn label_controllers<'a>(source: &mut Source, lines: impl Iterator<Item = &'a Line>) {
    let mut paths = BTreeMap::new();
    for line in lines {
        if let Reference::NewLabel { label, path } = &line.controller {
            paths.insert(label, path);
        }
    }
    for (label, path) in &paths {
        let (parent, name) = path.rsplit_once('/').unwrap_or_default();
        let parent = if parent.is_empty() { "/" } else { parent };
        source.node(format!("&{{{parent}}}"), |parent| {
            parent.line(format!("{label}: {name} {{ }};"));
        });
    }
    if paths.is_empty() {
        return;
    }
    // These tell a running tree's reader which phandles the board's own tree lacks, so they must
    // not depend on how the overlay is compiled.
    source.node("&{/}", |root| {
        root.node("__symbols__", |symbols| {
            for (label, path) in &paths {
                symbols.property(label, string(path));
            }
        });
    });
}
