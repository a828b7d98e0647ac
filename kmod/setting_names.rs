// SPDX-License-Identifier: GPL-2.0-only

//! A set of settings, shown as the names of their files.

use crate::protocol::{list::Mask, panel::REFRESH_MS, setting::Setting};
use core::fmt;

#[derive(Clone, Copy, Default)]
pub(crate) struct SettingNames {
    of_chip: Mask,
    has_refresh_ms: bool,
}

fn place_in_mask(setting: Setting) -> u16 {
    setting as u16 + 1
}

impl SettingNames {
    pub(crate) fn add(&mut self, setting: Setting) {
        self.of_chip.set(place_in_mask(setting), true);
    }

    pub(crate) fn add_refresh_ms(&mut self) {
        self.has_refresh_ms = true;
    }
}

impl fmt::Display for SettingNames {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let names = Setting::ALL
            .into_iter()
            .filter(|&setting| self.of_chip.contains(place_in_mask(setting)))
            .map(Setting::name)
            .chain(self.has_refresh_ms.then_some(REFRESH_MS));
        let mut separator = "";
        for name in names {
            f.write_str(separator)?;
            f.write_str(name)?;
            separator = " ";
        }
        Ok(())
    }
}
