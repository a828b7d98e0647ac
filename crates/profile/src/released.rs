// SPDX-License-Identifier: MIT

//! Earlier forms of public types and functions, kept for the programs that use them.

use crate::wiring::Wiring;
use ccb_protocol::{
    chip::Chip,
    config::Config,
    property::{Properties, Property},
};

/// Decodes UTF-8 or UTF-16, with or without a byte-order mark, and ends every line with `\n`.
pub fn decode_text(bytes: &[u8]) -> Result<String, String> {
    ccb_files::decode("", bytes).map_err(|error| error.without_origin())
}

/// An earlier form of [`Wiring`].
#[derive(Clone, Debug, Default, PartialEq)]
#[allow(missing_docs)] // The fields are its properties.
pub struct Stated {
    pub address: Option<u32>,
    pub duty: Option<u32>,
    pub bias: Option<u32>,
    pub ports: Option<u32>,
    pub key_rows: Option<u32>,
    pub oscillator_hz: Option<u32>,
    pub external_clock: bool,
    pub ghost_filter: bool,
    pub layout: Vec<String>,
}

impl Stated {
    pub(crate) fn of(wiring: &Wiring) -> Self {
        let properties = &wiring.properties;
        Self {
            address: properties[Property::Address],
            duty: properties[Property::Duty],
            bias: properties[Property::Bias],
            ports: properties[Property::Ports],
            key_rows: properties[Property::KeyRows],
            oscillator_hz: properties[Property::OscillatorHz],
            external_clock: properties.is_on(Property::ExternalClock),
            ghost_filter: properties.is_on(Property::GhostFilter),
            layout: wiring.layout.clone(),
        }
    }

    /// Checks the wiring against `chip`. An error is the key at fault, and a message that starts
    /// with that key.
    pub fn check(&self, chip: &'static Chip) -> Result<Config, (&'static str, String)> {
        self.check_with_pins(chip, false)
    }

    /// [`Self::check`], with `all-segment-pins` too.
    pub fn check_with_pins(
        &self,
        chip: &'static Chip,
        all_segment_pins: bool,
    ) -> Result<Config, (&'static str, String)> {
        let wiring = Wiring {
            chip: None,
            properties: Properties::from_iter([
                (Property::Address, self.address),
                (Property::Duty, self.duty),
                (Property::Bias, self.bias),
                (Property::Ports, self.ports),
                (Property::KeyRows, self.key_rows),
                (Property::OscillatorHz, self.oscillator_hz),
                (Property::ExternalClock, Some(self.external_clock.into())),
                (Property::AllSegmentPins, Some(all_segment_pins.into())),
                (Property::GhostFilter, Some(self.ghost_filter.into())),
            ]),
            layout: self.layout.clone(),
        };
        wiring
            .check_for(chip)
            .map_err(|error| (error.key(), error.to_string()))
    }
}
