// SPDX-License-Identifier: MIT

//! The panel to test, and its lines: the module's, or one of a `[[gpio]]` section.

use super::binding::Binding;
use crate::failure::Result;
use ccb_api::names::{CONFIG_FILE, CONFIG_FORMAT};
use ccb_files::config_file::ConfigFile;
use ccb_lines::{held_by, Finder, GpioSection, KnownControllers, Obstacle, PanelLines, Wanted};
use ccb_profile::{
    name,
    overlay::{Signal, Wired},
    PROFILE_FOLDER,
};
use ccb_protocol::{config::Config, list::Quoted};
use ccb_sysfs::Listed;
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
        Obstacle::InUse { ref consumer, .. } if consumer == "ccb-paneld" => {
            format!("{obstacle}; first run: sudo systemctl stop ccb-paneld")
        }
        fault => fault.to_string(),
    }
}

/// As `--panel` picks one in the other commands.
fn is_named(wanted: Option<&str>, number: u32, label: Option<&str>) -> bool {
    let names = [Some(format!("ccb{number}")), label.map(String::from)];
    wanted.is_none_or(|it| names.iter().flatten().any(|own| name::same(it, own)))
}

impl Subject {
    pub fn find(config_file: Option<&Path>, wanted: Option<&str>) -> Result<Self> {
        let mut panels = ccb_sysfs::list();
        let is_wanted = |panel: &Listed| {
            let label = ccb_sysfs::read(&panel.folder, "label").ok().flatten();
            is_named(wanted, panel.number, label.as_deref())
        };
        if config_file.is_some() || !panels.iter().any(is_wanted) {
            return Self::of_section(
                &ConfigFile::read(config_file, CONFIG_FILE)?,
                wanted,
                &panels,
            );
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
        let mut lines = Wired::default();
        for signal in [
            Signal::Ce,
            Signal::Cl,
            Signal::Di,
            Signal::DataOut,
            Signal::Reset,
        ] {
            let key = signal.key();
            if let Some(held) = held_by(&format!("ccb-{key}")).map_err(lines_error)? {
                let line = Wanted {
                    signal,
                    place: held.place,
                    // The chip's reset pin is active low itself.
                    is_inverted: held.is_active_low != (signal == Signal::Reset),
                    is_shared: false,
                };
                lines.insert(signal, line);
            } else if matches!(signal, Signal::Ce | Signal::Cl | Signal::Di) {
                return Err(format!("the module holds no GPIO line for {key}; if its bus is on SPI, put it on GPIO lines for this test").into());
            }
        }
        Ok(Self {
            config: ccb_sysfs::read_config(folder)?,
            lines: PanelLines { lines, spi: None },
            clock_hz: CLOCK_HZ,
            binding: Some(Binding::of_panel(folder)?),
        })
    }

    fn of_section(file: &ConfigFile, wanted: Option<&str>, of_module: &[Listed]) -> Result<Self> {
        let mut sections = file.parse::<Sections>(CONFIG_FORMAT)?.gpio;
        // As the daemon numbers them at its start.
        let mut numbers = (0..).filter(|&n| of_module.iter().all(|it| it.number != n));
        sections.retain(|it| is_named(wanted, numbers.next().unwrap_or(0), it.label.as_deref()));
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
        let config = section.config(profile.as_ref().map(|it| &it.profile))?;
        section.check(&config)?;
        section.take_unused_inversions();
        let gpiochip = section.gpiochip.clone();
        let mut finder = Finder::new(gpiochip, KnownControllers::default());
        let lines = section.find_lines(&mut finder, config.key_rows() > 0);
        Ok(Self {
            config,
            lines: lines.map_err(lines_error)?,
            clock_hz: section.clock_hz.map_or(CLOCK_HZ, |hz| hz.min(CLOCK_HZ)),
            binding: None,
        })
    }
}
