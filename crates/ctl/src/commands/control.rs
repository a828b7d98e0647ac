// SPDX-License-Identifier: MIT

//! `control`: the chip's settings, and the profile's named ports.

use crate::output::{print_table, say};
use crate::{failure::Result, globals::Globals, overview};
use ccb_client::{Client, PanelInfo};
use ccb_profile::name::{self, printable};
use ccb_protocol::list::Quoted;
use serde_json::json;

#[derive(clap::Args)]
pub struct Options {
    /// The setting or named port, as in blank, contrast or light; all of them if left out
    #[arg(value_parser = clap::builder::NonEmptyStringValueParser::new())]
    name: Option<String>,
    /// Its new value
    #[arg(allow_hyphen_values = true)]
    value: Option<String>,
    /// Keep it over restarts and reboots; with no name, all but blank, sleep and key_scan
    #[arg(long)]
    save: bool,
    /// Forget its saved value, or all of them; the panel stays as it is
    #[arg(long, conflicts_with_all = ["save", "value"])]
    forget: bool,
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

struct Setting {
    name: String,
    value: String,
    takes: String,
    saved: Option<String>,
    /// Who holds it, and the value that it goes back to.
    held: Option<(String, String)>,
}

pub async fn run(globals: &Globals, options: Options) -> Result {
    let bus = globals.connect().await?;
    let panel = bus.panel(globals.panel.as_deref()).await?;
    let (control, name) = (&panel.proxies.control, options.name.as_deref());
    if options.forget {
        control.forget(name.unwrap_or_default()).await?;
    } else if options.save {
        save(&bus, &panel, &options).await?;
    } else if let Some((name, value)) = options.assignment() {
        return Ok(control.set(name, value).await?);
    } else {
        let settings = settings_of(&bus, &panel).await?;
        match name {
            Some(name) => print_one(find(&settings, name)?, globals.json)?,
            None => print_all(&settings, globals.json)?,
        }
    }
    warn_of_saved_error(&panel).await
}

async fn save(bus: &Client, panel: &PanelInfo, options: &Options) -> Result {
    let control = &panel.proxies.control;
    if let Some((name, value)) = options.assignment() {
        return Ok(control.set_and_save(name, value).await?);
    }
    let Some(name) = &options.name else {
        return Ok(control.save().await?);
    };
    let settings = settings_of(bus, panel).await?;
    let Setting {
        name, value, held, ..
    } = find(&settings, name)?;
    let value = held.as_ref().map_or(value, |(_, own)| own);
    if value.is_empty() {
        return Err(format!("{name} is at none of its values; give one, or save ports").into());
    }
    Ok(control.set_and_save(name, value).await?)
}

async fn warn_of_saved_error(panel: &PanelInfo) -> Result {
    let error = unless_unknown(panel.proxies.control.saved_error().await)?;
    if !error.is_empty() {
        eprintln!("ccbctl: warning: {}", printable(&error));
    }
    Ok(())
}

/// A daemon of an earlier release has no named ports, and saves nothing.
fn unless_unknown<T: Default>(property: ccb_client::Result<T>) -> ccb_client::Result<T> {
    match property {
        Err(ccb_client::Error::Refused { name, .. }) if name.ends_with(".UnknownProperty") => {
            Ok(T::default())
        }
        other => other,
    }
}

async fn settings_of(bus: &Client, panel: &PanelInfo) -> Result<Vec<Setting>> {
    let control = &panel.proxies.control;
    let saved = unless_unknown(control.saved().await)?;
    let port_values = unless_unknown(control.named_port_values().await)?;
    let setting = |name: &String, value: Option<&String>, takes: String| Setting {
        name: name.clone(),
        value: value.cloned().unwrap_or_default(),
        takes,
        saved: saved.get(name).cloned(),
        held: None,
    };
    let mut settings = Vec::new();
    for (name, value) in &panel.settings {
        let takes = panel.choices.get(name).cloned().unwrap_or_default();
        settings.push(setting(name, Some(value), takes));
    }
    for (name, values) in unless_unknown(control.named_ports().await)? {
        settings.push(setting(&name, port_values.get(&name), values.join(" ")));
    }
    for held in &panel.held {
        if let Some(setting) = settings.iter_mut().find(|it| it.name == held.name) {
            setting.held = Some((overview::holder(bus, held).await, held.own_value.clone()));
        }
    }
    Ok(settings)
}

fn find<'a>(settings: &'a [Setting], name: &str) -> Result<&'a Setting> {
    let by = |same: fn(&str, &str) -> bool| settings.iter().find(|it| same(&it.name, name));
    if let Some(setting) = by(name::same).or_else(|| by(name::same_setting)) {
        return Ok(setting);
    }
    let known: Vec<_> = settings.iter().map(|it| it.name.as_str()).collect();
    let known = known.join(", ");
    Err(format!("this chip has no setting {}; it has {known}", Quoted(name)).into())
}

fn print_one(setting: &Setting, json: bool) -> Result {
    if json {
        return print_json(std::slice::from_ref(setting));
    }
    say!("{}", printable(&setting.value));
    Ok(())
}

fn print_all(settings: &[Setting], json: bool) -> Result {
    if json {
        return print_json(settings);
    }
    let mut rows = Vec::new();
    for setting in settings {
        let saved = setting.saved.as_ref().map(|it| format!("saved: {it}"));
        let held = setting.held.as_ref();
        let held = held.map(|(by, own)| format!("held by {by}; otherwise {own}"));
        rows.push([
            setting.name.clone(),
            setting.value.clone(),
            format!("({})", setting.takes),
            saved.unwrap_or_default(),
            held.unwrap_or_default(),
        ]);
    }
    print_table(&rows)
}

fn print_json(settings: &[Setting]) -> Result {
    let mut object = json!({});
    for setting in settings {
        let mut members = json!({ "value": setting.value, "takes": setting.takes });
        if let Some(saved) = &setting.saved {
            members["saved"] = json!(saved);
        }
        if let Some((by, own)) = &setting.held {
            members["held_by"] = json!(by);
            members["own"] = json!(own);
        }
        object[&setting.name] = members;
    }
    say!("{object}");
    Ok(())
}
