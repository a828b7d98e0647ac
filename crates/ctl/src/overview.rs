// SPDX-License-Identifier: MIT

//! Who covers a panel and holds its settings, in a user's words.

use ccb_client::{priority, Client, HeldSetting, PanelInfo, Result};
use ccb_protocol::segments::Segments;

/// More names than this are counted and not listed.
const LISTED: usize = 6;

pub struct ScreenInfo {
    pub number: u32,
    /// Its owner's name on the bus. It is empty for the panel's own pop-up.
    pub client: String,
    pub priority: i32,
    pub is_shown: bool,
    pub segments: Segments,
    /// The fields, icons and meters that it covers.
    pub names: Vec<String>,
    pub covers_main_field: bool,
}

/// From the top. An older daemon lists none.
pub async fn screens(panel: &PanelInfo) -> Result<Vec<ScreenInfo>> {
    let rows = match panel.proxies.text.list_screens().await {
        Err(error) if error.is_unknown_method() => Vec::new(),
        rows => rows?,
    };
    let screens =
        rows.into_iter().map(
            |(number, client, priority, is_shown, segments, names)| ScreenInfo {
                number,
                client,
                priority,
                is_shown,
                segments: segments.into_iter().collect(),
                covers_main_field: names.iter().any(String::is_empty),
                names: names.into_iter().filter(|it| !it.is_empty()).collect(),
            },
        );
    Ok(screens.collect())
}

/// The program's name and its process, as far as we may see them.
async fn program(bus: &Client, client: &str) -> String {
    let Some(process) = bus.process_of(client).await else {
        return client.into();
    };
    let name = std::fs::read_to_string(format!("/proc/{process}/comm"));
    format!(
        "{}[{process}]",
        name.as_deref().unwrap_or(client).trim_end()
    )
}

impl ScreenInfo {
    pub async fn owner(&self, bus: &Client) -> String {
        if self.client.is_empty() {
            return "the panel's pop-up".into();
        }
        let program = program(bus, &self.client).await;
        match priority::purpose(self.priority) {
            Some(purpose) if program.starts_with("ccb-apps[") => format!("{program} ({purpose})"),
            _ => program,
        }
    }

    pub fn covers(&self, panel: &PanelInfo) -> String {
        match self.names.split_at_checked(LISTED) {
            _ if self.segments.is_empty() => "nothing".into(),
            _ if self.segments.includes(&panel.usable) => "the whole glass".into(),
            _ if self.names.is_empty() => format!("segments {}", self.segments),
            Some((first, rest @ [_, ..])) => {
                format!("{} and {} more", first.join(", "), rest.len())
            }
            _ => self.names.join(", "),
        }
    }
}

pub async fn holder(bus: &Client, held: &HeldSetting) -> String {
    match held.holder.as_str() {
        "" => "ccb-paneld while the glass is dark".into(),
        client => program(bus, client).await,
    }
}

/// Why nothing at all can be seen, if a setting or the faceplate is the cause.
pub fn darkness(panel: &PanelInfo) -> Option<String> {
    if !panel.is_attached {
        return Some("the faceplate is off".into());
    }
    let is_dark =
        |(name, value): &(&str, &str)| panel.settings.get(*name).is_some_and(|it| it == value);
    let (name, value) = [("blank", "1"), ("sleep", "1")].into_iter().find(is_dark)?;
    Some(format!("{name} is {value}"))
}
