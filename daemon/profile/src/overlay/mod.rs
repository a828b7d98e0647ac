// SPDX-License-Identifier: MIT

//! A device-tree overlay for a profile's panel.

mod ascii;
mod connection;
mod display;
mod error;
mod lines;
mod options;
mod source;
mod spi;

pub use connection::{bus_name, is_node_label, Connection, Line, Reference, Signals};
pub use display::Display;
pub use error::Error;
pub use options::Options;
pub use spi::{SpiConnection, SpiDataOut, SpiError};

use crate::{Icon, Profile};
use ccb_protocol::cell::Cell;
use ccb_protocol::control::Function;
use ccb_protocol::keys::{COLUMNS, FIRST_KEY_CODE};
use ccb_protocol::setting::{Setting, StartSetting, CONTRAST_OFF};
use lines::Active;
use source::{comment, led_labels, numbers, string, Source};

/// Writes the source of an overlay that `dtc -@` compiles. It has the profile's wiring and keys,
/// the cells of its default field, and an LED for each icon.
pub fn write(profile: &Profile, options: &Options) -> Result<String, Error> {
    write_connected(profile, &options.connection()?)
}

/// As [`write()`], for lines on any controllers.
pub fn write_connected(profile: &Profile, connection: &Connection) -> Result<String, Error> {
    write_shared(profile, &[], connection)
}

/// As [`write_connected`], with `others` on the same lines.
pub fn write_shared(
    profile: &Profile,
    others: &[Display<'_>],
    connection: &Connection,
) -> Result<String, Error> {
    let label = &connection.label;
    let displays = [&[Display { label, profile }], others].concat();
    let lines: Vec<_> = connection.all_lines().collect();
    let mut source = begin(&displays, &lines, connection.clock_hz)?;
    source.node("&{/}", |root| {
        let name = bus_name(connection.bus);
        root.node(name, |node| bus(node, &displays, connection));
    });
    Ok(source.text)
}

/// As [`write_shared`], for a bus on an SPI controller.
pub fn write_on_spi(
    profile: &Profile,
    others: &[Display<'_>],
    connection: &SpiConnection,
) -> Result<String, SpiError> {
    let label = &connection.label;
    let displays = [&[Display { label, profile }], others].concat();
    let lines: Vec<_> = connection.all_lines().collect();
    let mut source = begin(&displays, &lines, connection.clock_hz)?;
    connection.check(&displays)?;
    let (data_out, reset) = (connection.data_out.as_ref(), connection.reset.as_ref());
    connection.write(&mut source, |node| {
        for &display in &displays {
            display_node(node, display, reset, data_out.is_some());
        }
    });
    Ok(source.text)
}

/// Checks what every bus has, and writes what comes before its node.
fn begin(
    displays: &[Display<'_>],
    lines: &[&Line],
    clock_hz: Option<u32>,
) -> Result<Source, Error> {
    display::check_bus(displays)?;
    lines.iter().try_for_each(|line| line.check())?;
    connection::check_clock(clock_hz)?;
    let mut source = Source::default();
    let profiles = displays.iter().map(|display| display.profile);
    for text in profiles.flat_map(|profile| [&profile.title, &profile.credit]) {
        if !text.is_empty() {
            source.line(comment(text));
        }
    }
    if lines.iter().any(|line| line.is_for_one_tree()) {
        let warning = "Only for the tree that it was fitted to: write it again for another kernel.";
        source.line(comment(warning));
    }
    source.line("/dts-v1/;");
    source.line("/plugin/;");
    lines::label_controllers(&mut source, lines.iter().copied());
    Ok(source)
}

fn bus(node: &mut Source, displays: &[Display<'_>], connection: &Connection) {
    let signals = &connection.lines;
    node.property("compatible", string("onnn,ccb-gpio"));
    lines::property(node, "ce-gpios", &signals.ce, Active::High);
    lines::property(node, "cl-gpios", &signals.cl, Active::High);
    lines::property(node, "di-gpios", &signals.di, Active::High);
    if let Some(line) = &signals.data_out {
        lines::property(node, "do-gpios", line, Active::High);
    }
    if let Some(hz) = connection.clock_hz {
        node.property("clock-frequency", numbers([hz]));
    }
    node.property("#address-cells", "<1>");
    node.property("#size-cells", "<0>");
    for &display in displays {
        display_node(
            node,
            display,
            signals.reset.as_ref(),
            signals.data_out.is_some(),
        );
    }
}

fn display_node(node: &mut Source, display: Display<'_>, reset: Option<&Line>, has_keys: bool) {
    let Display { label, profile } = display;
    let config = &profile.chip.config;
    node.node(format!("display@{:x}", config.address()), |node| {
        node.property("compatible", string(config.chip().compatibles[0]));
        node.property("reg", format!("<{:#x}>", config.address()));
        node.property("label", string(label));
        if let Some(line) = reset {
            lines::property(node, "reset-gpios", line, Active::Low);
        }
        wiring(node, profile);
        start_settings(node, profile);
        if has_keys {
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
    let (config, stated) = (&profile.chip.config, &profile.chip.stated);
    let chip = config.chip();
    for default in config.risky_defaults() {
        let (name, harm) = (default.name(), default.harm(chip));
        node.line(comment(&format!(
            "Check {name}, which the profile leaves out: {harm}."
        )));
    }
    let if_chip_has = |function, value: u16| chip.table(function).map(|_| u32::from(value));
    let bias = config.default_settings()[Setting::Bias];
    for (name, value) in [
        ("onnn,duty", config.duty().map(u32::from)),
        ("onnn,bias", if_chip_has(Function::Bias, bias)),
        (
            "onnn,ports",
            if_chip_has(Function::PortCount, config.ports()),
        ),
        (
            "onnn,key-rows",
            config.key_address().map(|_| config.key_rows().into()),
        ),
        ("onnn,oscillator-hz", stated.oscillator_hz),
    ] {
        if let Some(value) = value {
            node.property(name, numbers([value]));
        }
    }
    if stated.external_clock {
        node.line("onnn,external-clock;");
    }
    if config.uses_all_segment_pins() {
        node.line("onnn,all-segment-pins;");
    }
    if stated.ghost_filter {
        node.line("onnn,ghost-filter;");
    }
    let one_line = |transfer: &String| Vec::from_iter(transfer.split_whitespace()).join(" ");
    let transfers = stated.layout.iter().map(|it| (string(&one_line(it)), None));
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
