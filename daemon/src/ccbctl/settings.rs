// SPDX-License-Identifier: MIT

//! `list`, `segments` and `control`: what works without a profile.

use crate::client::{Client, Panel};
use crate::{cli, Result};
use ccb_panel::{CONTROL, DISPLAY, KEYS, TEXT};
use ccb_profile::name::printable;
use ccb_protocol::{list::Quoted, segments::Segments};
use serde::Serialize;
use serde_json::json;
use std::{
    collections::{BTreeMap, HashMap},
    rc::Rc,
};

#[derive(Serialize)]
struct Row {
    name: String,
    label: String,
    chip: String,
    segments: u16,
    duty: u16,
    keys: bool,
    layout_evidence: String,
    profile: String,
    backend: String,
}

impl Row {
    fn of(panel: &Panel) -> Result<Self> {
        Ok(Self {
            name: panel.name().into(),
            label: panel.label(),
            chip: panel.get(DISPLAY, "Chip")?,
            segments: panel.segment_count()?,
            duty: panel.get(DISPLAY, "Duty")?,
            keys: panel.has(KEYS),
            layout_evidence: panel.get(DISPLAY, "LayoutEvidence")?,
            profile: panel.get(TEXT, "Profile")?,
            backend: panel.get(DISPLAY, "Backend")?,
        })
    }
}

fn print_table<const N: usize>(rows: &[[String; N]]) -> Result {
    let rows: Vec<_> = rows
        .iter()
        .map(|row| row.each_ref().map(|cell| printable(cell)))
        .collect();
    let width = |column: usize| {
        rows.iter()
            .map(|row| row[column].chars().count())
            .max()
            .unwrap_or(0)
    };
    for row in &rows {
        let cells: Vec<_> = row
            .iter()
            .enumerate()
            .map(|(i, cell)| format!("{cell:0$}", width(i)))
            .collect();
        say!("{}", cells.join("  ").trim_end());
    }
    Ok(())
}

pub fn list(client: &Rc<Client>, json: bool) -> Result {
    let rows = client
        .panels()?
        .iter()
        .map(Row::of)
        .collect::<Result<Vec<_>>>()?;
    if json {
        say!("{}", json!(rows));
        return Ok(());
    }
    if rows.is_empty() {
        eprintln!("There is no panel; ccbctl doctor says why.");
        return Ok(());
    }
    let heading = [
        "PANEL", "LABEL", "CHIP", "SEGMENTS", "KEYS", "LAYOUT", "PROFILE",
    ]
    .map(String::from);
    let rows = rows.into_iter().map(|row| {
        let keys = if row.keys { "yes" } else { "no" }.into();
        let profile = if row.profile.is_empty() {
            "none".into()
        } else {
            row.profile
        };
        [
            row.name,
            row.label,
            row.chip,
            row.segments.to_string(),
            keys,
            row.layout_evidence,
            profile,
        ]
    });
    print_table(&[heading].into_iter().chain(rows).collect::<Vec<_>>())
}

pub fn numbers(segments: &Segments) -> Vec<u16> {
    segments.iter().collect()
}

/// Lights these segments and no others.
fn light_only(panel: &Panel, lit: &Segments) -> Result {
    let bytes: Vec<u8> = lit.bytes(panel.segment_count()?).collect();
    panel.call(DISPLAY, "SetFramebuffer", &bytes).map(drop)
}

pub fn segments(panel: &Panel, options: &cli::Segments, json: bool) -> Result {
    let count = panel.segment_count()?;
    let parse = |list: &Option<String>| {
        Segments::parse(list.as_deref().unwrap_or(""), count).map_err(|error| error.to_string())
    };
    let (list, on, off) = (
        parse(&options.list)?,
        parse(&options.on)?,
        parse(&options.off)?,
    );
    if options.list.is_some() || options.clear {
        return light_only(panel, &(list | on));
    }
    if options.on.is_some() || options.off.is_some() {
        return panel
            .call(DISPLAY, "SetSegments", &(numbers(&on), numbers(&off)))
            .map(drop);
    }
    match panel.framebuffer()? {
        lit if json => say!(
            "{}",
            json!({ "segments": numbers(&lit), "framebuffer": lit.hex(count).to_string() })
        ),
        lit => say!("{lit}"),
    }
    Ok(())
}

pub fn settings(panel: &Panel) -> Result<BTreeMap<String, String>> {
    Ok(panel
        .get::<HashMap<String, String>>(CONTROL, "Settings")?
        .into_iter()
        .collect())
}

pub fn control(panel: &Panel, options: &cli::Control, json: bool) -> Result {
    let name = options.name.as_deref();
    let assignment = name
        .zip(options.value.as_deref())
        .or_else(|| name?.split_once('='));
    if let Some(assignment) = assignment {
        return panel.call(CONTROL, "Set", &assignment).map(drop);
    }
    let mut settings = settings(panel)?;
    if let Some(name) = name {
        let all = settings.keys().cloned().collect::<Vec<_>>().join(", ");
        settings.retain(|known, _| ccb_panel::same_setting(known, name));
        if settings.is_empty() {
            return Err(format!("this chip has no setting {}; it has {all}", Quoted(name)).into());
        }
    }
    let choices: HashMap<String, String> = panel.get(CONTROL, "Choices")?;
    let takes = |name: &String| choices.get(name).cloned().unwrap_or_default();
    match settings.values().next() {
        _ if json => {
            let entry = |(name, value)| (name, json!({ "value": value, "takes": takes(name) }));
            say!(
                "{}",
                json!(settings.iter().map(entry).collect::<BTreeMap<_, _>>())
            );
        }
        Some(value) if name.is_some() => say!("{value}"),
        _ => {
            let row = |(name, value): (&String, &String)| {
                [name.clone(), value.clone(), format!("({})", takes(name))]
            };
            print_table(&settings.iter().map(row).collect::<Vec<_>>())?;
        }
    }
    Ok(())
}
