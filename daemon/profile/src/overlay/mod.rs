// SPDX-License-Identifier: MIT

//! A device-tree overlay for a profile's panel.

mod options;
mod source;

pub use options::{Error, Options};

use crate::{Icon, Profile};
use ccb_protocol::cell::Cell;
use ccb_protocol::control::Function;
use ccb_protocol::keys::{COLUMNS, FIRST_KEY_CODE};
use ccb_protocol::setting::Setting;
use source::{comment, led_labels, numbers, string, Source};

/// The most LEDs that the driver registers for a display.
const MAX_LEDS: usize = 128;
const GPIO_ACTIVE_HIGH: u32 = 0;
const GPIO_ACTIVE_LOW: u32 = 1;

/// Writes the source of an overlay that `dtc -@` compiles. It has the profile's wiring and keys,
/// the cells of its default field, and an LED for each icon.
pub fn write(profile: &Profile, options: &Options) -> Result<String, Error> {
    options.check()?;
    if profile.icons.len() > MAX_LEDS {
        return Err(Error::TooManyIcons(profile.icons.len()));
    }
    let mut source = Source::default();
    for text in [&profile.title, &profile.credit] {
        if !text.is_empty() {
            source.line(comment(text));
        }
    }
    source.line("/dts-v1/;");
    source.line("/plugin/;");
    source.node("&{/}", |root| {
        root.node("ccb", |node| bus(node, profile, options));
    });
    Ok(source.text)
}

fn gpio(node: &mut Source, options: &Options, name: &str, pin: Option<u32>, flags: u32) {
    if let Some(pin) = pin {
        node.property(name, format!("<&{} {pin} {flags}>", options.gpio));
    }
}

fn bus(node: &mut Source, profile: &Profile, options: &Options) {
    node.property("compatible", string("onnn,ccb-gpio"));
    for (name, pin) in [
        ("ce-gpios", Some(options.ce)),
        ("cl-gpios", Some(options.cl)),
        ("di-gpios", Some(options.di)),
        ("do-gpios", options.data_out),
    ] {
        gpio(node, options, name, pin, GPIO_ACTIVE_HIGH);
    }
    if let Some(hz) = options.clock_hz {
        node.property("clock-frequency", numbers([hz]));
    }
    node.property("#address-cells", "<1>");
    node.property("#size-cells", "<0>");

    let config = &profile.chip.config;
    node.node(format!("display@{:x}", config.address()), |node| {
        node.property("compatible", string(config.chip().compatibles[0]));
        node.property("reg", format!("<{:#x}>", config.address()));
        node.property("label", string(&options.label));
        gpio(node, options, "reset-gpios", options.reset, GPIO_ACTIVE_LOW);
        wiring(node, profile);
        if options.data_out.is_some() {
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
            if_chip_has(Function::KeyRows, config.key_rows()),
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
    if stated.ghost_filter {
        node.line("onnn,ghost-filter;");
    }
    let one_line = |transfer: &String| Vec::from_iter(transfer.split_whitespace()).join(" ");
    let transfers = stated.layout.iter().map(|it| (string(&one_line(it)), None));
    node.list("onnn,frame-layout", transfers.collect());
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
