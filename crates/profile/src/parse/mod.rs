// SPDX-License-Identifier: MIT

//! From TOML to a checked [`Profile`].

mod chip;
mod field;
mod glass;
mod glyphs;
mod keys;
mod node;
mod ports;
mod settings;
mod symbols;
mod tree;

use crate::{name, profile::Profile};
use ccb_files::{decode, toml_text, Error};
use ccb_protocol::keys::KEYS;
use ccb_protocol::list::Quoted;
use glass::Glass;
use node::{Fault, Result};
use tree::{Node, Value};

/// The newest format that this release reads.
pub const FORMAT: u32 = 1;
/// The largest profile, in bytes.
pub const MAX_FILE_BYTES: usize = 256 * 1024;
/// The most text fields in a profile.
pub const MAX_FIELDS: usize = 32;
/// The most meters in a profile.
pub const MAX_METERS: usize = 64;
const MAX_ICONS: usize = 960;
const MAX_PORTS: usize = 12;
const MAX_SETTINGS: usize = 32;
const MAX_PROSE_CHARS: usize = 1000;

impl Profile {
    /// Parses a profile. `origin` names it in errors.
    pub fn parse(origin: &str, bytes: &[u8]) -> std::result::Result<Self, Error> {
        if bytes.len() > MAX_FILE_BYTES {
            let cause = format!("larger than {} KiB", MAX_FILE_BYTES / 1024);
            return Err(Error::new(origin, None, cause));
        }
        let text = decode(origin, bytes)?;
        root(&text)
            .and_then(|root| profile(&root))
            .map_err(|fault| Error::new(origin, Some(fault.line_in(&text)), fault.cause))
    }
}

fn root(text: &str) -> Result<Node> {
    let value = toml_text::parse(text).map_err(|fault| {
        // The text itself shows up a curly quote or a no-break space.
        let place = match fault.rest_of_line(text) {
            "" => "the end of the line".into(),
            rest => Quoted(rest).to_string(),
        };
        let message: String = fault.cause.chars().take(200).collect();
        let details: String = message.lines().flat_map(|line| [": ", line]).collect();
        Fault {
            offset: fault.offset,
            cause: format!("not valid TOML at {place}{details}"),
        }
    })?;
    Ok(Node {
        key: String::new(),
        offset: 0,
        value,
    })
}

/// Comes before every other check, so that a newer file is not blamed for its new keys.
fn check_format(root: &Node) -> Result<()> {
    let Some(format) = root.entries()?.iter().find(|entry| entry.is("format")) else {
        return Err(root.fault(format!(
            "'format' is missing; a profile starts with format = {FORMAT}"
        )));
    };
    match format.value {
        Value::Integer(n) if n == FORMAT.into() => Ok(()),
        Value::Integer(n) if n > FORMAT.into() => Err(format.fault(format!(
            "format {n} is newer than this release, which reads format {FORMAT}"
        ))),
        _ => Err(format.must_be(format!("the number {FORMAT}"))),
    }
}

fn profile(root: &Node) -> Result<Profile> {
    check_format(root)?;
    let [_, title, credit, evidence, chip, fields, icons, meters, keys, ports, settings] = root
        .table([
            "format", "title", "credit", "evidence", "chip", "fields", "icons", "meters", "keys",
            "ports", "settings",
        ])?;
    let chip = chip::parse(root.required(chip, "[chip]")?)?;
    let ports = ports::parse(named(ports, MAX_PORTS)?, &chip.config)?;
    let mut glass = Glass::new(&chip.config);
    Ok(Profile {
        title: prose(title)?,
        credit: prose(credit)?,
        evidence: prose(evidence)?,
        fields: each(fields, MAX_FIELDS, |node| field::parse(node, &mut glass))?,
        meters: each(meters, MAX_METERS, |node| symbols::meter(node, &mut glass))?,
        // Last, so that they are checked against everything that is not an icon.
        icons: each(icons, MAX_ICONS, |node| symbols::icon(node, &glass))?,
        keys: keys::parse(named(keys, KEYS.into())?, &chip.config)?,
        settings: settings::parse(named(settings, MAX_SETTINGS)?, &chip.config, &ports)?,
        ports,
        chip,
    })
}

fn named(table: Option<&Node>, max: usize) -> Result<&[Node]> {
    table.map_or(Ok(&[]), |table| table.named(max))
}

fn each<T>(
    table: Option<&Node>,
    max: usize,
    parse: impl FnMut(&Node) -> Result<T>,
) -> Result<Vec<T>> {
    named(table, max)?.iter().map(parse).collect()
}

/// Free text, on one line however the file wraps it.
fn prose(node: Option<&Node>) -> Result<String> {
    let Some(node) = node else {
        return Ok(String::new());
    };
    let text = Vec::from_iter(node.text()?.split_whitespace()).join(" ");
    if text.chars().count() > MAX_PROSE_CHARS {
        return Err(node.must_be(format!("at most {MAX_PROSE_CHARS} characters")));
    }
    if text.chars().any(name::is_control) {
        return Err(node.must_be("free of control characters"));
    }
    Ok(text)
}
