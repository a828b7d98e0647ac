// SPDX-License-Identifier: MIT

//! The name and the text of a file of saved settings.

use super::names::Entries;
use ccb_files::state_file::{parse_table, Fault};
use ccb_files::toml_text;
use ccb_profile::name;
use ccb_protocol::list::Quoted;
use std::fmt::Write;
use toml::{Table, Value};

const FORMAT: i64 = 1;
pub const MAX_ENTRIES: usize = 64;
/// With any ending, a name still fits a file system's 255 bytes.
const MAX_STEM_BYTES: usize = 200;

/// One name in the folder, whatever the label holds, and another for each label and place.
pub fn file_name(label: &str, place: &str) -> String {
    let mut stem = format!("{}@{}", escape(&label.to_lowercase()), escape(place));
    if stem.len() > MAX_STEM_BYTES {
        let ending = format!("~{:016x}", fnv_1a(&stem));
        stem.truncate(MAX_STEM_BYTES - ending.len());
        stem += &ending;
    }
    stem + ".toml"
}

fn escape(text: &str) -> String {
    let mut escaped = String::new();
    for byte in text.bytes() {
        if byte.is_ascii_alphanumeric() || b"-_".contains(&byte) {
            escaped.push(byte.into());
        } else {
            let _ = write!(escaped, "%{byte:02X}");
        }
    }
    escaped
}

/// Unlike the standard library's hash, it is the same in every release.
fn fnv_1a(text: &str) -> u64 {
    text.bytes().fold(0xcbf2_9ce4_8422_2325, |hash, byte| {
        (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3)
    })
}

pub fn write(entries: &Entries) -> String {
    let mut text =
        format!("# Written by ccbctl control --save.\nformat = {FORMAT}\n\n[settings]\n");
    for (name, value) in entries {
        let _ = writeln!(
            text,
            "{} = {}",
            toml_text::key(name),
            toml_text::string(value)
        );
    }
    text
}

pub fn parse(bytes: &[u8]) -> Result<Entries, Fault> {
    let settings = parse_table(bytes, FORMAT, "settings")?;
    entries(&settings).map_err(Fault::Damaged)
}

fn entries(settings: &Table) -> Result<Entries, String> {
    if settings.len() > MAX_ENTRIES {
        return Err(format!("more than {MAX_ENTRIES} settings"));
    }
    let mut entries = Entries::new();
    for (key, value) in settings {
        let text = match value {
            Value::String(text) => text.clone(),
            Value::Integer(number) => number.to_string(),
            Value::Boolean(flag) => flag.to_string(),
            _ => return Err(format!("{} must be text in quotes", Quoted(key))),
        };
        name::check(key)?;
        if text.is_empty() {
            return Err(format!("{} has no value", Quoted(key)));
        }
        name::check(&text).map_err(|why| format!("{} = {why}", Quoted(key)))?;
        entries.insert(key.clone(), text);
    }
    Ok(entries)
}
