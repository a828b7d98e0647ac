// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! The properties of a chip's wiring that are a number or a flag.
//!
//! Device trees, profiles, `[[gpio]]`, sysfs and D-Bus all go by this table. A new property is a row
//! here, and its check and effect in `config.rs`.

use super::control::Function;
use core::ffi::CStr;
use core::fmt;
use core::ops::{Index, IndexMut};

/// One property.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Property {
    /// The write address.
    Address,
    /// The duty's denominator.
    Duty,
    /// The bias's denominator.
    Bias,
    /// How many segment pins are outputs.
    Ports,
    /// How many key rows scan.
    KeyRows,
    /// The chip's oscillator.
    OscillatorHz,
    /// OSC is fed a clock.
    ExternalClock,
    /// The last two segment pins go to the glass.
    AllSegmentPins,
    /// A scan with three or more keys is ignored.
    GhostFilter,
}

const COUNT: usize = 9;

impl Property {
    /// Every property.
    pub const ALL: [Self; COUNT] = [
        Self::Address,
        Self::Duty,
        Self::Bias,
        Self::Ports,
        Self::KeyRows,
        Self::OscillatorHz,
        Self::ExternalClock,
        Self::AllSegmentPins,
        Self::GhostFilter,
    ];

    /// Its name in a device tree.
    pub fn in_device_tree(self) -> &'static CStr {
        match self {
            Self::Address => c"reg",
            Self::Duty => c"onnn,duty",
            Self::Bias => c"onnn,bias",
            Self::Ports => c"onnn,ports",
            Self::KeyRows => c"onnn,key-rows",
            Self::OscillatorHz => c"onnn,oscillator-hz",
            Self::ExternalClock => c"onnn,external-clock",
            Self::AllSegmentPins => c"onnn,all-segment-pins",
            Self::GhostFilter => c"onnn,ghost-filter",
        }
    }

    /// [`Self::in_device_tree`] as a `str`.
    pub fn long_name(self) -> &'static str {
        self.in_device_tree().to_str().unwrap_or_default()
    }

    /// Its name everywhere else.
    pub fn name(self) -> &'static str {
        self.long_name().strip_prefix("onnn,").unwrap_or("address")
    }

    /// Whether it is on or off, which are 1 and 0.
    pub fn is_flag(self) -> bool {
        matches!(
            self,
            Self::ExternalClock | Self::AllSegmentPins | Self::GhostFilter
        )
    }

    /// The control bits that it sets. The others never reach the glass.
    pub fn function(self) -> Option<Function> {
        match self {
            Self::Duty => Some(Function::Duty),
            Self::Bias => Some(Function::Bias),
            Self::Ports => Some(Function::PortCount),
            Self::KeyRows => Some(Function::KeyRows),
            Self::ExternalClock => Some(Function::ExternalClock),
            Self::AllSegmentPins => Some(Function::AllSegmentPins),
            Self::Address | Self::OscillatorHz | Self::GhostFilter => None,
        }
    }
}

/// The value of each property that is stated. `None` takes the chip's default.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Properties([Option<u32>; COUNT]);

impl Properties {
    /// Those that are stated.
    pub fn iter(&self) -> impl Iterator<Item = (Property, u32)> + '_ {
        Property::ALL
            .into_iter()
            .filter_map(|it| Some((it, self[it]?)))
    }

    /// Whether a flag is stated, and on.
    pub fn is_on(&self, flag: Property) -> bool {
        self[flag].is_some_and(|value| value != 0)
    }

    /// Reads what `Display` writes. A word that is not understood may be a later release's, and is
    /// left out.
    pub fn from_text(text: &str) -> Self {
        let stated = |word: &str| {
            let (name, value) = word.split_once('=')?;
            let property = Property::ALL.into_iter().find(|it| it.name() == name)?;
            Some((property, value.parse().ok()))
        };
        text.split_whitespace().filter_map(stated).collect()
    }
}

impl FromIterator<(Property, Option<u32>)> for Properties {
    fn from_iter<T: IntoIterator<Item = (Property, Option<u32>)>>(values: T) -> Self {
        let mut all = Self::default();
        for (property, value) in values {
            all[property] = value;
        }
        all
    }
}

impl Index<Property> for Properties {
    type Output = Option<u32>;

    fn index(&self, property: Property) -> &Option<u32> {
        &self.0[property as usize]
    }
}

impl IndexMut<Property> for Properties {
    fn index_mut(&mut self, property: Property) -> &mut Option<u32> {
        &mut self.0[property as usize]
    }
}

/// As in `address=66 key-rows=6`.
impl fmt::Display for Properties {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut separator = "";
        for (property, value) in self.iter() {
            write!(f, "{separator}{}={value}", property.name())?;
            separator = " ";
        }
        Ok(())
    }
}
