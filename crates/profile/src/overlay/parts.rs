// SPDX-License-Identifier: MIT

//! The nodes of a knob, buttons and a lamp, for the kernel's own drivers.

use super::connection::Bus;
use super::display::Display;
use super::error::SpiError;
use super::lines;
use super::signal::Signal;
use super::source::{numbers, string, Source};
use crate::key::{name_of_code, MAX_CODE};

/// Programs take `REL_X`, the driver's default, for a mouse's.
const REL_DIAL: u32 = 7;
const KEY_ENTER: u16 = 28;

/// The root's nodes for the knob, the buttons and the lamp of the set with this number.
///
/// `rotary-encoder` names its device after its node. The other two drivers take a label, so their
/// nodes can keep clear of a board's own `buttons` and `leds`.
pub fn part_nodes(number: u32) -> [String; 3] {
    ["knob", "ccb-buttons", "ccb-lamp"].map(|name| numbered(name, number))
}

fn numbered(name: &str, number: u32) -> String {
    match number {
        1 => name.into(),
        _ => format!("{name}-{number}"),
    }
}

fn has(bus: &Bus, signal: Signal) -> bool {
    bus.lines.get(signal).is_some()
}

fn key_codes(bus: &Bus) -> Vec<u16> {
    let code = |(signal, _)| match signal {
        Signal::Button(code) => Some(code),
        _ => None,
    };
    bus.lines.iter().filter_map(code).collect()
}

pub(super) fn check(bus: &Bus) -> Result<(), SpiError> {
    if has(bus, Signal::KnobA) != has(bus, Signal::KnobB) {
        return Err(SpiError::HalfKnob);
    }
    let mut codes = key_codes(bus).into_iter();
    let unknown = codes.find(|code| !(1..=MAX_CODE).contains(code));
    unknown.map_or(Ok(()), |code| Err(SpiError::KeyCode(code)))
}

/// Writes the parts that have lines, and a comment with the daemon's sections for them.
pub(super) fn write(source: &mut Source, displays: &[Display<'_>], bus: &Bus) {
    if bus.lines.iter().all(|it| Signal::ALL.contains(&it.0)) {
        return;
    }
    let is_taken = |name: &str| {
        displays
            .iter()
            .any(|it| it.profile.key_by_name(name).is_some())
    };
    let [knob_node, buttons_node, lamp_node] = part_nodes(bus.parts_number);
    // No text of the user's is in these, so nothing can end the comment.
    let mut sections = String::new();
    source.node("&{/}", |root| {
        if has(bus, Signal::KnobA) {
            root.node(&knob_node, |node| knob(node, bus));
            let has_volume_keys = is_taken("volume-down") || is_taken("volume-up");
            let job = if has_volume_keys { "knob" } else { "volume" };
            sections += &format!(
                "\n[[input]]\ndevice = \"{knob_node}\"\nturn = [\"{job}-down\", \"{job}-up\"]\n"
            );
        }
        let codes = key_codes(bus);
        if !codes.is_empty() {
            let label = numbered("buttons", bus.parts_number);
            root.node(buttons_node, |node| buttons(node, &label, bus));
            let keys = codes.iter().map(|&code| key_entry(code, bus, is_taken));
            let keys = Vec::from_iter(keys).join(", ");
            sections += &format!("\n[[input]]\ndevice = \"{label}\"\nkeys = {{ {keys} }}\n");
        }
        if has(bus, Signal::Lamp) {
            let label = numbered("panel-lamp", bus.parts_number);
            root.node(lamp_node, |node| lamp(node, &label, bus));
            sections += &format!("\n[[lamp]]\ndevice = \"leds/{label}\"\n");
        }
    });
    source.line(format!(
        "\n/* These sections of /etc/ccb-panel/ccb-paneld.toml join them to the panel:\n{sections}*/"
    ));
}

fn knob(node: &mut Source, bus: &Bus) {
    node.property("compatible", string("rotary-encoder"));
    lines::list(node, "gpios", bus, &[Signal::KnobA, Signal::KnobB]);
    node.property("linux,axis", numbers([REL_DIAL]));
    node.line("rotary-encoder,relative-axis;");
    let steps = bus.knob_steps as u32;
    node.property("rotary-encoder,steps-per-period", numbers([steps]));
}

fn buttons(node: &mut Source, label: &str, bus: &Bus) {
    node.property("compatible", string("gpio-keys"));
    node.property("label", string(label));
    for code in key_codes(bus) {
        node.node(format!("button-{code}"), |button| {
            lines::list(button, "gpios", bus, &[Signal::Button(code)]);
            button.property("linux,code", numbers([code]));
        });
    }
}

fn lamp(node: &mut Source, label: &str, bus: &Bus) {
    node.property("compatible", string("gpio-leds"));
    node.node("led-0", |led| {
        led.property("label", string(label));
        lines::list(led, "gpios", bus, &[Signal::Lamp]);
        led.property("default-state", string("on"));
    });
}

/// As `KEY_POWER = "power"`, with a name that no key of the panel has.
fn key_entry(code: u16, bus: &Bus, is_taken: impl Fn(&str) -> bool) -> String {
    let (spelling, mut name) = match name_of_code(code) {
        Some(name) => (format!("KEY_{name}"), name.to_lowercase()),
        None => (code.to_string(), format!("key-{code}")),
    };
    if code == KEY_ENTER && has(bus, Signal::KnobA) {
        name = "knob".into();
    }
    if is_taken(&name) {
        name += "-button";
    }
    format!("{spelling} = \"{name}\"")
}
