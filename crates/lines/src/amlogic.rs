// SPDX-License-Identifier: MIT

//! Amlogic's pins, whose names and uses its trees do not give.

/// A table for each controller: a row for each line in order, with the pin's name and then the
/// pin groups that take it.
const SOCS: [&str; 5] = [
    include_str!("../amlogic/meson8b.txt"),
    include_str!("../amlogic/meson-gxbb.txt"),
    include_str!("../amlogic/meson-gxl.txt"),
    include_str!("../amlogic/meson-axg.txt"),
    include_str!("../amlogic/meson-g12a.txt"),
];

/// The pins of one controller.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Pins {
    table: &'static str,
}

impl Pins {
    /// For the pin controller with this compatible.
    pub fn of(compatible: &str) -> Option<Self> {
        let mut sections = SOCS.iter().flat_map(|soc| soc.split("\n[").skip(1));
        let table = sections.find_map(|it| it.strip_prefix(compatible)?.strip_prefix("]\n"))?;
        Some(Self { table })
    }

    pub fn line_of(self, pin: &str) -> Option<u32> {
        let mut names = self.table.lines().map(|row| row.split(' ').next());
        let line = names.position(|name| name.is_some_and(|it| it.eq_ignore_ascii_case(pin)))?;
        line.try_into().ok()
    }

    /// The line's name, and then its groups. A pin's name is also a group of that one pin.
    pub fn groups_of(self, line: u32) -> impl Iterator<Item = &'static str> {
        let row = self.table.lines().nth(line as usize).unwrap_or_default();
        row.split_whitespace()
    }
}

/// The name of a bank on the SoCs that have a controller for each: the X of GPIOX_5.
pub(crate) fn bank_name(id: u32) -> Option<String> {
    match id {
        0..26 => Some(char::from(b'A' + id as u8).into()),
        26 => Some("DV".into()),
        27 => Some("AO".into()),
        28 => Some("CC".into()),
        _ => None,
    }
}
