// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! The defaults of a wiring that can put DC on a glass which is wired otherwise.

use super::chip::Chip;
use super::keys::ROWS;
use super::property::Property;
use core::fmt;

/// A part of the wiring that was not stated, and whose default can harm the glass.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RiskyDefault {
    /// The lowest duty leaves the last commons undriven.
    Duty,
    /// Six key rows hold high the pins that may be segments.
    KeyRows,
}

impl RiskyDefault {
    /// Every kind.
    pub const ALL: [Self; 2] = [Self::Duty, Self::KeyRows];

    /// The key in a profile and in `[[gpio]]`. With `onnn,` before it, it is the device tree's.
    pub fn name(self) -> &'static str {
        self.property().name()
    }

    /// The property that was left out.
    pub fn property(self) -> Property {
        match self {
            Self::Duty => Property::Duty,
            Self::KeyRows => Property::KeyRows,
        }
    }

    /// Whether `chip` has a default of this kind that can harm.
    pub(super) fn applies_to(self, chip: &Chip) -> bool {
        match self {
            Self::Duty => highest_duty(chip) > self.value(chip),
            Self::KeyRows => shared_rows(chip) > 0,
        }
    }

    /// The default that `chip` takes.
    pub fn value(self, chip: &Chip) -> u16 {
        match self {
            Self::Duty => chip.modes.first().map_or(0, |mode| mode.duty),
            Self::KeyRows => ROWS,
        }
    }

    /// The value for a glass that uses every pin in question.
    pub fn value_for_most_glass(self, chip: &Chip) -> u16 {
        match self {
            Self::Duty => highest_duty(chip),
            Self::KeyRows => ROWS - shared_rows(chip),
        }
    }

    /// Says in one sentence what the default does on `chip`.
    pub fn harm(self, chip: &Chip) -> Harm<'_> {
        Harm(self, chip)
    }
}

fn highest_duty(chip: &Chip) -> u16 {
    chip.modes.iter().map(|mode| mode.duty).max().unwrap_or(0)
}

fn shared_rows(chip: &Chip) -> u16 {
    chip.keys.as_ref().map_or(0, |scan| scan.shared_rows)
}

/// See [`RiskyDefault::harm`].
pub struct Harm<'a>(RiskyDefault, &'a Chip);

impl fmt::Display for Harm<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self(default, chip) = *self;
        let value = default.value(chip);
        match default {
            RiskyDefault::Duty => write!(
                f,
                "the default of 1/{value} duty puts DC on a glass that uses COM{}",
                value + 1
            ),
            RiskyDefault::KeyRows => write!(
                f,
                "the default of {value} key rows puts DC on a glass that uses any of KS1-KS{} as segments",
                shared_rows(chip)
            ),
        }
    }
}
