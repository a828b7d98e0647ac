// SPDX-License-Identifier: MIT

//! A station or a preset: what to play, and what to call it.

use super::titles;
use serde::Deserialize;
use toml::{Table, Value};

/// Even with every byte escaped, it fits MPD's line of 4096 bytes.
const MAX_URI_BYTES: usize = 2000;
const MAX_NAME_CHARS: usize = 200;

/// In a file it is its URI, or a table of `uri` and `name`. No message repeats the URI, which may
/// hold a password.
#[derive(Clone, Debug, Default, Deserialize, PartialEq)]
#[serde(try_from = "Value")]
pub struct Station {
    pub name: Option<String>,
    pub uri: String,
}

#[derive(Debug, PartialEq, thiserror::Error)]
pub enum Fault {
    #[error("must be a URI in quotes, or {{ name = \"...\", uri = \"...\" }}")]
    Form,
    #[error("{0}")]
    Uri(String),
}

impl TryFrom<Value> for Station {
    type Error = Fault;

    fn try_from(value: Value) -> Result<Self, Fault> {
        let mut table = match value {
            Value::Table(table) => table,
            uri => Table::from_iter([("uri".into(), uri)]),
        };
        match (table.remove("uri"), table.remove("name")) {
            _ if !table.is_empty() => Err(Fault::Form),
            (Some(Value::String(uri)), None) => Self::new(&uri, None),
            (Some(Value::String(uri)), Some(Value::String(name))) => Self::new(&uri, Some(&name)),
            _ => Err(Fault::Form),
        }
    }
}

impl Station {
    pub fn new(uri: &str, name: Option<&str>) -> Result<Self, Fault> {
        let fault = if uri.is_empty() {
            "is empty".into()
        } else if uri.len() > MAX_URI_BYTES {
            format!("is over {MAX_URI_BYTES} bytes")
        } else if uri.contains(char::is_control) {
            "has a control character".into()
        } else if uri.contains(char::REPLACEMENT_CHARACTER) {
            "is not UTF-8".into()
        } else {
            // Some lists give the address as the name.
            let name = name
                .filter(|it| !it.contains("://"))
                .and_then(titles::clean);
            return Ok(Self {
                name: name.map(|it| it.chars().take(MAX_NAME_CHARS).collect()),
                uri: uri.into(),
            });
        };
        Err(Fault::Uri(fault))
    }

    /// As [`Self::try_from`] reads it.
    pub fn toml(&self) -> String {
        let quoted = ccb_files::toml_text::string;
        match &self.name {
            Some(name) => format!("{{ name = {}, uri = {} }}", quoted(name), quoted(&self.uri)),
            None => quoted(&self.uri),
        }
    }

    pub fn label(&self) -> &str {
        self.name.as_deref().unwrap_or_else(|| name_from(&self.uri))
    }

    /// MPD reports a URI without its password.
    pub fn is_at(&self, uri: &str) -> bool {
        self.uri == uri || without_passwords(&self.uri) == uri
    }
}

/// Whether it comes from a host, and not from the player's own files.
pub fn is_stream(uri: &str) -> bool {
    uri.split_once("://")
        .is_some_and(|(scheme, _)| scheme != "file")
}

/// The host and the port of a URL.
pub fn authority(uri: &str) -> Option<&str> {
    let (_scheme, rest) = uri.split_once("://")?;
    let after_password = match rest.split('/').next() {
        // What looks like a port that is no number is the start of a password with a slash in it.
        Some(first) if has_bad_port(first) => rest.rsplit('@').next()?,
        _ => rest,
    };
    after_password
        .split(['/', '?', '#'])
        .next()?
        .rsplit('@')
        .next()
}

fn has_bad_port(authority: &str) -> bool {
    let host = authority.rsplit('@').next().unwrap_or_default();
    !host.ends_with(']')
        && host
            .rsplit_once(':')
            .is_some_and(|it| it.1.parse::<u16>().is_err())
}

/// `text`, with the user and the password taken out of each URL in it.
pub fn without_passwords(text: &str) -> String {
    let words = text
        .split(' ')
        .map(|word| match (word.split_once("://"), authority(word)) {
            (Some((scheme, rest)), Some(host)) => match rest.find(&format!("@{host}")) {
                Some(at) if !rest.starts_with(&format!("{host}/")) => {
                    format!("{scheme}://{}", &rest[at + 1..])
                }
                _ => word.into(),
            },
            _ => word.to_owned(),
        });
    Vec::from_iter(words).join(" ")
}

/// A stream's host, without any password; or a file's name, without its ending.
pub fn name_from(uri: &str) -> &str {
    if let Some(host) = authority(uri).filter(|_| is_stream(uri)) {
        return host;
    }
    let name = uri.rsplit('/').next().unwrap_or(uri);
    match name.rsplit_once('.') {
        Some((stem, _ending)) if !stem.is_empty() => stem,
        _ => name,
    }
}

#[test]
fn a_password_is_in_no_name_and_no_message() {
    for (uri, name, logged) in [
        (
            "http://me:secret@radio:80/a@b?c",
            "radio:80",
            "http://radio:80/a@b?c",
        ),
        ("http://me:se/cr@et@radio/a", "radio", "http://radio/a"),
        ("http://radio/a@radio", "radio", "http://radio/a@radio"),
        ("rock/No. 1.flac", "No. 1", "rock/No. 1.flac"),
        (".wav", ".wav", ".wav"),
    ] {
        assert_eq!(name_from(uri), name);
        assert_eq!(
            without_passwords(&format!("no \"{uri}\"; 404")),
            format!("no \"{logged}\"; 404")
        );
    }
}
