// SPDX-License-Identifier: MIT

//! A `[[gpio]]` section of the configuration, and the wiring that it states.

use ccb_profile::{Profile, Stated};
use ccb_protocol::{chip::Chip, chips, config::Config as ChipConfig, list::Quoted};
use serde::Deserialize;
use std::path::PathBuf;

/// A panel that the daemon drives itself. The names follow the device tree's.
#[derive(Clone, Debug, Deserialize, PartialEq)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
pub struct GpioSection {
    pub label: Option<String>,
    pub chip: Option<String>,
    pub gpiochip: Option<PathBuf>,
    pub ce: u32,
    pub cl: u32,
    pub di: u32,
    #[serde(rename = "do")]
    pub data_out: Option<u32>,
    pub reset: Option<u32>,
    /// The lines that pass through an inverter.
    #[serde(default)]
    pub inverted: Vec<u32>,
    pub clock_hz: Option<u32>,
    pub address: Option<u32>,
    pub duty: Option<u32>,
    pub bias: Option<u32>,
    pub ports: Option<u32>,
    pub key_rows: Option<u32>,
    pub oscillator_hz: Option<u32>,
    pub external_clock: Option<bool>,
    pub ghost_filter: Option<bool>,
    pub frame_layout: Option<Vec<String>>,
}

impl GpioSection {
    /// The lines into the chip.
    pub fn outputs(&self) -> Vec<u32> {
        let mut lines = vec![self.ce, self.cl, self.di];
        lines.extend(self.reset);
        lines
    }

    pub fn check_lines_differ(&self) -> Result<(), String> {
        let mut lines = self.outputs();
        lines.extend(self.data_out);
        lines.sort_unstable();
        match lines.windows(2).find(|pair| pair[0] == pair[1]) {
            Some(pair) => Err(format!("line {} is used twice", pair[0])),
            None => Ok(()),
        }
    }
}

/// The profile's wiring, with each setting of the section over it.
pub fn wiring(section: &GpioSection, profile: Option<&Profile>) -> Result<ChipConfig, String> {
    let chip = match (&section.chip, profile) {
        (Some(name), _) => {
            chips::find(name).ok_or(format!("{} is not a known chip", Quoted(name)))?
        }
        (None, Some(profile)) => profile.config().chip(),
        (None, None) => return Err("give a chip, or the label of a profile".into()),
    };
    let below = profile.map_or_else(Stated::default, |profile| inherited(profile, chip));
    let stated = Stated {
        address: section.address.or(below.address),
        duty: section.duty.or(below.duty),
        bias: section.bias.or(below.bias),
        ports: section.ports.or(below.ports),
        key_rows: section.key_rows.or(below.key_rows),
        oscillator_hz: section.oscillator_hz.or(below.oscillator_hz),
        external_clock: section.external_clock.unwrap_or(below.external_clock),
        ghost_filter: section.ghost_filter.unwrap_or(below.ghost_filter),
        layout: section.frame_layout.clone().unwrap_or(below.layout),
    };
    stated.check(chip).map_err(|(_, why)| why)
}

/// What the profile states, less what is impossible on another chip than its own.
fn inherited(profile: &Profile, chip: &'static Chip) -> Stated {
    let stated = profile.stated().clone();
    if profile.config().chip().name == chip.name {
        return stated;
    }
    // Whether the chip takes one setting, with all others left to its defaults.
    let fits = |set: &dyn Fn(&mut Stated)| {
        let mut alone = Stated::default();
        set(&mut alone);
        alone.check(chip).is_ok()
    };
    Stated {
        address: None,
        layout: Vec::new(),
        duty: stated.duty.filter(|&n| fits(&|it| it.duty = Some(n))),
        bias: stated.bias.filter(|&n| fits(&|it| it.bias = Some(n))),
        ports: stated.ports.filter(|&n| fits(&|it| it.ports = Some(n))),
        key_rows: stated
            .key_rows
            .filter(|&n| fits(&|it| it.key_rows = Some(n))),
        oscillator_hz: stated
            .oscillator_hz
            .filter(|&n| fits(&|it| it.oscillator_hz = Some(n))),
        external_clock: stated.external_clock && fits(&|it| it.external_clock = true),
        ghost_filter: stated.ghost_filter && fits(&|it| it.ghost_filter = true),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use ccb_protocol::setting::Setting;

    /// The chip, bias, ports, key rows and ghost filter that these settings give.
    fn over_a_profile(settings: &str) -> Result<String, String> {
        let profile =
            "format = 1\n[chip]\nname = 'lc75883'\nports = 4\nkey-rows = 5\nghost-filter = true";
        let profile = Profile::parse("test", profile.as_bytes()).unwrap();
        let section = toml::from_str(&format!("ce = 0\ncl = 1\ndi = 2\n{settings}")).unwrap();
        let config = wiring(&section, Some(&profile))?;
        Ok(format!(
            "{} {} {} {} {}",
            config.chip().name,
            config.default_settings()[Setting::Bias],
            config.ports(),
            config.key_rows(),
            config.key_config().is_some_and(|keys| keys.ghost_filter)
        ))
    }

    #[test]
    fn a_setting_overrides_only_itself() {
        for (settings, wiring) in [
            ("", "lc75883 3 4 5 true"),
            ("bias = 2", "lc75883 2 4 5 true"),
            ("ports = 0", "lc75883 3 0 5 true"),
            ("ghost-filter = false", "lc75883 3 4 5 false"),
            ("chip = 'LC75883'", "lc75883 3 4 5 true"),
            ("chip = 'lc75853'", "lc75853 3 4 5 true"),
            ("chip = 'lc75853'\nkey-rows = 4", "lc75853 3 4 4 true"),
        ] {
            assert_eq!(over_a_profile(settings).unwrap(), wiring, "{settings}");
        }
    }

    #[test]
    fn another_chip_inherits_only_what_it_can_take() {
        assert_eq!(
            over_a_profile("chip = 'lc75824'").unwrap(),
            "lc75824 3 4 0 false"
        );
    }

    #[test]
    fn an_impossible_setting_is_named_by_its_key() {
        let error = over_a_profile("key-rows = 2").unwrap_err();
        assert_eq!(
            error,
            "key-rows: 2 is not possible; the LC75883 takes 6 5 4"
        );
    }
}
