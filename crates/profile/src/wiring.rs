// SPDX-License-Identifier: MIT

//! A chip's wiring as somebody states it: in a profile, a `[[gpio]]` section or a device tree.

use ccb_files::toml_text::string;
use ccb_protocol::{
    chip::{Chip, Evidence},
    chips,
    config::{self, Config},
    defaults::RiskyDefault,
    list::Quoted,
    property::{Properties, Property},
    segments::Segments,
};
use std::fmt;

/// What is stated of a chip. All else is left to its defaults, and [`Self::check`] gives the whole.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Wiring {
    /// The chip's name, in any spelling.
    pub chip: Option<String>,
    /// Its numbers and flags.
    pub properties: Properties,
    /// One string for each transfer; empty for the built-in layout.
    pub layout: Vec<String>,
}

/// Why a wiring cannot work.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum WiringError {
    /// It names no chip.
    #[error("give a chip, or the label of a profile")]
    NoChip,
    /// No chip has this name.
    #[error("{} is not a known chip", Quoted(.0))]
    UnknownChip(String),
    /// The chip cannot have this key's value.
    #[error("{key}: {cause}")]
    Impossible {
        /// As in a profile.
        key: &'static str,
        /// Why not.
        cause: String,
    },
}

impl WiringError {
    /// The key at fault.
    pub fn key(&self) -> &'static str {
        match self {
            Self::NoChip | Self::UnknownChip(_) => "chip",
            Self::Impossible { key, .. } => key,
        }
    }
}

/// One way in which two wirings drive a glass differently.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Difference {
    /// As in a profile.
    pub key: &'static str,
    /// The first wiring's value, for a person to read.
    pub ours: String,
    /// The second's.
    pub theirs: String,
}

struct Cause<'a>(&'a config::Error<'a>);

impl fmt::Display for Cause<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.write_cause(f)
    }
}

fn transfers(config: &Config) -> Vec<String> {
    config
        .layout()
        .transfers()
        .map(|it| it.to_string())
        .collect()
}

fn show(property: Property, value: u32) -> String {
    match property {
        Property::Address => format!("{value:#04x}"),
        _ if property.is_flag() => (value != 0).to_string(),
        _ => value.to_string(),
    }
}

impl Wiring {
    /// The key of [`Self::layout`].
    pub const LAYOUT_KEY: &str = "frame-layout";

    /// What was stated to get `config`.
    pub fn of(config: &Config) -> Self {
        Self {
            chip: Some(config.chip().name.into()),
            properties: *config.stated(),
            layout: match config.evidence() {
                Evidence::User => transfers(config),
                _ => Vec::new(),
            },
        }
    }

    /// Checks it against its chip.
    pub fn check(&self) -> Result<Config, WiringError> {
        self.check_for(self.find_chip()?)
    }

    fn find_chip(&self) -> Result<&'static Chip, WiringError> {
        let name = self.chip.as_ref().ok_or(WiringError::NoChip)?;
        chips::find(name).ok_or_else(|| WiringError::UnknownChip(name.clone()))
    }

    pub(crate) fn check_for(&self, chip: &'static Chip) -> Result<Config, WiringError> {
        let layout = Vec::from_iter(self.layout.iter().map(String::as_str));
        Config::with_properties(chip, &self.properties, &layout).map_err(|error| {
            WiringError::Impossible {
                key: error.name(),
                cause: Cause(&error).to_string(),
            }
        })
    }

    /// This wiring, with that of `below` wherever it is silent. Another chip than that of `below`
    /// takes only the values that it can have, and neither the address nor the layout.
    pub fn over(&self, below: &Self) -> Self {
        let mut merged = self.clone();
        merged.chip = merged.chip.or(below.chip.clone());
        let is_same_chip =
            merged.find_chip().map(|it| it.name) == below.find_chip().map(|it| it.name);
        for (property, value) in below.properties.iter() {
            let alone = Self {
                chip: merged.chip.clone(),
                properties: Properties::from_iter([(property, Some(value))]),
                layout: Vec::new(),
            };
            if is_same_chip || property != Property::Address && alone.check().is_ok() {
                merged.properties[property].get_or_insert(value);
            }
        }
        if is_same_chip && merged.layout.is_empty() {
            merged.layout.clone_from(&below.layout);
        }
        merged
    }

    /// Where the two would drive a glass differently. What only concerns the keys' timing is left out.
    pub fn differences(ours: &Config, theirs: &Config) -> Vec<Difference> {
        let describe = |config: &Config| {
            let mut values = vec![("chip", config.chip().name.to_owned())];
            let reaches_chip = |it: &Property| *it == Property::Address || it.function().is_some();
            for property in Property::ALL.into_iter().filter(reaches_chip) {
                values.push((
                    property.name(),
                    show(property, config.value(property).unwrap_or(0)),
                ));
            }
            let layout = transfers(config).into_iter().map(|it| string(&it));
            values.push((Self::LAYOUT_KEY, Vec::from_iter(layout).join(", ")));
            values
        };
        let pairs = describe(ours).into_iter().zip(describe(theirs));
        let all = pairs.map(|((key, ours), (_, theirs))| Difference { key, ours, theirs });
        all.filter(|it| it.ours != it.theirs).collect()
    }

    /// The lines of a profile's `[chip]` table.
    pub fn to_toml(&self) -> String {
        let mut lines = Vec::from_iter(self.chip.iter().map(|it| format!("name = {}", string(it))));
        for (property, value) in self.properties.iter() {
            lines.push(format!("{} = {}", property.name(), show(property, value)));
        }
        if !self.layout.is_empty() {
            lines.push(format!("{} = [", Self::LAYOUT_KEY));
            lines.extend(self.layout.iter().map(|it| format!("    {},", string(it))));
            lines.push("]".into());
        }
        lines.join("\n") + "\n"
    }

    /// For a module or a daemon of an earlier release, which tells the values in force and not which
    /// were stated. `all-segment-pins`, and a clock on the last pin, show only in what is `usable`.
    pub fn guess_what_was_stated(mut self, risky_defaults: &[&str], usable: &Segments) -> Self {
        for default in RiskyDefault::ALL {
            if risky_defaults.contains(&default.name()) {
                self.properties[default.property()] = None;
            }
        }
        let with_more_pins = |external_clock| {
            let mut guess = self.clone();
            guess.properties[Property::AllSegmentPins] = Some(1);
            guess.properties[Property::ExternalClock] = external_clock;
            guess
                .check()
                .is_ok_and(|it| it.usable() == *usable)
                .then_some(guess)
        };
        [None, Some(1)]
            .into_iter()
            .find_map(with_more_pins)
            .unwrap_or(self)
    }
}
