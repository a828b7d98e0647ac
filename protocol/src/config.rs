// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! A chip as one panel wires it, checked once.

use super::chip::{Chip, Evidence, Partial};
use super::control::{Bits, Function, Table};
use super::defaults::RiskyDefault;
use super::keys::{self, COLUMNS, KEYS, ROWS};
use super::layout::{self, Layout};
use super::list::Mask;
use super::property::{Properties, Property};
use super::segments::Segments;
use super::setting::{Allowed, Choices, Setting, Settings, StartSetting, CONTRAST_OFF};
use super::wiring::Checker;

pub use super::wiring::{Error, Wiring};

/// For a chip that has no such setting.
const USUAL_FRAME_DIVIDER: u16 = 768;
/// KS1 to KS6, as a value of [`Setting::WakeRows`].
const ALL_ROWS: u16 = (1 << ROWS) - 1;

/// A chip with a wiring that can work.
#[derive(Clone, Debug)]
pub struct Config {
    chip: &'static Chip,
    layout: Layout,
    evidence: Evidence,
    address: u8,
    duty: Option<u16>,
    holes: &'static [u16],
    bias: u16,
    contrast: u16,
    frame_divider: u16,
    ports: u16,
    key_rows: u16,
    oscillator_hz: u32,
    external_clock: bool,
    all_segment_pins: bool,
    ghost_filter: bool,
    stated: Properties,
}

impl Config {
    /// [`Self::with_properties`], for the earlier form of a wiring.
    pub fn new<'a>(chip: &'static Chip, wiring: &Wiring<'a>) -> Result<Self, Error<'a>> {
        Self::with_properties(chip, &wiring.properties(), wiring.layout)
    }

    /// Checks a wiring against `chip`. An empty `layout` takes the built-in one.
    pub fn with_properties<'a>(
        chip: &'static Chip,
        stated: &Properties,
        layout: &[&'a str],
    ) -> Result<Self, Error<'a>> {
        let check = Checker { chip };
        let mode = check.mode(stated[Property::Duty])?;
        let key_rows = check.key_rows(stated[Property::KeyRows])?;
        // What a table's bits select when all are 0.
        let at_zero = |function| chip.decode(function, Bits::NONE);
        let mut config = Self {
            chip,
            // Filled in below, so that the kernel's stack holds no second layout.
            layout: Layout::EMPTY,
            evidence: Evidence::User,
            address: check.address(stated[Property::Address])?,
            duty: mode
                .map(|mode| mode.duty)
                .or(stated[Property::Duty].map(|duty| duty as u16)),
            holes: mode.map_or(&[], |mode| mode.holes),
            bias: check.listed("onnn,bias", Function::Bias, stated[Property::Bias])?,
            contrast: at_zero(Function::Contrast).unwrap_or(CONTRAST_OFF),
            frame_divider: at_zero(Function::FrameDivider).unwrap_or(USUAL_FRAME_DIVIDER),
            ports: check.listed("onnn,ports", Function::PortCount, stated[Property::Ports])?,
            key_rows,
            oscillator_hz: check.oscillator_hz(stated[Property::OscillatorHz], key_rows)?,
            ghost_filter: check.ghost_filter(stated.is_on(Property::GhostFilter), key_rows)?,
            external_clock: check.flag(
                "onnn,external-clock",
                Function::ExternalClock,
                stated.is_on(Property::ExternalClock),
            )?,
            all_segment_pins: false,
            stated: *stated,
        };
        config.evidence = check.layout(&mut config.layout, mode, layout)?;
        let needed = config.control(&config.default_settings());
        check.has_places(&config.layout, needed)?;
        if stated.is_on(Property::AllSegmentPins) {
            config.use_all_segment_pins()?;
        }
        Ok(config)
    }

    /// Has the chip start with this value, from its first frame.
    pub fn start_with(&mut self, start: StartSetting, value: u32) -> Result<(), Error<'static>> {
        let check = Checker { chip: self.chip };
        let value = check.start(start, self.choices(start.setting()), value)?;
        match start {
            StartSetting::Contrast => self.contrast = value,
            StartSetting::FrameDivider => self.frame_divider = value,
        }
        Ok(())
    }

    /// Has the chip drive its last two segment pins too: `onnn,all-segment-pins`.
    pub fn use_all_segment_pins(&mut self) -> Result<(), Error<'static>> {
        let check = Checker { chip: self.chip };
        let function = Function::AllSegmentPins;
        check.flag("onnn,all-segment-pins", function, true)?;
        let needed = self.chip.table(function).and_then(|table| table.encode(1));
        check.has_places(&self.layout, needed.unwrap_or_default())?;
        self.all_segment_pins = true;
        self.stated[Property::AllSegmentPins] = Some(1);
        Ok(())
    }

    /// See [`Self::use_all_segment_pins`].
    pub fn uses_all_segment_pins(&self) -> bool {
        self.all_segment_pins
    }

    /// The properties that were not left to their defaults.
    pub fn stated(&self) -> &Properties {
        &self.stated
    }

    /// The value in force, stated or not. `None` if the property means nothing on this panel.
    pub fn value(&self, property: Property) -> Option<u32> {
        let has_keys = self.key_rows > 0;
        let has_function = property
            .function()
            .is_some_and(|it| self.chip.table(it).is_some());
        match property {
            Property::Address => Some(self.address.into()),
            Property::Duty => self.duty.map(u32::from),
            Property::Bias => has_function.then_some(self.bias.into()),
            Property::Ports => has_function.then_some(self.ports.into()),
            Property::KeyRows => has_keys.then_some(self.key_rows.into()),
            Property::OscillatorHz => has_keys.then_some(self.oscillator_hz),
            Property::ExternalClock => has_function.then_some(self.external_clock.into()),
            Property::AllSegmentPins => has_function.then_some(self.all_segment_pins.into()),
            Property::GhostFilter => has_keys.then_some(self.ghost_filter.into()),
        }
    }

    /// The chip.
    pub fn chip(&self) -> &'static Chip {
        self.chip
    }

    /// The layout in use.
    pub fn layout(&self) -> &Layout {
        &self.layout
    }

    /// How well the layout is known.
    pub fn evidence(&self) -> Evidence {
        self.evidence
    }

    /// The write address.
    pub fn address(&self) -> u8 {
        self.address
    }

    /// The address that keys are read from.
    pub fn key_address(&self) -> Option<u8> {
        (self.key_rows > 0).then_some(self.address.wrapping_add(1))
    }

    /// An address at which both chips would answer on one bus.
    pub fn clash(&self, other: &Self) -> Option<u8> {
        let mut addresses = [Some(self.address), self.key_address()]
            .into_iter()
            .flatten();
        addresses.find(|&address| address == other.address || Some(address) == other.key_address())
    }

    /// The duty's denominator, if it is known.
    pub fn duty(&self) -> Option<u16> {
        self.duty
    }

    /// The number of ports.
    pub fn ports(&self) -> u16 {
        self.ports
    }

    /// The number of key rows that scan; 0 on a chip without keys.
    pub fn key_rows(&self) -> u16 {
        self.key_rows
    }

    /// The defaults that were taken, and that put DC on a glass which is wired otherwise.
    pub fn risky_defaults(&self) -> impl Iterator<Item = RiskyDefault> + '_ {
        let is_stated = |default: RiskyDefault| self.stated[default.property()].is_some();
        let defaults = RiskyDefault::ALL.into_iter();
        defaults.filter(move |&default| default.applies_to(self.chip) && !is_stated(default))
    }

    /// The highest D number.
    pub fn segments(&self) -> u16 {
        self.layout.segments()
    }

    /// What may be sent of a frame. Nothing is known of a user's layout.
    pub fn partial(&self) -> Partial {
        match self.evidence {
            Evidence::User => Partial::Never,
            _ => self.chip.partial,
        }
    }

    /// The segments that reach the glass.
    pub fn usable(&self) -> Segments {
        self.usable_with(self.ports, self.key_rows)
    }

    /// The segments that reach the glass with this many ports and key rows.
    pub fn usable_with(&self, ports: u16, key_rows: u16) -> Segments {
        let idle_pins = self.idle_last_pins(self.all_segment_pins, self.external_clock);
        self.pins_between(ports, key_rows, idle_pins)
    }

    /// The segments that reach the glass of a chip that holds these control bits.
    pub fn usable_under(&self, control: Bits) -> Segments {
        let value = |function| self.chip.decode(function, control).unwrap_or(0);
        let idle_pins = self.idle_last_pins(
            value(Function::AllSegmentPins) != 0,
            value(Function::ExternalClock) != 0,
        );
        self.pins_between(
            value(Function::PortCount),
            value(Function::KeyRows),
            idle_pins,
        )
    }

    /// Where the last two segment pins are optional, the very last is also the clock's input.
    fn idle_last_pins(&self, all_segment_pins: bool, external_clock: bool) -> u16 {
        match self.chip.table(Function::AllSegmentPins) {
            None => 0,
            Some(_) if all_segment_pins => external_clock.into(),
            Some(_) => 2,
        }
    }

    /// The segments of the pins after the ports, and before the key rows and the idle pins.
    fn pins_between(&self, ports: u16, key_rows: u16, idle_pins: u16) -> Segments {
        let per_pin = self.duty.unwrap_or(1);
        let shared_rows = self.chip.keys.as_ref().map_or(0, |scan| scan.shared_rows);
        // KS1 is the first of the shared pins and the first to stop scanning, so those that still
        // scan are the last.
        let idle_rows = ROWS.saturating_sub(key_rows);
        let row_pins = shared_rows.saturating_sub(idle_rows);
        let port_pins = if self.has_dedicated_ports() { 0 } else { ports };
        let first = port_pins * per_pin + 1;
        let last = self
            .segments()
            .saturating_sub((row_pins + idle_pins) * per_pin);
        (first..=last).filter(|d| !self.holes.contains(d)).collect()
    }

    fn has_dedicated_ports(&self) -> bool {
        self.chip.table(Function::PortLevels).is_some()
    }

    /// The display bit that port `n`, counted from 1, follows where it is a segment pin.
    pub fn port_segment(&self, n: u16) -> Option<u16> {
        if self.has_dedicated_ports() {
            return None;
        }
        let pins_before = n.checked_sub(1)?;
        pins_before.checked_mul(self.duty?)?.checked_add(1)
    }

    /// The rows that scan, which are the last ones.
    fn scanning_rows(&self) -> Mask {
        Mask::first(ROWS).without(Mask::first(ROWS - self.key_rows))
    }

    /// What the key scanner needs, on a chip that has one.
    pub fn key_config(&self) -> Option<keys::Config> {
        let scan = self.chip.keys.as_ref()?;
        let keys_of_idle_rows = Mask::first((ROWS - self.key_rows) * COLUMNS);
        Some(keys::Config {
            address: self.key_address()?,
            wired: Mask::first(KEYS).without(keys_of_idle_rows),
            scan_ns: scan.scan_ns(self.oscillator_hz),
            ghost_filter: self.ghost_filter,
        })
    }

    /// The table for `function`, if its bits exist and all have a place in the layout.
    fn placed(&self, function: Function) -> Option<&'static Table> {
        let has_places = |table: &Table| {
            let mut bits = table.bits.iter();
            !table.bits.is_empty() && bits.all(|&bit| self.layout.control().contains(bit))
        };
        let mut tables = self.chip.tables.iter();
        tables.find(|table| table.function == function && has_places(table))
    }

    /// Whether a control bit blanks the glass.
    pub fn has_blank_bit(&self) -> bool {
        self.placed(Function::Blank).is_some()
    }

    /// The values this chip takes for `setting`, or `None` if it lacks the setting.
    pub fn choices(&self, setting: Setting) -> Option<Choices> {
        let table = match setting {
            Setting::Blank => return Some(Choices::Flag),
            Setting::Ports if !self.has_dedicated_ports() => {
                return (self.ports > 0).then_some(Choices::AnyOf(self.ports));
            }
            Setting::WakeRows => match self.placed(Function::SleepRows) {
                // The first row is the chip awake.
                Some(table) => return Some(Choices::Listed(setting, table.rows.get(1..)?)),
                None => self.placed(Function::StandbyRows),
            },
            Setting::Sleep => self
                .placed(Function::Sleep)
                .or(self.placed(Function::SleepRows)),
            Setting::Bias => self.placed(Function::Bias),
            Setting::Contrast => self.placed(Function::Contrast),
            Setting::FrameDivider => self.placed(Function::FrameDivider),
            Setting::LowCurrent => self.placed(Function::LowCurrent),
            Setting::KeyScan => self.placed(Function::KeyScan),
            Setting::Ports => self.placed(Function::PortLevels),
        };
        table.map(|table| Choices::of(setting, table))
    }

    /// The values that `setting` takes on this panel, or `None` if its chip lacks the setting.
    pub fn allowed(&self, setting: Setting) -> Option<Allowed> {
        Some(Allowed {
            choices: self.choices(setting)?,
            scanning_rows: (setting == Setting::WakeRows).then(|| self.scanning_rows()),
        })
    }

    /// The wake rows that hold the fewest pins high: none, or else KS6, which is never a segment.
    pub(super) fn fewest_wake_rows(&self) -> u16 {
        match self.choices(Setting::WakeRows) {
            Some(Choices::Listed(_, rows)) => {
                rows.iter().map(|&(value, _)| value).min().unwrap_or(0)
            }
            _ => 0,
        }
    }

    /// The settings at probe.
    pub fn default_settings(&self) -> Settings {
        let mut settings = Settings::default();
        settings[Setting::Bias] = self.bias;
        settings[Setting::Contrast] = self.contrast;
        settings[Setting::FrameDivider] = self.frame_divider;
        settings[Setting::KeyScan] = 1;
        settings[Setting::WakeRows] = self.scanning_rows().0 as u16;
        settings
    }

    /// The control bits for this wiring and `settings`.
    pub fn control(&self, settings: &Settings) -> Bits {
        let asleep = settings[Setting::Sleep] != 0;
        // Where no K bits take a row out of the scan, its standby level does.
        let awake_rows = match self.placed(Function::KeyRows) {
            Some(_) => ALL_ROWS,
            None => self.scanning_rows().0 as u16,
        };
        // A table may have no entry for just the rows that scan, but it has one for all six.
        let wake_rows = match settings[Setting::WakeRows] {
            rows if Mask(rows.into()) == self.scanning_rows() => ALL_ROWS,
            rows => rows,
        };
        let value = |function| match function {
            Function::Duty => self.duty.unwrap_or(0),
            Function::PortCount => self.ports,
            Function::KeyRows => self.key_rows,
            Function::ExternalClock => self.external_clock.into(),
            Function::AllSegmentPins => self.all_segment_pins.into(),
            Function::Unknown => 0,
            Function::SleepRows if asleep => wake_rows,
            Function::SleepRows => 0,
            Function::StandbyRows if asleep => wake_rows & awake_rows,
            Function::StandbyRows => awake_rows,
            Function::Blank => settings[Setting::Blank],
            Function::Sleep => settings[Setting::Sleep],
            Function::Bias => settings[Setting::Bias],
            Function::Contrast => settings[Setting::Contrast],
            Function::FrameDivider => settings[Setting::FrameDivider],
            Function::LowCurrent => settings[Setting::LowCurrent],
            Function::KeyScan => settings[Setting::KeyScan],
            Function::PortLevels => settings[Setting::Ports],
        };
        let groups = self
            .chip
            .tables
            .iter()
            .filter_map(|table| table.encode(value(table.function)));
        groups.fold(Bits::default(), |all, group| all | group)
    }

    /// The settings that a chip holding `frame` has: the reverse of [`Self::control`], as far as
    /// the bits tell. Awake, they do not tell the wake rows.
    pub fn decode(&self, frame: &layout::Frame) -> Settings {
        let mut settings = self.default_settings();
        settings[Setting::WakeRows] = ALL_ROWS;
        let decode = |function| self.placed(function)?.decode(frame.control);
        let sleep_rows = decode(Function::SleepRows).filter(|&rows| rows != 0);
        let ports = decode(Function::PortCount).unwrap_or(0);
        let is_high = |&port: &u16| {
            self.port_segment(port)
                .is_some_and(|d| frame.display.contains(d))
        };
        let high_segment_pins: Mask = (1..=ports).filter(is_high).collect();
        for (setting, value) in [
            (Setting::Blank, decode(Function::Blank)),
            (
                Setting::Sleep,
                decode(Function::Sleep).or(sleep_rows.is_some().then_some(1)),
            ),
            (Setting::Bias, decode(Function::Bias)),
            (Setting::Contrast, decode(Function::Contrast)),
            (Setting::FrameDivider, decode(Function::FrameDivider)),
            (Setting::LowCurrent, decode(Function::LowCurrent)),
            (Setting::KeyScan, decode(Function::KeyScan)),
            (
                Setting::WakeRows,
                decode(Function::StandbyRows).or(sleep_rows),
            ),
            (
                Setting::Ports,
                decode(Function::PortLevels).or(Some(high_segment_pins.0 as u16)),
            ),
        ] {
            settings[setting] = value.unwrap_or(settings[setting]);
        }
        settings
    }
}
