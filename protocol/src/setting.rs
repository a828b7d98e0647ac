// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! The settings a user may change at run time, in a person's units.

use super::control::Table;
use super::keys::ROWS;
use super::list::{self, Mask};
use core::fmt;
use core::ops::{Index, IndexMut};

/// The value of [`Setting::Contrast`] that turns the contrast circuit off.
pub const CONTRAST_OFF: u16 = u16::MAX;

/// A run-time setting.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Setting {
    /// 1 turns all segments off.
    Blank,
    /// 1 stops the oscillator and the LCD drive.
    Sleep,
    /// The bias's denominator.
    Bias,
    /// The datasheet's step, or [`CONTRAST_OFF`].
    Contrast,
    /// Oscillator periods in an LCD frame.
    FrameDivider,
    /// 1 for low-current drive.
    LowCurrent,
    /// 0 stops key scanning.
    KeyScan,
    /// The mask of rows whose keys work in sleep.
    WakeRows,
    /// The mask of ports that are high.
    Ports,
}

impl Setting {
    /// Every setting.
    pub const ALL: [Self; 9] = [
        Self::Blank,
        Self::Sleep,
        Self::Bias,
        Self::Contrast,
        Self::FrameDivider,
        Self::LowCurrent,
        Self::KeyScan,
        Self::WakeRows,
        Self::Ports,
    ];

    /// The name in sysfs.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Blank => "blank",
            Self::Sleep => "sleep",
            Self::Bias => "bias",
            Self::Contrast => "contrast",
            Self::FrameDivider => "frame_divider",
            Self::LowCurrent => "low_current",
            Self::KeyScan => "key_scan",
            Self::WakeRows => "wake_rows",
            Self::Ports => "ports",
        }
    }

    /// Whether the setting is on or off and nothing else.
    pub fn is_flag(self) -> bool {
        matches!(
            self,
            Self::Blank | Self::Sleep | Self::LowCurrent | Self::KeyScan
        )
    }

    /// Parses a value. Whether a chip can take it is for [`Choices::allows`] to say.
    pub fn parse(self, text: &str) -> Option<u16> {
        let text = text.trim();
        let is = |words: &[&str]| words.iter().any(|word| word.eq_ignore_ascii_case(text));
        let number = |text| list::unsigned(text).filter(|&n| n < CONTRAST_OFF.into());
        if self.is_flag() && is(&["y", "yes", "on", "true"]) {
            return Some(1);
        }
        if self.is_flag() && is(&["n", "no", "off", "false"]) {
            return Some(0);
        }
        let value = match self {
            Self::Contrast if is(&["off"]) => CONTRAST_OFF.into(),
            Self::Bias => number(list::without_prefix(text, "1/"))?,
            Self::WakeRows => Mask::parse(text, "KS", 16).ok()?.0,
            Self::Ports => Mask::parse(text, "P", 16).ok()?.0,
            _ => number(text)?,
        };
        value.try_into().ok()
    }

    /// Shows a value as [`Self::parse`] reads it.
    pub fn show(self, value: u16) -> Value {
        Value(self, value)
    }
}

/// A setting whose first value the device tree can give. The bias is part of the wiring.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum StartSetting {
    /// A step of [`Setting::Contrast`].
    Contrast,
    /// [`Setting::FrameDivider`].
    FrameDivider,
}

impl StartSetting {
    /// Every one.
    pub const ALL: [Self; 2] = [Self::Contrast, Self::FrameDivider];

    /// The setting that it starts.
    pub fn setting(self) -> Setting {
        match self {
            Self::Contrast => Setting::Contrast,
            Self::FrameDivider => Setting::FrameDivider,
        }
    }

    /// The device-tree property.
    pub fn property(self) -> &'static str {
        match self {
            Self::Contrast => "onnn,contrast",
            Self::FrameDivider => "onnn,frame-divider",
        }
    }
}

/// See [`Setting::show`].
pub struct Value(Setting, u16);

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self(Setting::Contrast, CONTRAST_OFF) => f.write_str("off"),
            Self(Setting::WakeRows | Setting::Ports, 0) => f.write_str("none"),
            Self(Setting::WakeRows | Setting::Ports, mask) => Mask(mask.into()).fmt(f),
            Self(_, number) => number.fmt(f),
        }
    }
}

/// A value for each setting, whether or not the chip has it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Settings([u16; Setting::ALL.len()]);

impl Index<Setting> for Settings {
    type Output = u16;

    fn index(&self, setting: Setting) -> &u16 {
        &self.0[setting as usize]
    }
}

impl IndexMut<Setting> for Settings {
    fn index_mut(&mut self, setting: Setting) -> &mut u16 {
        &mut self.0[setting as usize]
    }
}

/// The values that one chip takes for a setting.
#[derive(Clone, Copy, Debug)]
pub enum Choices {
    /// 0 or 1.
    Flag,
    /// Any set of the numbers from 1 to this one.
    AnyOf(u16),
    /// The values of these rows of a [`Table`].
    Listed(Setting, &'static [(u16, u8)]),
}

impl Choices {
    pub(super) fn of(setting: Setting, table: &Table) -> Self {
        if setting.is_flag() {
            Self::Flag
        } else if table.is_mask() {
            Self::AnyOf(table.bits.len() as u16)
        } else {
            Self::Listed(setting, table.rows)
        }
    }

    /// Whether the chip takes `value`.
    pub fn allows(self, value: u16) -> bool {
        match self {
            Self::Flag => value <= 1,
            Self::AnyOf(count) => Mask(value.into()).without(Mask::first(count)).is_empty(),
            Self::Listed(_, rows) => rows.iter().any(|&(listed, _)| listed == value),
        }
    }
}

impl fmt::Display for Choices {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Flag => f.write_str("0 1"),
            Self::AnyOf(count) => write!(f, "none or any of {}", Mask::first(count)),
            Self::Listed(setting, rows) => {
                let values = rows.iter().map(|&(value, _)| setting.show(value));
                list::write_separated(f, values, " ")
            }
        }
    }
}

/// The values that a setting takes on one panel: the chip's [`Choices`], less the key rows that do
/// not scan there.
#[derive(Clone, Copy, Debug)]
pub struct Allowed {
    pub(super) choices: Choices,
    /// The rows that scan, if the setting is [`Setting::WakeRows`].
    pub(super) scanning_rows: Option<Mask>,
}

impl Allowed {
    /// What `value` means on this panel, if it may be set. `1-6` stands for every row that scans.
    pub fn accept(self, value: u16) -> Option<u16> {
        let Some(scanning) = self.scanning_rows else {
            return self.choices.allows(value).then_some(value);
        };
        let rows = Mask(value.into());
        if rows == scanning || rows == Mask::first(ROWS) {
            return Some(scanning.0 as u16);
        }
        (rows.without(scanning).is_empty() && self.choices.allows(value)).then_some(value)
    }
}

impl fmt::Display for Allowed {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.choices, self.scanning_rows) {
            (Choices::AnyOf(_), Some(scanning)) => write!(f, "none or any of {scanning}"),
            (Choices::Listed(setting, rows), Some(_)) => {
                let mut separator = "";
                let mut previous = None;
                // Two rows of a table that come to the same are neighbours.
                for value in rows.iter().filter_map(|&(value, _)| self.accept(value)) {
                    if previous.replace(value) != Some(value) {
                        write!(f, "{separator}{}", setting.show(value))?;
                        separator = " ";
                    }
                }
                Ok(())
            }
            (choices, _) => choices.fmt(f),
        }
    }
}
