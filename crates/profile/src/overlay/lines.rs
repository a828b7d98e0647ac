// SPDX-License-Identifier: MIT

//! GPIO lines and their controllers, as device-tree source.

use super::connection::{Bus, Line, Reference};
use super::signal::Signal;
use super::source::{comment, string, Source};
use std::collections::BTreeMap;

/// Writes the signal's property, if it has a line.
pub(super) fn property(node: &mut Source, bus: &Bus, signal: Signal) {
    let Some(line) = bus.lines.get(signal) else {
        return;
    };
    let name = &signal.property();
    let is_active_low = signal == Signal::Reset || signal == Signal::Detect && bus.detects_low;
    let cells = line.cells.iter().copied().chain([is_active_low.into()]);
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
