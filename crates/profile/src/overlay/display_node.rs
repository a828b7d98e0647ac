// SPDX-License-Identifier: MIT

//! The node of one display.

use super::connection::Bus;
use super::display::Display;
use super::lines;
use super::signal::Signal;
use super::source::{comment, led_labels, numbers, string, Source};
use crate::{Icon, Profile};
use ccb_protocol::cell::Cell;
use ccb_protocol::keys::{COLUMNS, FIRST_KEY_CODE};
use ccb_protocol::property::Property;
use ccb_protocol::setting::{StartSetting, CONTRAST_OFF};

pub(super) fn write(node: &mut Source, display: Display<'_>, bus: &Bus) {
    let Display { label, profile } = display;
    let config = &profile.chip.config;
    node.node(format!("display@{:x}", config.address()), |node| {
        node.property("compatible", string(config.chip().compatibles[0]));
        node.property("reg", format!("<{:#x}>", config.address()));
        node.property("label", string(label));
        lines::property(node, bus, Signal::Reset);
        lines::property(node, bus, Signal::Detect);
        wiring(node, profile);
        start_settings(node, profile);
        if bus.has_keys() {
            keymap(node, profile);
        }
        let cells = profile.default_field().map_or(&[][..], |it| it.cells());
        node.list(
            "onnn,cells",
            cells.iter().map(|it| (cell(it), None)).collect(),
        );
        leds(node, &profile.icons);
    });
}

/// Writes out all that the chip takes, defaults too, so that the overlay shows what drives the glass.
fn wiring(node: &mut Source, profile: &Profile) {
    let (config, wiring) = (&profile.chip.config, profile.wiring());
    let chip = config.chip();
    for default in config.risky_defaults() {
        let (name, harm) = (default.name(), default.harm(chip));
        node.line(comment(&format!(
            "Check {name}, which the profile leaves out: {harm}."
        )));
    }
    for property in Property::ALL {
        // `reg` is there already, and what only concerns the keys is written only if it is stated.
        let value = match property.function() {
            _ if property == Property::Address => None,
            Some(_) => config.value(property),
            None => wiring.properties[property],
        };
        match value {
            Some(0) if property.is_flag() => {}
            Some(_) if property.is_flag() => node.line(format!("{};", property.long_name())),
            Some(value) => node.property(property.long_name(), numbers([value])),
            None => {}
        }
    }
    let one_line = |transfer: &String| Vec::from_iter(transfer.split_whitespace()).join(" ");
    let transfers = wiring.layout.iter().map(|it| (string(&one_line(it)), None));
    node.list("onnn,frame-layout", transfers.collect());
}

/// Those that the module can have from its first frame. The others wait for the daemon.
fn start_settings(node: &mut Source, profile: &Profile) {
    for start in StartSetting::ALL {
        let setting = start.setting();
        let given = profile.settings().find(|&(name, _)| name == setting.name());
        let value = given.and_then(|(_, text)| setting.parse(text));
        if let Some(value) = value.filter(|&value| value != CONTRAST_OFF) {
            node.property(start.property(), numbers([value]));
        }
    }
}

/// Lists unnamed keys too, because a keymap silences the keys that it leaves out.
fn keymap(node: &mut Source, profile: &Profile) {
    let scanned = profile.chip.config.key_config().into_iter();
    let entries = scanned.flat_map(|scan| scan.wired.iter()).map(|kd| {
        let key = profile.keys.iter().find(|key| key.kd == kd);
        let (row, column) = ((kd - 1) / COLUMNS, (kd - 1) % COLUMNS);
        let code = key.and_then(|key| key.code);
        let code = code.unwrap_or(FIRST_KEY_CODE + kd - 1);
        let entry = format!("<0x{row:02x}{column:02x}{code:04x}>");
        (entry, key.map(|key| key.name.as_str()))
    });
    node.list("linux,keymap", entries.collect());
}

/// The shortest list that describes the cell, after its length.
fn cell(cell: &Cell) -> String {
    const SEVEN: &[usize] = &[0, 2, 3, 4, 6, 7, 8];
    const FOURTEEN: &[usize] = &[0, 2, 3, 4, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15];
    let parts = cell.parts();
    let list = [SEVEN, FOURTEEN]
        .into_iter()
        .map(|places| places.iter().map(|&i| parts[i]).collect::<Vec<_>>())
        .find(|list| Cell::from_list(list).as_ref() == Some(cell))
        .unwrap_or_else(|| parts.to_vec());
    numbers([list.len() as u16].into_iter().chain(list))
}

fn leds(node: &mut Source, icons: &[Icon]) {
    let labels = led_labels(&icons.iter().map(Icon::name).collect::<Vec<_>>());
    for (i, (icon, label)) in icons.iter().zip(labels).enumerate() {
        node.node(format!("led-{i}"), |led| {
            led.property("label", string(&label));
            led.property("onnn,segments", numbers(icon.segments.iter()));
        });
    }
}
