// SPDX-License-Identifier: MIT

//! The entries of `[keys]`.

use super::node::Result;
use super::tree::{Node, Value};
use crate::key::{code_by_name, MAX_CODE};
use crate::Key;
use ccb_protocol::config::Config;
use ccb_protocol::keys::KEYS;
use ccb_protocol::list::Quoted;

pub(super) fn parse(entries: &[Node], config: &Config) -> Result<Vec<Key>> {
    let mut keys: Vec<Key> = Vec::new();
    for entry in entries {
        let Some(scan) = config.key_config() else {
            return Err(entry.fault(format!("the {} has no keys", config.chip().part)));
        };
        let [kd, code] = match entry.value {
            Value::Table(_) => entry.table(["kd", "code"])?,
            _ => [Some(entry), None],
        };
        let kd = entry.required(kd, "kd")?.number(1..=KEYS)?;
        if !scan.wired.contains(kd) {
            let (rows, wired) = (config.key_rows(), scan.wired);
            return Err(entry.fault(format!(
                "KD{kd} is not scanned: {rows} key rows give only {wired}"
            )));
        }
        if let Some(other) = keys.iter().find(|key| key.kd == kd) {
            return Err(entry.fault(format!("KD{kd} is already {}", Quoted(&other.name))));
        }
        keys.push(Key {
            name: entry.key.clone(),
            kd,
            code: code.map(key_code).transpose()?,
        });
    }
    Ok(keys)
}

fn key_code(node: &Node) -> Result<u16> {
    let Value::Text(name) = &node.value else {
        return node.number(1..=MAX_CODE);
    };
    code_by_name(name).ok_or_else(|| {
        node.fault(format!(
            "unknown key code {}; give its number from linux/input-event-codes.h",
            Quoted(name)
        ))
    })
}
