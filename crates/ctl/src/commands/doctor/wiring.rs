// SPDX-License-Identifier: MIT

//! Whether the chip is driven as the panel is wired.

use super::report::{manual, Level, Report};
use ccb_client::PanelInfo;
use ccb_profile::{Difference, Profile, Wiring};
use ccb_protocol::{chips, defaults::RiskyDefault};
use std::{collections::HashMap, path::Path};

/// Such a module does not tell of an external clock.
fn is_of_an_older_module(panel: &PanelInfo) -> bool {
    let folder = Path::new(ccb_sysfs::CLASS_FOLDER).join(&panel.name);
    panel.backend == "module" && !folder.join("wiring").exists()
}

/// A label picks a profile, but does not wire the chip as that profile says.
pub fn compare_with_profile(
    panel: &PanelInfo,
    profile: &Profile,
    saved: &HashMap<String, String>,
    report: &mut Report,
) {
    let Ok(config) = panel.wiring.check() else {
        return;
    };
    let differences = Wiring::differences(&config, &profile.config());
    let differs_in = |key| differences.iter().any(|it| it.key == key);
    for Difference { key, ours, theirs } in &differences {
        let level = match *key {
            // A saved bias differs on purpose.
            "bias" if saved.contains_key("bias") => continue,
            "external-clock" if is_of_an_older_module(panel) => continue,
            // These follow from a difference that is reported.
            "address" | Wiring::LAYOUT_KEY if differs_in("chip") => continue,
            Wiring::LAYOUT_KEY if differs_in("duty") => continue,
            // The panel's layout is a correction that its profile has not had.
            Wiring::LAYOUT_KEY if profile.wiring().layout.is_empty() => Level::Note,
            _ => Level::Problem,
        };
        report.add(
            level,
            "wiring",
            format!("{}: {key} is {ours}, but {theirs} in its profile", panel.name),
            "Correct the overlay, the [[gpio]] section or the profile. A wrong value can put DC on the glass.",
        );
    }
}

pub fn check_defaults(panel: &PanelInfo, report: &mut Report) {
    // A model comes to no harm.
    if panel.backend == "simulated" {
        return;
    }
    let Some(chip) = chips::find(&panel.chip) else {
        return;
    };
    for default in RiskyDefault::ALL {
        let (name, value) = (default.name(), default.value(chip));
        if !panel.risky_defaults.iter().any(|taken| taken == name) {
            continue;
        }
        let what_to_write = match panel.backend.as_str() {
            "gpio" => format!("{name} = {value} in the [[gpio]] section"),
            _ => format!(
                "onnn,{name} = <{value}>; in the overlay, or {}={value} for the Raspberry Pi's",
                name.replace('-', "_")
            ),
        };
        report.note(
            "wiring",
            format!(
                "{}: {name} is not given, and {}",
                panel.name,
                default.harm(chip)
            ),
            &format!(
                "See where those pins go ({}). If the default is right, write {what_to_write}. \
                If not, write the panel's value, such as {}.",
                manual("wiring"),
                default.value_for_most_glass(chip)
            ),
        );
    }
}
