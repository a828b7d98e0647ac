// SPDX-License-Identifier: MIT

//! Whether the chip is driven as the panel is wired.

use super::report::Report;
use ccb_client::PanelInfo;
use ccb_profile::Profile;
use ccb_protocol::{chips, defaults::RiskyDefault, setting::Setting};
use std::{collections::HashMap, fmt::Display};

/// A label picks a profile, but does not wire the chip as that profile says.
pub fn compare_with_profile(
    panel: &PanelInfo,
    profile: &Profile,
    saved: &HashMap<String, String>,
    report: &mut Report,
) {
    let mut compare = |what: &str, found: &dyn Display, wanted: &dyn Display| {
        if found.to_string() != wanted.to_string() {
            report.problem(
                "wiring",
                format!("{}: {what} is {found}, but {wanted} in its profile", panel.name),
                "Correct the overlay, the [[gpio]] section or the profile. A wrong value can put DC on the glass.",
            );
        }
    };
    let wanted = profile.config();
    compare("chip", &panel.chip, &wanted.chip().name);
    compare("duty", &panel.duty, &wanted.duty().unwrap_or(0));
    compare("ports", &panel.port_count, &wanted.ports());
    compare("key-rows", &panel.key_rows, &wanted.key_rows());
    if wanted.uses_all_segment_pins() {
        compare(
            "what reaches the glass (all-segment-pins)",
            &panel.usable,
            &wanted.usable(),
        );
    }
    // A saved bias differs on purpose.
    if let Some(bias) = panel.bias.filter(|_| !saved.contains_key("bias")) {
        compare("bias", &bias, &wanted.default_settings()[Setting::Bias]);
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
            format!("{}: {name} is not given, and {}", panel.name, default.harm(chip)),
            &format!(
                "See where those pins go (docs/wiring.md). If the default is right, write {what_to_write}. \
                If not, write the panel's value, such as {}.",
                default.value_for_most_glass(chip)
            ),
        );
    }
}
