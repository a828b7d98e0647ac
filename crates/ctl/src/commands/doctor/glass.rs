// SPDX-License-Identifier: MIT

//! What blanks, dims or covers a sound panel.

use super::{report::Report, setup::Setup};
use crate::{failure::Result, overview};
use ccb_client::{Client, PanelInfo};

pub async fn check(bus: &Client, panel: &PanelInfo, setup: &Setup, report: &mut Report) -> Result {
    let name = &panel.name;
    for (setting, value) in &panel.settings {
        let usual = match (setting.as_str(), value.as_str()) {
            ("blank" | "sleep", "1") => "0",
            ("key_scan", "0") => "1",
            ("brightness", "0") => "100",
            _ => continue,
        };
        if panel.held.iter().all(|held| held.name != *setting) {
            let command = setup.ccbctl_for(panel, &format!("control {setting} {usual}"));
            let what = format!("{name}: {setting} is {value}");
            report.note("setting", what, &format!("Run: {command}"));
        }
    }
    let ports = panel
        .proxies
        .control
        .named_port_values()
        .await
        .unwrap_or_default();
    for held in &panel.held {
        let (setting, holder) = (&held.name, overview::holder(bus, held).await);
        let value = panel.settings.get(setting).or(ports.get(setting));
        let value = value.map_or("", String::as_str);
        let what = format!("{name}: {setting} is held at {value} by {holder}");
        let advice = format!("It goes back to {} when that ends.", held.own_value);
        report.note("setting", what, &advice);
    }
    for screen in overview::screens(panel)
        .await?
        .iter()
        .filter(|it| it.is_shown)
    {
        let (owner, covers) = (screen.owner(bus).await, screen.covers(panel));
        let what = format!(
            "{name}: {owner} covers {covers}, at priority {}",
            screen.priority
        );
        let advice = format!(
            "{} lists what lies beneath.",
            setup.ccbctl_for(panel, "screens")
        );
        report.note("screen", what, &advice);
    }
    Ok(())
}
