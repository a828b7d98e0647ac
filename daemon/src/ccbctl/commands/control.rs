// SPDX-License-Identifier: MIT

//! `control`: the chip's settings.

use crate::output::{print_table, say};
use crate::{failure::Result, globals::Globals};
use ccb_client::PanelInfo;
use ccb_protocol::list::Quoted;
use serde_json::json;

#[derive(clap::Args)]
pub struct Options {
    /// The setting, as in blank or contrast; all of them if left out
    name: Option<String>,
    /// Its new value
    #[arg(allow_hyphen_values = true)]
    value: Option<String>,
}

impl Options {
    /// The name and the new value, from `NAME VALUE` or `NAME=VALUE`.
    fn assignment(&self) -> Option<(&str, &str)> {
        let name = self.name.as_deref()?;
        match &self.value {
            Some(value) => Some((name, value)),
            None => name.split_once('='),
        }
    }
}

struct Setting<'a> {
    name: &'a str,
    value: &'a str,
    takes: &'a str,
}

pub async fn run(globals: &Globals, options: Options) -> Result {
    let panel = globals.panel_info().await?;
    if let Some((name, value)) = options.assignment() {
        return Ok(panel.proxies.control.set(name, value).await?);
    }
    let settings = settings_of(&panel);
    match &options.name {
        Some(name) => print_one(find(&settings, name)?, globals.json),
        None => print_all(&settings, globals.json),
    }
}

fn settings_of(panel: &PanelInfo) -> Vec<Setting<'_>> {
    let settings = panel.settings.iter().map(|(name, value)| Setting {
        name,
        value,
        takes: panel.choices.get(name).map_or("", String::as_str),
    });
    settings.collect()
}

fn find<'a>(settings: &'a [Setting<'a>], name: &str) -> Result<&'a Setting<'a>> {
    let is_wanted = |setting: &&Setting<'_>| ccb_panel::same_setting(setting.name, name);
    if let Some(setting) = settings.iter().find(is_wanted) {
        return Ok(setting);
    }
    let known: Vec<_> = settings.iter().map(|setting| setting.name).collect();
    let known = known.join(", ");
    Err(format!("this chip has no setting {}; it has {known}", Quoted(name)).into())
}

fn print_one(setting: &Setting<'_>, json: bool) -> Result {
    if json {
        return print_json(std::slice::from_ref(setting));
    }
    say!("{}", setting.value);
    Ok(())
}

fn print_all(settings: &[Setting<'_>], json: bool) -> Result {
    if json {
        return print_json(settings);
    }
    let mut rows = Vec::new();
    for &Setting { name, value, takes } in settings {
        rows.push([name.into(), value.into(), format!("({takes})")]);
    }
    print_table(&rows)
}

fn print_json(settings: &[Setting<'_>]) -> Result {
    let mut object = json!({});
    for &Setting { name, value, takes } in settings {
        object[name] = json!({ "value": value, "takes": takes });
    }
    say!("{object}");
    Ok(())
}
