// SPDX-License-Identifier: MIT

//! A `[[gpio]]` section of the configuration, and the wiring that it states.

use super::lines::{ControllerSpelling, Finder, LineSpelling, Obstacle, Place, Wanted};
use super::spi::SpiPlace;
use ccb_profile::{Profile, Stated};
use ccb_protocol::{chip::Chip, chips, config::Config as ChipConfig, list::Quoted, spi};
use serde::Deserialize;
use std::path::PathBuf;

/// A panel that the daemon drives itself. The names follow the device tree's.
#[derive(Clone, Debug, Deserialize, PartialEq)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
pub struct GpioSection {
    pub label: Option<String>,
    pub chip: Option<String>,
    pub gpiochip: Option<ControllerSpelling>,
    pub ce: LineSpelling,
    pub cl: Option<LineSpelling>,
    pub di: Option<LineSpelling>,
    /// A spidev node, in place of those two.
    pub spi: Option<PathBuf>,
    #[serde(rename = "do")]
    pub data_out: Option<LineSpelling>,
    pub reset: Option<LineSpelling>,
    /// High while a detachable faceplate is on.
    pub detect: Option<LineSpelling>,
    /// The lines that pass through an inverter.
    #[serde(default)]
    pub inverted: Vec<LineSpelling>,
    pub clock_hz: Option<u32>,
    pub address: Option<u32>,
    pub duty: Option<u32>,
    pub bias: Option<u32>,
    pub ports: Option<u32>,
    pub key_rows: Option<u32>,
    pub oscillator_hz: Option<u32>,
    pub external_clock: Option<bool>,
    pub all_segment_pins: Option<bool>,
    pub ghost_filter: Option<bool>,
    pub frame_layout: Option<Vec<String>>,
}

/// Where a section's lines are.
pub struct PanelLines {
    pub ce: Wanted,
    pub cl: Option<Wanted>,
    pub di: Option<Wanted>,
    pub spi: Option<SpiPlace>,
    pub data_out: Option<Wanted>,
    pub reset: Option<Wanted>,
    pub detect: Option<Wanted>,
}

impl PanelLines {
    pub fn all(&self) -> Vec<&Wanted> {
        let optional = [
            &self.cl,
            &self.di,
            &self.data_out,
            &self.reset,
            &self.detect,
        ];
        let optional = optional.into_iter().flatten();
        [&self.ce].into_iter().chain(optional).collect()
    }

    pub fn has_data_out(&self) -> bool {
        self.data_out.is_some() || self.spi.as_ref().is_some_and(|spi| spi.polls_miso)
    }

    /// Marks the line at `place` as inverted, and tells whether there is one.
    fn invert(&mut self, place: &Place) -> bool {
        let optional = [
            &mut self.cl,
            &mut self.di,
            &mut self.data_out,
            &mut self.reset,
            &mut self.detect,
        ];
        let mut lines = optional.into_iter().flatten().chain([&mut self.ce]);
        let Some(line) = lines.find(|line| line.place == *place) else {
            return false;
        };
        line.is_inverted = true;
        true
    }
}

impl GpioSection {
    /// DO, unless it goes only to the SPI device.
    fn data_out_line(&self) -> Option<&LineSpelling> {
        let is_miso = |line: &&LineSpelling| match line {
            LineSpelling::Text(name) => self.spi.is_some() && name.eq_ignore_ascii_case("miso"),
            LineSpelling::Number(_) => false,
        };
        self.data_out.as_ref().filter(|line| !is_miso(line))
    }

    fn lines(&self) -> Vec<&LineSpelling> {
        let (cl, di, reset) = (self.cl.as_ref(), self.di.as_ref(), self.reset.as_ref());
        let lines = [
            Some(&self.ce),
            cl,
            di,
            self.data_out_line(),
            reset,
            self.detect.as_ref(),
        ];
        lines.into_iter().flatten().collect()
    }

    /// Checks what needs no controller, for a chip with this `wiring`.
    pub fn check(&self, wiring: &ChipConfig) -> Result<(), String> {
        match (&self.spi, &self.cl, &self.di) {
            (None, Some(_), Some(_)) => {}
            (None, None, _) => return Err("cl is missing; give cl and di, or spi".into()),
            (None, _, None) => return Err("di is missing; give cl and di, or spi".into()),
            (Some(_), None, None) => self.check_spi(wiring)?,
            (Some(_), ..) => return Err("spi takes the place of cl and di; remove them".into()),
        }
        self.check_lines_differ()
    }

    fn check_spi(&self, wiring: &ChipConfig) -> Result<(), String> {
        if self
            .data_out
            .as_ref()
            .is_some_and(|it| self.inverted.contains(it))
        {
            return Err("inverted: spi cannot read DO through an inverter".into());
        }
        spi::check(wiring.layout()).map_err(|why| format!("frame-layout: {why}"))
    }

    /// Two spellings of one line show only once its controller is there.
    fn check_lines_differ(&self) -> Result<(), String> {
        let lines = self.lines();
        match (0..lines.len()).find(|&i| lines[..i].contains(&lines[i])) {
            Some(i) => Err(format!("line {} is used twice", lines[i])),
            None => Ok(()),
        }
    }

    /// Removes the numbers in `inverted` that cannot mean a line of the panel, as format 1 allows.
    pub fn take_unused_inversions(&mut self) -> Vec<LineSpelling> {
        let is_number = |line: &LineSpelling| matches!(line, LineSpelling::Number(_));
        let lines = self.lines();
        let all_are_numbers = lines.iter().all(|line| is_number(line));
        let is_unused = |line: &_| all_are_numbers && is_number(line) && !lines.contains(&line);
        let (unused, used) = self.inverted.iter().cloned().partition(is_unused);
        self.inverted = used;
        unused
    }

    /// Leaves DO out unless there are keys to read.
    pub fn find_lines(&self, finder: &mut Finder, has_keys: bool) -> Result<PanelLines, Obstacle> {
        let mut find = |key: &'static str, line: &LineSpelling| match finder.find(line) {
            Ok(place) => Ok(Wanted {
                key,
                place,
                is_inverted: self.inverted.contains(line),
            }),
            Err(obstacle) => Err(obstacle.in_key(key)),
        };
        let (data_out, reset) = (self.data_out_line(), self.reset.as_ref());
        let detect = self.detect.as_ref();
        let polls_miso = has_keys && self.data_out.is_some() && data_out.is_none();
        let read_data_out = data_out.filter(|_| has_keys);
        let mut lines = PanelLines {
            ce: find("ce", &self.ce)?,
            cl: self.cl.as_ref().map(|line| find("cl", line)).transpose()?,
            di: self.di.as_ref().map(|line| find("di", line)).transpose()?,
            spi: self.spi.clone().map(|node| SpiPlace { node, polls_miso }),
            data_out: read_data_out.map(|line| find("do", line)).transpose()?,
            reset: reset.map(|line| find("reset", line)).transpose()?,
            detect: detect.map(|line| find("detect", line)).transpose()?,
        };
        let spelled = self.lines();
        for respelled in self.inverted.iter().filter(|it| !spelled.contains(it)) {
            if !finder.find(respelled).is_ok_and(|at| lines.invert(&at)) {
                return Err(Obstacle::Fault(format!(
                    "inverted: {respelled} is no line of the panel"
                )));
            }
        }
        Ok(lines)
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
    let own_chips = profile
        .map(Profile::config)
        .filter(|it| it.chip().name == chip.name);
    let all_pins_below = own_chips.is_some_and(|it| it.uses_all_segment_pins());
    let all_pins = section.all_segment_pins.unwrap_or(all_pins_below);
    stated
        .check_with_pins(chip, all_pins)
        .map_err(|(_, why)| why)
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
