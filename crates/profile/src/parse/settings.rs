// SPDX-License-Identifier: MIT

//! The entries of `[settings]`.

use super::node::Result;
use super::tree::{Node, Value};
use crate::name::{self, same_setting};
use crate::NamedPort;
use ccb_protocol::config::Config;
use ccb_protocol::list::{self, Quoted};
use ccb_protocol::panel::{MAX_REFRESH_MS, REFRESH_MS};
use ccb_protocol::setting::Setting;

/// Each setting's name and value, as sysfs or `[ports]` spells them.
pub(super) fn parse(
    entries: &[Node],
    config: &Config,
    ports: &[NamedPort],
) -> Result<Vec<(String, String)>> {
    let mut settings: Vec<(String, String)> = Vec::new();
    for entry in entries {
        let (name, value) =
            check(&entry.key, &text_of(entry)?, config, ports).map_err(|why| entry.fault(why))?;
        if settings.iter().any(|(earlier, _)| earlier == name) {
            return Err(entry.fault(format!("{} is given twice", Quoted(&entry.key))));
        }
        settings.push((name.into(), value));
    }
    Ok(settings)
}

/// The value as one would write it to sysfs.
fn text_of(entry: &Node) -> Result<String> {
    match &entry.value {
        Value::Text(text) => Ok(text.clone()),
        Value::Integer(number) => Ok(number.to_string()),
        Value::Flag(is_on) => Ok(if *is_on { "on" } else { "off" }.into()),
        Value::List(items) => {
            let number = |item: &Node| Ok(item.number(1..=u16::MAX)?.to_string());
            let numbers: Vec<_> = items.iter().map(number).collect::<Result<_>>()?;
            Ok(numbers.join(","))
        }
        _ => Err(entry.must_be("a whole number, a list of them, true, false or text in quotes")),
    }
}

fn check<'a>(
    key: &str,
    text: &str,
    config: &Config,
    ports: &'a [NamedPort],
) -> std::result::Result<(&'a str, String), String> {
    let refusal = |takes: String| format!("{key} cannot be {}; it takes {takes}", Quoted(text));
    if let Some(port) = ports.iter().find(|port| name::same(port.name(), key)) {
        let value = port.value_at(port.parse(text)?).unwrap_or(text);
        return Ok((port.name(), value.into()));
    }
    if same_setting(key, REFRESH_MS) {
        let ms = list::unsigned(text.trim()).filter(|&ms| ms <= MAX_REFRESH_MS);
        let ms = ms.ok_or_else(|| refusal(format!("0-{MAX_REFRESH_MS}")))?;
        return Ok((REFRESH_MS, ms.to_string()));
    }
    if same_setting(key, Setting::Bias.name()) {
        return Err("the bias is part of the wiring; give it in [chip]".into());
    }
    let mut settings = Setting::ALL.into_iter();
    let setting = settings.find(|setting| same_setting(setting.name(), key));
    let Some((setting, allowed)) = setting.and_then(|it| Some((it, config.allowed(it)?))) else {
        return Err(unknown(key, config, ports));
    };
    match setting.parse(text).and_then(|value| allowed.accept(value)) {
        Some(value) => Ok((setting.name(), setting.show(value).to_string())),
        None => Err(refusal(allowed.to_string())),
    }
}

fn unknown(key: &str, config: &Config, ports: &[NamedPort]) -> String {
    let belongs_here = |&it: &Setting| it != Setting::Bias && config.allowed(it).is_some();
    let settings = Setting::ALL.into_iter().filter(belongs_here);
    let mut known: Vec<&str> = settings.map(Setting::name).collect();
    known.push(REFRESH_MS);
    known.extend(ports.iter().map(NamedPort::name));
    format!(
        "the {} has no setting {}; it has {}",
        config.chip().part,
        Quoted(key),
        known.join(", ")
    )
}
