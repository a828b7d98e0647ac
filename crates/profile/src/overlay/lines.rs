// SPDX-License-Identifier: MIT

//! GPIO lines and their controllers, as device-tree source.

use super::connection::{Bus, Line, Reference};
use super::signal::Signal;
use super::source::{comment, string, Source};
use std::collections::BTreeMap;

/// The flags of `dt-bindings/gpio/gpio.h`.
const ACTIVE_LOW: u32 = 1;
const PULL_UP: u32 = 16;

/// Writes the signal's property, if it has a line.
pub(super) fn property(node: &mut Source, bus: &Bus, signal: Signal) {
    list(node, &signal.property(), bus, &[signal]);
}

/// Writes the lines of these signals as one property, if any has a line.
pub(super) fn list(node: &mut Source, name: &str, bus: &Bus, signals: &[Signal]) {
    let (mut specifiers, mut remarks) = (Vec::new(), String::new());
    for &signal in signals {
        let Some(line) = bus.lines.get(signal) else {
            continue;
        };
        let cells = line.cells.iter().copied().chain([flags(bus, signal)]);
        let cells = Vec::from_iter(cells.map(|cell| cell.to_string())).join(" ");
        specifiers.push(match &line.controller {
            Reference::Label(label) | Reference::NewLabel { label, .. } => {
                format!("<&{label} {cells}>")
            }
            Reference::Phandle { phandle, path } => {
                remarks += &format!(" {}", comment(path));
                format!("<{phandle:#x} {cells}>")
            }
        });
    }
    if !specifiers.is_empty() {
        node.line(format!("{name} = {};{remarks}", specifiers.join(", ")));
    }
}

fn flags(bus: &Bus, signal: Signal) -> u32 {
    match signal {
        Signal::Reset => ACTIVE_LOW,
        Signal::Detect if bus.detects_low => ACTIVE_LOW,
        Signal::Lamp if bus.lights_low => ACTIVE_LOW,
        // A contact closes to ground.
        _ if signal.is_contact() => ACTIVE_LOW | PULL_UP,
        _ => 0,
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
