// SPDX-License-Identifier: MIT

//! What a faceplate has beside its chip: knobs, buttons, remotes and lamps. The kernel has their
//! drivers, and they are joined to a panel here.

mod input;
mod knob;
mod lamp;
mod section;
mod whole;

pub use section::{InputSection, LampSection, MAX_SECTIONS};

use crate::device::{Control, Opened, FULL_BRIGHTNESS};
use crate::system::trouble::Trouble;
use ccb_files::config_file::ConfigFile;
use ccb_profile::name;
use input::Input;
use lamp::Lamp;
use std::{io, path::Path, sync::Arc};
use toml::Spanned;
use whole::Whole;

/// What the uevents of these devices have in their paths.
pub const UEVENT_MARKS: [&[u8]; 3] = [b"/input/", b"/leds/", b"/backlight/"];

/// The number of a panel's first key that is not its chip's.
const FIRST_KEY: u16 = 100;

/// A section, and the panel that has it.
struct Slot<Section> {
    section: Section,
    owner: Option<String>,
    no_panel: Trouble,
}

impl<Section> Slot<Section> {
    fn new(section: Section, kind: &'static str) -> Self {
        Self {
            section,
            owner: None,
            no_panel: Trouble::of_kind(kind),
        }
    }

    /// A section that names no panel goes to the first that comes.
    fn offer(&mut self, wanted: Option<&Spanned<String>>, name: &str, label: &str) -> bool {
        let is_named = |it: &Spanned<String>| {
            [name, label]
                .iter()
                .any(|own| name::same(it.get_ref(), own))
        };
        let is_taken = self.owner.is_none() && wanted.is_none_or(is_named);
        if is_taken {
            self.owner = Some(name.into());
            self.no_panel.clear();
        }
        is_taken
    }

    fn leave(&mut self, name: &str) {
        self.owner.take_if(|owner| owner == name);
    }

    fn report_if_unused(&self, wanted: Option<&Spanned<String>>, file: &ConfigFile) {
        if let Some(wanted) = wanted.filter(|_| self.owner.is_none()) {
            let cause = "there is no such panel";
            self.no_panel
                .report(file.fault_at(wanted.span().start, cause));
        }
    }
}

/// The configuration's `[[input]]` and `[[lamp]]` sections.
pub struct Parts {
    file: Arc<ConfigFile>,
    inputs: Vec<Slot<InputSection>>,
    lamps: Vec<Slot<LampSection>>,
}

impl Parts {
    pub fn new(file: &ConfigFile, inputs: &[InputSection], lamps: &[LampSection]) -> Self {
        Self {
            file: Arc::new(file.clone()),
            inputs: Vec::from_iter(inputs.iter().map(|it| Slot::new(it.clone(), "input"))),
            lamps: Vec::from_iter(lamps.iter().map(|it| Slot::new(it.clone(), "lamp"))),
        }
    }

    pub fn is_empty(&self) -> bool {
        self.inputs.is_empty() && self.lamps.is_empty()
    }

    /// Gives the panel `name` its sections. `chip_keys` are the names that its profile has.
    pub fn join(
        &mut self,
        name: &str,
        mut opened: Opened,
        chip_keys: &[&str],
    ) -> io::Result<Opened> {
        let facts = &mut opened.facts;
        let (mut inputs, mut lamps, mut troubles) = (Vec::new(), Vec::new(), Vec::new());
        for slot in &mut self.inputs {
            let section = slot.section.clone();
            if !slot.offer(section.panel.as_ref(), name, &facts.label) {
                continue;
            }
            let first = FIRST_KEY + facts.input_keys.len() as u16;
            for (number, key) in (first..).zip(section.names()) {
                let others = facts.input_keys.values().map(String::as_str);
                let mut others = others.chain(chip_keys.iter().copied());
                if others.any(|other| name::same(other, &key.get_ref().0)) {
                    let cause = format!("another key is named {:?} too", key.get_ref().0);
                    let fault = self.file.fault_at(key.span().start, cause);
                    troubles.push(Trouble::reported("input", fault));
                }
                facts.input_keys.insert(number, key.get_ref().0.clone());
            }
            inputs.push(Input::new(section, first, self.file.clone()));
        }
        for slot in &mut self.lamps {
            let section = slot.section.clone();
            if slot.offer(section.panel.as_ref(), name, &facts.label) {
                lamps.push(Lamp::new(section, self.file.clone()));
                facts.has_lamp = true;
                facts
                    .as_found
                    .at_probe
                    .insert(Control::Brightness, FULL_BRIGHTNESS);
            }
        }
        if inputs.is_empty() && lamps.is_empty() {
            return Ok(opened);
        }
        Whole::around(opened, inputs, lamps, troubles)
    }

    /// Frees the sections of a panel that has gone.
    pub fn leave(&mut self, name: &str) {
        self.inputs.iter_mut().for_each(|slot| slot.leave(name));
        self.lamps.iter_mut().for_each(|slot| slot.leave(name));
    }

    pub fn report_unused(&self) {
        for slot in &self.inputs {
            slot.report_if_unused(slot.section.panel.as_ref(), &self.file);
        }
        for slot in &self.lamps {
            slot.report_if_unused(slot.section.panel.as_ref(), &self.file);
        }
    }

    /// Whether a section names the device that udev describes in these variables.
    pub fn has_device(&self, variable: impl Fn(&str) -> String) -> bool {
        let folder = format!("/sys{}", variable("DEVPATH"));
        let paths = format!("{} {}", variable("DEVNAME"), variable("DEVLINKS"));
        let is_input = |slot: &Slot<InputSection>| {
            let device = slot.section.device.get_ref();
            paths.split_whitespace().any(|path| path == device)
                || input::has_name(Path::new(&folder), device)
        };
        let is_lamp = |slot: &Slot<LampSection>| {
            std::fs::canonicalize(slot.section.folder()).is_ok_and(|it| it == Path::new(&folder))
        };
        match variable("SUBSYSTEM").as_str() {
            "input" => self.inputs.iter().any(is_input),
            _ => self.lamps.iter().any(is_lamp),
        }
    }
}
