// SPDX-License-Identifier: MIT

//! Borrows the whole glass, for `map` and the lamp test.

use crate::client::Panel;
use crate::settings::{numbers, settings};
use crate::Result;
use ccb_panel::{CONTROL, DISPLAY, TEXT};
use ccb_protocol::segments::Segments;

/// A screen above all others. Applications carry on beneath it, and it goes even if we are killed.
pub struct Cover<'a> {
    panel: &'a Panel,
    screen: u32,
}

impl Cover<'_> {
    /// Lights these segments and no others.
    pub fn light(&self, lit: &Segments) -> Result {
        let dark = self.panel.usable()? - *lit;
        let change = (self.screen, numbers(lit), numbers(&dark));
        self.panel
            .call(DISPLAY, "SetScreenSegments", &change)
            .map(drop)
    }
}

/// Wakes, unblanks and covers the glass for `job`, and then puts back what was there.
pub fn with_cover(panel: &Panel, job: impl FnOnce(&Cover<'_>) -> Result) -> Result {
    let mut dark = settings(panel)?;
    dark.retain(|name, value| matches!(name.as_str(), "blank" | "sleep") && value == "1");
    let set_dark = |value: &str| {
        dark.keys()
            .try_for_each(|name| panel.call(CONTROL, "Set", &(name, value)).map(drop))
    };
    let opened = panel.call(TEXT, "OpenScreen", &(i32::MAX, 0u32))?;
    let screen = opened.body().deserialize()?;
    let outcome = set_dark("0").and_then(|()| job(&Cover { panel, screen }));
    outcome
        .and(set_dark("1"))
        .and(panel.call(TEXT, "CloseScreen", &screen).map(drop))
}
