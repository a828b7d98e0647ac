// SPDX-License-Identifier: MIT

//! `list`: the panels.

use crate::output::{print_table, say};
use crate::{failure::Result, globals::Globals};
use ccb_client::PanelInfo;
use serde_json::{json, Value};

const HEADING: [&str; 7] = [
    "PANEL", "LABEL", "CHIP", "SEGMENTS", "KEYS", "LAYOUT", "PROFILE",
];

pub async fn run(globals: &Globals) -> Result {
    let panels = globals.connect().await?.panels().await?;
    if globals.json {
        say!("{}", panels.iter().map(as_json).collect::<Value>());
    } else if panels.is_empty() {
        eprintln!("There is no panel; ccbctl doctor says why.");
    } else {
        let mut rows = vec![HEADING.map(String::from)];
        rows.extend(panels.iter().map(as_row));
        print_table(&rows)?;
    }
    Ok(())
}

fn as_json(panel: &PanelInfo) -> Value {
    json!({
        "name": panel.name,
        "label": panel.label,
        "chip": panel.chip,
        "segments": panel.segment_count,
        "duty": panel.duty,
        "keys": panel.keys.is_some(),
        "layout_evidence": panel.layout_evidence,
        "profile": panel.profile_origin.as_deref().unwrap_or(""),
        "backend": panel.backend,
    })
}

fn as_row(panel: &PanelInfo) -> [String; 7] {
    let keys = if panel.keys.is_some() { "yes" } else { "no" };
    [
        panel.name.clone(),
        panel.label.clone(),
        panel.chip.clone(),
        panel.segment_count.to_string(),
        keys.into(),
        panel.layout_evidence.clone(),
        panel.profile_origin.as_deref().unwrap_or("none").into(),
    ]
}
