// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! What a device tree or a profile says of a display, and the check of each property.

use super::chip::{Chip, Evidence, Mode};
use super::control::{Bit, Bits, Function, Table};
use super::layout::{self, Layout};
use super::list;
use super::property::{Properties, Property};
use super::setting::{Choices, StartSetting, CONTRAST_OFF};
use core::fmt;
use core::ops::RangeInclusive;

/// The highest duty denominator accepted for a chip described by its layout alone.
const MAX_DUTY: u32 = 16;
const LAYOUT: &str = "onnn,frame-layout";

/// An earlier form of [`Properties`], with a layout. `None` takes the default.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Wiring<'a> {
    /// `reg`.
    pub address: Option<u32>,
    /// `onnn,duty`.
    pub duty: Option<u32>,
    /// `onnn,bias`.
    pub bias: Option<u32>,
    /// `onnn,ports`.
    pub ports: Option<u32>,
    /// `onnn,key-rows`.
    pub key_rows: Option<u32>,
    /// `onnn,oscillator-hz`.
    pub oscillator_hz: Option<u32>,
    /// `onnn,external-clock`.
    pub external_clock: bool,
    /// `onnn,ghost-filter`.
    pub ghost_filter: bool,
    /// `onnn,frame-layout`; empty for the built-in one.
    pub layout: &'a [&'a str],
}

impl Wiring<'_> {
    pub(super) fn properties(&self) -> Properties {
        Properties::from_iter([
            (Property::Address, self.address),
            (Property::Duty, self.duty),
            (Property::Bias, self.bias),
            (Property::Ports, self.ports),
            (Property::KeyRows, self.key_rows),
            (Property::OscillatorHz, self.oscillator_hz),
            (Property::ExternalClock, self.external_clock.then_some(1)),
            (Property::GhostFilter, self.ghost_filter.then_some(1)),
        ])
    }
}

/// Why a wiring cannot work. The text starts with the property at fault.
#[derive(Debug)]
pub struct Error<'a> {
    /// The device-tree property.
    pub property: &'static str,
    chip: &'static Chip,
    cause: Cause<'a>,
}

#[derive(Debug)]
enum Cause<'a> {
    Required,
    Unsupported,
    NotListed(u32, &'static Table),
    NotInRange(u32, u32, u32),
    Duty(u32),
    Address(u32, u8),
    Layout(layout::Error<'a>),
    NoPlaceFor(Bit),
    NotInLayout,
    NeedsKeyRows,
}

impl fmt::Display for Error<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: ", self.property)?;
        self.write_cause(f)
    }
}

impl Error<'_> {
    /// The property's name outside a device tree.
    pub fn name(&self) -> &'static str {
        self.property.strip_prefix("onnn,").unwrap_or("address")
    }

    /// Writes the text without the property.
    pub fn write_cause(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let part = self.chip.part;
        match self.cause {
            Cause::Required => write!(f, "required for {}", self.chip.name),
            Cause::Unsupported => write!(f, "the {part} has no such setting"),
            Cause::NotListed(value, table) => {
                write!(f, "{value} is not possible; the {part} takes ")?;
                list::write_separated(f, numbers_of(table), " ")
            }
            Cause::NotInRange(value, min, max) => write!(f, "{value} is outside {min}-{max}"),
            Cause::Duty(value) => {
                write!(f, "{value} is not possible; the {part} takes ")?;
                list::write_separated(f, self.chip.modes.iter().map(|mode| mode.duty), " ")
            }
            Cause::Address(value, own) => {
                write!(f, "the {part} answers at {own:#x}, not {value:#x}")
            }
            Cause::Layout(error) => write!(f, "{error}"),
            Cause::NoPlaceFor(bit) => {
                write!(f, "this wiring sets '{}', which has no place", bit.name())
            }
            Cause::NotInLayout => write!(f, "{LAYOUT} has no place for its bits"),
            Cause::NeedsKeyRows => f.write_str("needs onnn,key-rows"),
        }
    }
}

/// The values of a table that a property can have. The contrast is off where its property is absent.
fn numbers_of(table: &Table) -> impl Iterator<Item = u16> {
    table.values().filter(|&value| value != CONTRAST_OFF)
}

/// Checks one property after another against a chip.
pub(super) struct Checker {
    pub(super) chip: &'static Chip,
}

type Checked<T> = Result<T, Error<'static>>;

impl Checker {
    fn error<'a>(&self, property: &'static str, cause: Cause<'a>) -> Error<'a> {
        Error {
            property,
            chip: self.chip,
            cause,
        }
    }

    /// The value for `function`: one in its table, whose first row is the default. A chip with no
    /// such table takes none, and gets 0.
    pub(super) fn listed(
        &self,
        property: &'static str,
        function: Function,
        given: Option<u32>,
    ) -> Checked<u16> {
        let table = self.chip.table(function);
        let Some(given) = given else {
            return Ok(table.and_then(|table| table.values().next()).unwrap_or(0));
        };
        match table {
            Some(table) => {
                let value = numbers_of(table).find(|&value| given == value.into());
                value.ok_or_else(|| self.error(property, Cause::NotListed(given, table)))
            }
            // It is true of a chip without ports that it has none.
            None if function == Function::PortCount && given == 0 => Ok(0),
            None => Err(self.error(property, Cause::Unsupported)),
        }
    }

    /// A setting's first value. `choices` are what the layout leaves of the setting.
    pub(super) fn start(
        &self,
        start: StartSetting,
        choices: Option<Choices>,
        given: u32,
    ) -> Checked<u16> {
        let function = match start {
            StartSetting::Contrast => Function::Contrast,
            StartSetting::FrameDivider => Function::FrameDivider,
        };
        let value = self.listed(start.property(), function, Some(given))?;
        match choices {
            Some(_) => Ok(value),
            None => Err(self.error(start.property(), Cause::NotInLayout)),
        }
    }

    fn in_range(
        &self,
        property: &'static str,
        value: u32,
        range: RangeInclusive<u32>,
    ) -> Checked<u32> {
        if !range.contains(&value) {
            let (min, max) = range.into_inner();
            return Err(self.error(property, Cause::NotInRange(value, min, max)));
        }
        Ok(value)
    }

    pub(super) fn address(&self, given: Option<u32>) -> Checked<u8> {
        match (self.chip.address, given) {
            (Some(own), Some(given)) if given != own.into() => {
                Err(self.error("reg", Cause::Address(given, own)))
            }
            (Some(own), _) => Ok(own),
            (None, Some(given)) => Ok(self.in_range("reg", given, 0..=0xff)? as u8),
            (None, None) => Err(self.error("reg", Cause::Required)),
        }
    }

    /// The mode of this duty, by default the first. A chip that only a layout describes has none.
    pub(super) fn mode(&self, duty: Option<u32>) -> Checked<Option<&'static Mode>> {
        const PROPERTY: &str = "onnn,duty";
        let modes = self.chip.modes;
        let Some(duty) = duty else {
            return Ok(modes.first());
        };
        if modes.is_empty() {
            self.in_range(PROPERTY, duty, 1..=MAX_DUTY)?;
            return Ok(None);
        }
        match modes.iter().find(|mode| duty == mode.duty.into()) {
            Some(mode) => Ok(Some(mode)),
            None => Err(self.error(PROPERTY, Cause::Duty(duty))),
        }
    }

    /// Fills `layout` with the user's, or else with the mode's.
    pub(super) fn layout<'a>(
        &self,
        layout: &mut Layout,
        mode: Option<&Mode>,
        given: &[&'a str],
    ) -> Result<Evidence, Error<'a>> {
        // The user's layout must have as many segments as the chip's own.
        let mut segments = None;
        if let Some(mode) = mode {
            self.parse_layout(layout, mode.layout, None)?;
            if given.is_empty() {
                return Ok(mode.evidence);
            }
            segments = Some(layout.segments());
        }
        if given.is_empty() {
            return Err(self.error(LAYOUT, Cause::Required));
        }
        self.parse_layout(layout, given, segments)?;
        Ok(Evidence::User)
    }

    fn parse_layout<'a>(
        &self,
        layout: &mut Layout,
        transfers: &[&'a str],
        segments: Option<u16>,
    ) -> Result<(), Error<'a>> {
        layout
            .parse_in_place(
                transfers.iter().copied(),
                self.chip.control_bits(),
                segments,
            )
            .map_err(|error| self.error(LAYOUT, Cause::Layout(error)))
    }

    /// That `layout` has a place for every control bit which the wiring sets.
    pub(super) fn has_places(&self, layout: &Layout, needed: Bits) -> Checked<()> {
        match needed.iter().find(|&bit| !layout.control().contains(bit)) {
            Some(bit) => Err(self.error(LAYOUT, Cause::NoPlaceFor(bit))),
            None => Ok(()),
        }
    }

    /// 0 for a panel without keys.
    pub(super) fn key_rows(&self, given: Option<u32>) -> Checked<u16> {
        if given.is_none() && self.chip.keys_are_optional() {
            return Ok(0);
        }
        self.listed("onnn,key-rows", Function::KeyRows, given)
    }

    /// 0 for a panel without keys, since only their timing depends on it.
    pub(super) fn oscillator_hz(&self, given: Option<u32>, key_rows: u16) -> Checked<u32> {
        match (self.chip.keys.as_ref().filter(|_| key_rows > 0), given) {
            (None, _) => Ok(0),
            (Some(scan), None) => Ok(scan.typical_hz),
            (Some(scan), Some(hz)) => self.in_range("onnn,oscillator-hz", hz, scan.range_hz()),
        }
    }

    pub(super) fn ghost_filter(&self, wanted: bool, key_rows: u16) -> Checked<bool> {
        if !wanted || key_rows > 0 {
            return Ok(wanted);
        }
        let cause = match self.chip.keys_are_optional() {
            true => Cause::NeedsKeyRows,
            false => Cause::Unsupported,
        };
        Err(self.error("onnn,ghost-filter", cause))
    }

    /// A property that sets the one bit of `function`.
    pub(super) fn flag(
        &self,
        property: &'static str,
        function: Function,
        wanted: bool,
    ) -> Checked<bool> {
        self.listed(property, function, wanted.then_some(1))?;
        Ok(wanted)
    }
}
