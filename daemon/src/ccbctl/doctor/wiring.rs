// SPDX-License-Identifier: MIT

//! Whether the chip is driven as the panel is wired.

use super::{Level, Report};
use crate::{client::Panel, Result};
use ccb_panel::{CONTROL, DISPLAY};
use ccb_protocol::{chips, defaults::RiskyDefault, setting::Setting};

/// A label picks a profile, but does not wire the chip as that profile says.
pub(super) fn compare_with_profile(panel: &Panel, report: &mut Report) -> Result {
    let wanted = panel.profile()?.config();
    let mut compare = |what: &str, found: String, wanted: String| {
        if found != wanted {
            report.problem(
                "wiring",
                format!("{}: {what} is {found}, but {wanted} in its profile", panel.name()),
                "Correct the overlay, the [[gpio]] section or the profile. A wrong value can put DC on the glass.",
            );
        }
    };
    compare(
        "chip",
        panel.get(DISPLAY, "Chip")?,
        wanted.chip().name.into(),
    );
    for (what, property, wanted) in [
        ("duty", "Duty", wanted.duty().unwrap_or(0)),
        ("ports", "PortCount", wanted.ports()),
        ("key-rows", "KeyRows", wanted.key_rows()),
    ] {
        let found: u16 = panel.get(DISPLAY, property)?;
        compare(what, found.to_string(), wanted.to_string());
    }
    // A chip with one fixed bias has no such property.
    if let Ok(found) = panel.get::<u16>(CONTROL, "Bias") {
        let wanted = wanted.default_settings()[Setting::Bias];
        compare("bias", found.to_string(), wanted.to_string());
    }
    Ok(())
}

pub(super) fn check_defaults(panel: &Panel, report: &mut Report) -> Result {
    let backend: String = panel.get(DISPLAY, "Backend")?;
    // A model comes to no harm.
    if backend == "simulated" {
        return Ok(());
    }
    let Some(chip) = chips::find(&panel.get::<String>(DISPLAY, "Chip")?) else {
        return Ok(());
    };
    let taken: Vec<String> = panel.get(DISPLAY, "RiskyDefaults").unwrap_or_default();
    for default in RiskyDefault::ALL {
        let (name, value) = (default.name(), default.value(chip));
        if !taken.iter().any(|taken| taken == name) {
            continue;
        }
        let what_to_write = match backend.as_str() {
            "gpio" => format!("{name} = {value} in the [[gpio]] section"),
            _ => format!(
                "onnn,{name} = <{value}>; in the overlay, or {}={value} for the Raspberry Pi's",
                name.replace('-', "_")
            ),
        };
        report.add(
            Level::Note,
            "wiring",
            format!("{}: {name} is not given, and {}", panel.name(), default.harm(chip)),
            &format!(
                "See where those pins go (docs/wiring.md). If the default is right, write {what_to_write}. \
                If not, write the panel's value, such as {}.",
                default.value_for_most_glass(chip)
            ),
        );
    }
    Ok(())
}
