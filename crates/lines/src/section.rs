// SPDX-License-Identifier: MIT

//! A `[[gpio]]` section of the configuration.

use crate::claim::Wanted;
use crate::finder::Finder;
use crate::obstacle::Obstacle;
use crate::pins::PanelLines;
use crate::spelling::{ControllerSpelling, LineSpelling};
use crate::spi::SpiPlace;
use ccb_profile::overlay::{Signal, Wired};
use ccb_profile::{name::is_key, Profile, Wiring, WiringError};
use ccb_protocol::{config::Config as ChipConfig, property::Property, spi};
use serde::{de, Deserialize, Deserializer};
use std::{fmt, path::PathBuf};

/// A panel that the daemon drives itself. The keys follow the device tree's names.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct GpioSection {
    pub label: Option<String>,
    pub wiring: Wiring,
    /// `frame-layout = []` asks for the built-in layout, whatever the profile has.
    states_layout: bool,
    pub gpiochip: Option<ControllerSpelling>,
    pub lines: Wired<LineSpelling>,
    /// A spidev node, in place of CL and DI.
    pub spi: Option<PathBuf>,
    /// The lines that pass through an inverter.
    pub inverted: Vec<LineSpelling>,
    pub clock_hz: Option<u32>,
    /// Whether to take lines that the device tree gives to another device.
    pub force_lines: bool,
}

/// A key of the section, which may be spelled as loosely as a profile's.
#[derive(Clone, Copy, Deserialize, PartialEq)]
#[serde(try_from = "String")]
enum Key {
    Label,
    Chip,
    Gpiochip,
    Spi,
    Inverted,
    ClockHz,
    ForceLines,
    Layout,
    Line(Signal),
    Property(Property),
}

impl TryFrom<String> for Key {
    type Error = String;

    fn try_from(given: String) -> Result<Self, String> {
        let own = [
            ("label", Self::Label),
            ("chip", Self::Chip),
            ("gpiochip", Self::Gpiochip),
            ("spi", Self::Spi),
            ("inverted", Self::Inverted),
            ("clock-hz", Self::ClockHz),
            ("force-lines", Self::ForceLines),
            (Wiring::LAYOUT_KEY, Self::Layout),
        ];
        let mut keys = Vec::from(own.map(|(name, key)| (name.to_owned(), key)));
        keys.extend(Signal::ALL.iter().map(|&it| (it.key(), Self::Line(it))));
        keys.extend(Property::ALL.map(|it| (it.name().into(), Self::Property(it))));
        let found = keys.iter().find(|(name, _)| is_key(&given, name));
        found.map(|&(_, key)| key).ok_or_else(|| {
            let known = Vec::from_iter(keys.iter().map(|(name, _)| format!("`{name}`")));
            format!(
                "unknown field `{given}`, expected one of {}",
                known.join(", ")
            )
        })
    }
}

impl<'de> Deserialize<'de> for GpioSection {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(Self::default())
    }
}

impl<'de> de::Visitor<'de> for GpioSection {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a [[gpio]] section")
    }

    fn visit_map<A: de::MapAccess<'de>>(mut self, mut table: A) -> Result<Self, A::Error> {
        let mut seen = Vec::new();
        while let Some(key) = table.next_key()? {
            if seen.contains(&key) {
                return Err(de::Error::custom("a key is given twice, in two spellings"));
            }
            seen.push(key);
            match key {
                Key::Label => self.label = table.next_value()?,
                Key::Chip => self.wiring.chip = table.next_value()?,
                Key::Gpiochip => self.gpiochip = table.next_value()?,
                Key::Spi => self.spi = table.next_value()?,
                Key::Inverted => self.inverted = table.next_value()?,
                Key::ClockHz => self.clock_hz = table.next_value()?,
                Key::ForceLines => self.force_lines = table.next_value()?,
                Key::Layout => {
                    self.wiring.layout = table.next_value()?;
                    self.states_layout = true;
                }
                Key::Line(signal) => self.lines.insert(signal, table.next_value()?),
                Key::Property(flag) if flag.is_flag() => {
                    self.wiring.properties[flag] = Some(table.next_value::<bool>()?.into());
                }
                Key::Property(number) => self.wiring.properties[number] = table.next_value()?,
            }
        }
        match self.lines.get(Signal::Ce) {
            Some(_) => Ok(self),
            None => Err(de::Error::missing_field("ce")),
        }
    }
}

impl GpioSection {
    /// The profile's wiring, with that of the section over it.
    pub fn config(&self, profile: Option<&Profile>) -> Result<ChipConfig, WiringError> {
        let mut below = profile.map(Profile::wiring).cloned().unwrap_or_default();
        if self.states_layout {
            below.layout.clear();
        }
        self.wiring.over(&below).check()
    }

    /// Whether DO goes only to the SPI device.
    fn polls_miso(&self) -> bool {
        let is_miso = |line: &LineSpelling| matches!(line, LineSpelling::Text(name) if name.eq_ignore_ascii_case("miso"));
        self.spi.is_some() && self.lines.get(Signal::DataOut).is_some_and(is_miso)
    }

    /// The GPIO lines, perhaps without DO.
    fn gpio_lines(&self, with_data_out: bool) -> Wired<&LineSpelling> {
        let is_wanted = |signal| signal != Signal::DataOut || with_data_out && !self.polls_miso();
        Wired::new(
            self.lines
                .iter()
                .map(|(signal, line)| (signal, is_wanted(signal).then_some(line))),
        )
    }

    fn is_spelled(&self, line: &LineSpelling) -> bool {
        self.gpio_lines(true).iter().any(|(_, &it)| it == line)
    }

    /// Checks what needs no controller, for a chip with this `config`.
    pub fn check(&self, config: &ChipConfig) -> Result<(), String> {
        match (
            &self.spi,
            self.lines.get(Signal::Cl),
            self.lines.get(Signal::Di),
        ) {
            (None, Some(_), Some(_)) => {}
            (None, None, _) => return Err("cl is missing; give cl and di, or spi".into()),
            (None, _, None) => return Err("di is missing; give cl and di, or spi".into()),
            (Some(_), None, None) => self.check_spi(config)?,
            (Some(_), ..) => return Err("spi takes the place of cl and di; remove them".into()),
        }
        // Two spellings of one line show only once its controller is there.
        match self.gpio_lines(true).clash() {
            Some((.., line)) => Err(format!("line {line} is used twice")),
            None => Ok(()),
        }
    }

    fn check_spi(&self, config: &ChipConfig) -> Result<(), String> {
        let data_out = self.lines.get(Signal::DataOut);
        if data_out.is_some_and(|it| self.inverted.contains(it)) {
            return Err("inverted: spi cannot read DO through an inverter".into());
        }
        spi::check(config.layout()).map_err(|why| format!("frame-layout: {why}"))
    }

    /// Removes the numbers in `inverted` that cannot mean a line of the panel, as format 1 allows.
    pub fn take_unused_inversions(&mut self) -> Vec<LineSpelling> {
        let is_number = |line: &LineSpelling| matches!(line, LineSpelling::Number(_));
        let all_are_numbers = self
            .gpio_lines(true)
            .iter()
            .all(|(_, line)| is_number(line));
        let is_unused = |line: &_| all_are_numbers && is_number(line) && !self.is_spelled(line);
        let (unused, used) = self.inverted.iter().cloned().partition(is_unused);
        self.inverted = used;
        unused
    }

    /// Leaves DO out unless there are keys to read.
    pub fn find_lines(&self, finder: &mut Finder, has_keys: bool) -> Result<PanelLines, Obstacle> {
        let mut lines = self.gpio_lines(has_keys).try_map(|signal, &line| {
            Ok(Wanted {
                signal,
                place: finder.find(line).map_err(|it| it.in_key(&signal.key()))?,
                is_inverted: self.inverted.contains(line),
                is_shared: false,
            })
        })?;
        for respelled in self.inverted.iter().filter(|it| !self.is_spelled(it)) {
            let place = finder.find(respelled).ok();
            let line = lines
                .values_mut()
                .find(|it| Some(&it.place) == place.as_ref());
            let stray =
                || Obstacle::Fault(format!("inverted: {respelled} is no line of the panel"));
            line.ok_or_else(stray)?.is_inverted = true;
        }
        let polls_miso = has_keys && self.polls_miso();
        let spi = self.spi.clone().map(|node| SpiPlace { node, polls_miso });
        Ok(PanelLines { lines, spi })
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
        let section: GpioSection =
            toml::from_str(&format!("ce = 0\ncl = 1\ndi = 2\n{settings}")).unwrap();
        let config = section
            .config(Some(&profile))
            .map_err(|it| it.to_string())?;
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
            ("Key_Rows = 4", "lc75883 3 4 4 true"),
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
    fn an_empty_layout_is_the_built_in_one() {
        let profile = "format = 1\n[chip]\nname = 'lc75853'\nframe-layout = [\
            'D1-42 0*4 S0 S1 P0 P1 K0 K1 SC DR 0 0', 'D43-84 0*12 0 1', 'D85-126 0*12 1 0']";
        let profile = Profile::parse("test", profile.as_bytes()).unwrap();
        for (setting, transfers) in [("", 3), ("frame-layout = []", 0)] {
            let section: GpioSection = toml::from_str(&format!("ce = 0\n{setting}")).unwrap();
            let config = section.config(Some(&profile)).unwrap();
            assert_eq!(Wiring::of(&config).layout.len(), transfers);
        }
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
