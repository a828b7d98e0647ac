// SPDX-License-Identifier: MIT

//! The checks of one panel.

use super::report::{manual, Report};
use super::{keys, setup::Setup, wire, wiring};
use crate::failure::Result;
use ccb_client::PanelInfo;
use ccb_profile::PROFILE_FOLDER;

pub async fn check(panel: &PanelInfo, setup: &Setup, report: &mut Report) -> Result {
    let (name, chip, label) = (&panel.name, &panel.chip, &panel.label);
    report.ok("panel", format!("{name} is an {chip} labelled {label}"));
    check_layout(panel, report);
    check_profile(panel, setup, report).await?;
    wiring::check_defaults(panel, report);
    check_saved_settings(panel, setup, report).await;
    wire::check(name, panel.is_attached, panel.bus_error.as_deref(), report);
    // Either would make DO look wrong too.
    if panel.is_attached && panel.bus_error.is_none() {
        keys::check(panel, report);
    }
    Ok(())
}

fn check_layout(panel: &PanelInfo, report: &mut Report) {
    let (name, evidence) = (&panel.name, panel.layout_evidence.as_str());
    if matches!(evidence, "assumed" | "inferred") {
        report.note(
            "layout",
            format!("{name}: the wire layout is only {evidence}"),
            &format!("A wrong layout can harm the glass, by turning its pins into ports or key rows. If it \
            stays dark or is garbled, take the power off. sudo ccbctl identify finds the right \
            frame-layout on the chip itself ({}).", manual("identify")),
        );
    }
}

async fn check_profile(panel: &PanelInfo, setup: &Setup, report: &mut Report) -> Result {
    let (name, label) = (&panel.name, &panel.label);
    if let Some(error) = &panel.profile_error {
        let advice = "Correct the file; it is read again when saved.";
        report.problem("profile", format!("{name}: {error}"), advice);
    } else if let Some(origin) = &panel.profile_origin {
        report.ok("profile", format!("{name} has its profile: {origin}"));
        let profile = panel.read_profile().await?;
        let saved = panel.proxies.control.saved().await.unwrap_or_default();
        wiring::compare_with_profile(panel, &profile, &saved, report);
    } else {
        // An older daemon does not say.
        let folder = panel.proxies.text.profile_folder().await;
        let folder = folder.unwrap_or_else(|_| PROFILE_FOLDER.into());
        let map = setup.ccbctl_for(panel, "map");
        report.problem(
            "profile",
            format!("{name} has no profile, so it cannot show text"),
            &format!("Run {map}, and put the result in {folder}/{label}.toml."),
        );
    }
    Ok(())
}

/// An older daemon saves nothing, and has no such property.
async fn check_saved_settings(panel: &PanelInfo, setup: &Setup, report: &mut Report) {
    let error = panel
        .proxies
        .control
        .saved_error()
        .await
        .unwrap_or_default();
    if !error.is_empty() {
        let save = setup.ccbctl_for(panel, "control --save");
        let advice = format!("Set the panel as you want it, then run: {save}");
        report.problem("setting", format!("{}: {error}", panel.name), &advice);
    }
}
