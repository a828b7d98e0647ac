// SPDX-License-Identifier: MIT

//! The file's `[lcdproc]`.

use crate::{bounded::Bounded, charset::Charset};
use ccb_lcdproc::{limits::NAME_BYTES, Options};
use ccb_protocol::list::Quoted;
use serde::Deserialize;
use std::{
    collections::BTreeMap,
    net::{Ipv4Addr, SocketAddr},
};
use toml::Spanned;

const DEFAULT_PORT: u16 = 13666;

type Row = Bounded<1, 20>;

#[derive(Deserialize)]
#[serde(deny_unknown_fields, default)]
pub struct Settings {
    pub(super) listen: Address,
    width: Bounded<1, 80>,
    height: Row,
    rows: Option<Rows>,
    pub(super) charset: Option<Charset>,
    pub(super) keys: KeyNames,
}

/// For a role or a key of the panel, the name that clients hear.
pub type KeyNames = BTreeMap<String, Spanned<KeyName>>;

impl Default for Settings {
    fn default() -> Self {
        let Options { width, height, .. } = Options::default();
        Self {
            listen: Address((Ipv4Addr::LOCALHOST, DEFAULT_PORT).into()),
            width: Bounded(width.into()),
            height: Bounded(height.into()),
            rows: None,
            charset: None,
            keys: KeyNames::new(),
        }
    }
}

impl Settings {
    pub(super) fn display(&self) -> Options {
        Options {
            width: self.width.0 as u16,
            height: self.height.0 as u16,
            rows: self.rows.as_ref().map(|rows| rows.0.clone()),
        }
    }
}

#[derive(Deserialize)]
#[serde(try_from = "String")]
pub struct Address(pub SocketAddr);

impl TryFrom<String> for Address {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        let numeric = text.to_ascii_lowercase().replace("localhost", "127.0.0.1");
        numeric.parse().map(Self).map_err(|_| {
            let text = Quoted(&text);
            format!("{text} is not an IP address and a port, such as \"127.0.0.1:{DEFAULT_PORT}\"")
        })
    }
}

#[derive(Deserialize)]
#[serde(try_from = "Vec<Row>")]
struct Rows(Vec<u16>);

impl TryFrom<Vec<Row>> for Rows {
    type Error = &'static str;

    fn try_from(rows: Vec<Row>) -> Result<Self, Self::Error> {
        if rows.is_empty() {
            return Err("name at least one row, or leave this line out for all");
        }
        Ok(Self(rows.iter().map(|row| row.0 as u16).collect()))
    }
}

/// One word of the protocol, or empty for none.
#[derive(Deserialize)]
#[serde(try_from = "String")]
pub struct KeyName(pub String);

impl TryFrom<String> for KeyName {
    type Error = String;

    fn try_from(name: String) -> Result<Self, String> {
        if name.len() > NAME_BYTES || !name.bytes().all(|byte| byte.is_ascii_graphic()) {
            return Err(format!(
                "a key's name is one word of at most {NAME_BYTES} ASCII characters, such as \"Enter\""
            ));
        }
        Ok(Self(name))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_empty_section_listens_on_loopback_and_announces_20_by_2() {
        let settings: Settings = toml::from_str("").unwrap();
        assert_eq!(settings.listen.0.to_string(), "127.0.0.1:13666");
        let display = settings.display();
        assert_eq!((display.width, display.height, display.rows), (20, 2, None));
    }
}
