// SPDX-License-Identifier: MIT

//! The knobs and buttons that were found, and the daemon's `[[input]]` sections for them.

use crate::inputs::InputDevice;
use ccb_files::toml_text::{key, string};
use ccb_profile::name::{self, printable};
use std::collections::BTreeMap;

#[derive(Default)]
pub(crate) struct Section {
    /// The names of a fall and of a rise of the device's axis.
    pub turn: Option<[String; 2]>,
    /// Each key's name, by its code.
    pub keys: BTreeMap<String, String>,
}

/// By the index of the device.
#[derive(Default)]
pub(crate) struct Sections(pub BTreeMap<usize, Section>);

impl Sections {
    pub fn has_name(&self, wanted: &str) -> bool {
        let sections = self.0.values();
        let mut names = sections.flat_map(|it| it.turn.iter().flatten().chain(it.keys.values()));
        names.any(|name| name::same(name, wanted))
    }

    pub fn to_toml(&self, label: &str, devices: &[InputDevice]) -> String {
        let mut text = String::new();
        for (index, device) in devices.iter().enumerate() {
            let Some(Section { turn, keys }) = self.0.get(&index) else {
                continue;
            };
            let (panel, device) = (printable(label), printable(spelling(device, devices)));
            let (panel, device) = (string(&panel), string(&device));
            text += &format!("\n[[input]]\npanel = {panel}\ndevice = {device}\n");
            if let Some([down, up]) = turn {
                text += &format!("turn = [{}, {}]\n", string(down), string(up));
            }
            if !keys.is_empty() {
                let entry =
                    |(code, name): (&String, &String)| format!("{} = {}", key(code), string(name));
                let entries = Vec::from_iter(keys.iter().map(entry));
                text += &format!("keys = {{ {} }}\n", entries.join(", "));
            }
        }
        text
    }
}

/// Its name, unless that cannot be printed, looks like a path or is another's too.
fn spelling<'a>(device: &'a InputDevice, all: &[InputDevice]) -> &'a str {
    let InputDevice { name, path, .. } = device;
    let is_plain = !name.is_empty() && !name.starts_with('/') && printable(name) == *name;
    let namesakes = all.iter().filter(|it| name::same(&it.name, name));
    match is_plain && namesakes.count() == 1 {
        true => name,
        false => path,
    }
}
