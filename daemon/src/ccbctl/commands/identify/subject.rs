// SPDX-License-Identifier: MIT

//! The panel to test, and its lines: the module's, or one of a `[[gpio]]` section.

use super::binding::Binding;
use crate::failure::Result;
use ccb_panel::gpio::{
    lines::{held_by, Finder, Obstacle, Sightings, Wanted},
    section::{self, GpioSection, PanelLines},
};
use ccb_panel::module_panel::{self, Listed};
use ccb_panel::{config_file::ConfigFile, CONFIG_FILE, CONFIG_FORMAT, PROFILE_FOLDER};
use ccb_protocol::{config::Config, list::Quoted};
use nix::unistd::geteuid;
use serde::Deserialize;
use std::path::Path;

/// Slow enough for any cable that works at all, and a frame still takes under 10 ms.
const CLOCK_HZ: u32 = 100_000;

pub struct Subject {
    pub config: Config,
    pub lines: PanelLines,
    pub clock_hz: u32,
    /// For the module's panel, whose lines are not free yet.
    pub binding: Option<Binding>,
}

#[derive(Deserialize)]
struct Sections {
    #[serde(default)]
    gpio: Vec<GpioSection>,
}

/// Nothing waits here, so what is awaited is missing.
pub fn lines_error(obstacle: Obstacle) -> String {
    match obstacle {
        Obstacle::Awaited(what) => format!("this needs {what}"),
        Obstacle::Fault(why) if why.ends_with("'ccb-paneld'") => {
            format!("{why}; first run: sudo systemctl stop ccb-paneld")
        }
        Obstacle::Fault(why) => why,
    }
}

impl Subject {
    pub fn find(config_file: Option<&Path>, wanted: Option<&str>) -> Result<Self> {
        let mut panels = module_panel::list();
        let is_wanted = |panel: &Listed| {
            let label = module_panel::read(&panel.folder, "label").ok().flatten();
            let name = format!("ccb{}", panel.number);
            wanted.is_none_or(|it| it == name || Some(it) == label.as_deref())
        };
        if config_file.is_some() || !panels.iter().any(is_wanted) {
            return Self::of_section(&ConfigFile::read(config_file, CONFIG_FILE)?, wanted);
        }
        // The module holds every bus's lines under the same names.
        match (panels.pop(), panels.is_empty()) {
            (Some(panel), true) => Self::of_module(&panel.folder),
            _ => Err(
                "the module has several panels; unload it, describe the one to test in a \
                [[gpio]] section, and give that file with --config"
                    .into(),
            ),
        }
    }

    fn of_module(folder: &Path) -> Result<Self> {
        if !geteuid().is_root() {
            return Err("unbinding the driver needs root; run this with sudo".into());
        }
        let optional = |key: &'static str| {
            let held = held_by(&format!("ccb-{key}")).map_err(lines_error)?;
            Result::Ok(held.map(|held| Wanted {
                key,
                place: held.place,
                // The chip's reset pin is active low itself.
                is_inverted: held.is_active_low != (key == "reset"),
            }))
        };
        let required = |key| {
            let missing = format!("the module holds no GPIO line for {key}; if its bus is on SPI, put it on GPIO lines for this test");
            Result::Ok(optional(key)?.ok_or(missing)?)
        };
        Ok(Self {
            config: module_panel::read_config(folder)?,
            lines: PanelLines {
                ce: required("ce")?,
                cl: Some(required("cl")?),
                di: Some(required("di")?),
                spi: None,
                data_out: optional("do")?,
                reset: optional("reset")?,
                detect: None,
            },
            clock_hz: CLOCK_HZ,
            binding: Some(Binding::of_panel(folder)?),
        })
    }

    fn of_section(file: &ConfigFile, wanted: Option<&str>) -> Result<Self> {
        let mut sections = file.parse::<Sections>(CONFIG_FORMAT)?.gpio;
        sections.retain(|it| wanted.is_none() || it.label.as_deref() == wanted);
        let (name, labelled) = (
            file.name(),
            wanted.map(|it| format!(" labelled {}", Quoted(it))),
        );
        let section = match &mut sections[..] {
            [section] => section,
            [] => {
                let labelled = labelled.unwrap_or_default();
                return Err(
                    format!("there is no panel{labelled} in the module or in {name}").into(),
                );
            }
            _ => {
                return Err(format!("{name} has several panels; give a label with --panel").into())
            }
        };
        let label = section.label.as_deref().unwrap_or_default();
        let profile = ccb_profile::find(Path::new(PROFILE_FOLDER), label)?;
        let config = section::wiring(section, profile.as_ref().map(|it| &it.profile))?;
        section.check(&config)?;
        section.take_unused_inversions();
        let gpiochip = section.gpiochip.clone().unwrap_or_default();
        let mut finder = Finder::new(gpiochip, Sightings::default());
        let lines = section.find_lines(&mut finder, config.key_rows() > 0);
        Ok(Self {
            config,
            lines: lines.map_err(lines_error)?,
            clock_hz: section.clock_hz.map_or(CLOCK_HZ, |hz| hz.min(CLOCK_HZ)),
            binding: None,
        })
    }
}
