// SPDX-License-Identifier: MIT

//! The entries of `[ports]`.

use super::node::Result;
use super::tree::{Node, Value};
use crate::name::{self, same_setting};
use crate::port::{NamedPort, OFF, ON};
use ccb_protocol::config::Config;
use ccb_protocol::list::{Mask, Quoted};
use ccb_protocol::panel::REFRESH_MS;
use ccb_protocol::setting::Setting;

const MAX_VALUES: usize = 16;

pub(super) fn parse(entries: &[Node], config: &Config) -> Result<Vec<NamedPort>> {
    let mut all: Vec<NamedPort> = Vec::new();
    for entry in entries {
        check_name(entry)?;
        let new = NamedPort {
            name: entry.key.clone(),
            values: values(entry, config)?,
        };
        if new.ports().is_empty() {
            return Err(entry.must_be("at least one port"));
        }
        for old in &all {
            if let Some(port) = old.ports().within(new.ports()).iter().next() {
                let owner = Quoted(&old.name);
                return Err(entry.fault(format!("P{port} already belongs to {owner}")));
            }
        }
        all.push(new);
    }
    Ok(all)
}

/// A name is used wherever a setting's is, as in `NAME=VALUE`.
fn check_name(entry: &Node) -> Result<()> {
    let mut settings = Setting::ALL.iter().map(|it| it.name()).chain([REFRESH_MS]);
    let name = Quoted(&entry.key);
    if settings.any(|setting| same_setting(setting, &entry.key)) {
        return Err(entry.fault(format!("{name} is the name of a setting; choose another")));
    }
    if entry.key.contains('=') {
        return Err(entry.fault(format!("{name} holds '=', which a port's name may not")));
    }
    Ok(())
}

fn values(entry: &Node, config: &Config) -> Result<Vec<(String, Mask)>> {
    let Value::Table(_) = entry.value else {
        let on = high_ports(entry, config)?;
        return Ok(vec![(OFF.into(), Mask::NONE), (ON.into(), on)]);
    };
    if let Some(extra) = entry.entries()?.get(MAX_VALUES) {
        let name = Quoted(&entry.key);
        return Err(extra.fault(format!("more than {MAX_VALUES} values for {name}")));
    }
    let mut values: Vec<(String, Mask)> = Vec::new();
    for value in entry.named(MAX_VALUES)? {
        let high = high_ports(value, config)?;
        if let Some((twin, _)) = values.iter().find(|(_, other)| *other == high) {
            let (a, b) = (Quoted(&value.key), Quoted(twin));
            return Err(value.fault(format!("{a} and {b} have the same ports")));
        }
        values.push((value.key.clone(), high));
    }
    let replaces_off = |(value, high): &(String, Mask)| high.is_empty() || name::same(value, OFF);
    if !values.iter().any(replaces_off) {
        values.insert(0, (OFF.into(), Mask::NONE));
    }
    Ok(values)
}

/// From `2`, `"2-3"` or `[2, 3]`.
fn high_ports(node: &Node, config: &Config) -> Result<Mask> {
    let count = config.ports();
    if count == 0 {
        return Err(node.fault("this chip has no ports, or [chip] does not say how many"));
    }
    match &node.value {
        Value::Text(text) => Mask::parse(text, "P", count).map_err(|why| node.fault(why)),
        Value::List(items) => items.iter().map(|item| item.number(1..=count)).collect(),
        _ => Ok([node.number(1..=count)?].into_iter().collect()),
    }
}
