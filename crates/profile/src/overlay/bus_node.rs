// SPDX-License-Identifier: MIT

//! A whole overlay: what comes first, and the node of the bus.

use super::connection::{bus_name, Bus, Master};
use super::display::{self, Display};
use super::error::{Error, SpiError};
use super::signal::Signal;
use super::source::{comment, numbers, string, Source};
use super::{display_node, lines, parts};
use ccb_protocol::{bus::DEFAULT_CLOCK_HZ, spi};

/// Writes the source of an overlay that `dtc -@` compiles. Each display has its profile's wiring
/// and keys, the cells of its default field, and an LED for each icon. A knob, buttons and a lamp
/// get nodes of their own.
pub fn write_bus(displays: &[Display<'_>], bus: &Bus) -> Result<String, SpiError> {
    parts::check(bus)?;
    let source = source(displays, bus)?;
    if let Master::Spi { .. } = bus.master {
        for display in displays {
            spi::check(display.profile.config().layout())
                .map_err(|why| SpiError::Layout(display.label.into(), why))?;
        }
    }
    Ok(source)
}

pub(super) fn source(displays: &[Display<'_>], bus: &Bus) -> Result<String, Error> {
    display::check_bus(displays)?;
    bus.check()?;
    let mut source = Source::default();
    let profiles = displays.iter().map(|display| display.profile);
    for text in profiles.flat_map(|profile| [&profile.title, &profile.credit]) {
        if !text.is_empty() {
            source.line(comment(text));
        }
    }
    if bus.is_for_one_tree() {
        let warning = "Only for the tree that it was fitted to: write it again for another kernel.";
        source.line(comment(warning));
    }
    source.line("/dts-v1/;");
    source.line("/plugin/;");
    lines::label_controllers(&mut source, bus.lines.iter().map(|(_, line)| line));
    match &bus.master {
        Master::Gpio { number } => source.node("&{/}", |root| {
            root.node(bus_name(*number), |node| {
                gpio_properties(node, bus);
                children(node, displays, bus);
            });
        }),
        Master::Spi {
            controller,
            displaced,
        } => source.node(reference(controller), |controller| {
            controller.property("status", string("okay"));
            address_cells(controller);
            for name in displaced {
                controller.node(name, |node| node.property("status", string("disabled")));
            }
            controller.node("ccb@0", |node| {
                spi_properties(node, bus);
                children(node, displays, bus);
            });
        }),
    }
    parts::write(&mut source, displays, bus);
    Ok(source.text)
}

fn reference(label_or_path: &str) -> String {
    match label_or_path.starts_with('/') {
        true => format!("&{{{label_or_path}}}"),
        false => format!("&{label_or_path}"),
    }
}

fn gpio_properties(node: &mut Source, bus: &Bus) {
    node.property("compatible", string("onnn,ccb-gpio"));
    for signal in [Signal::Ce, Signal::Cl, Signal::Di, Signal::DataOut] {
        lines::property(node, bus, signal);
    }
    if let Some(hz) = bus.clock_hz {
        node.property("clock-frequency", numbers([hz]));
    }
}

fn spi_properties(node: &mut Source, bus: &Bus) {
    node.property("compatible", string("onnn,ccb-spi"));
    node.property("reg", "<0>");
    lines::property(node, bus, Signal::Ce);
    let hz = bus.clock_hz.unwrap_or(DEFAULT_CLOCK_HZ);
    node.property("spi-max-frequency", numbers([hz]));
    if !bus.has_keys() {
        node.property("spi-rx-bus-width", "<0>");
    }
    lines::property(node, bus, Signal::DataOut);
}

fn address_cells(node: &mut Source) {
    node.property("#address-cells", "<1>");
    node.property("#size-cells", "<0>");
}

fn children(node: &mut Source, displays: &[Display<'_>], bus: &Bus) {
    address_cells(node);
    for &display in displays {
        display_node::write(node, display, bus);
    }
}
