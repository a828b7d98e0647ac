// SPDX-License-Identifier: MIT

//! The file's `[mqtt]`. `docs/mqtt.md` is its reference.

use crate::bounded::Bounded;
use crate::interlude::RestSeconds;
use crate::network::{is_host, split_port};
use serde::Deserialize;
use std::{fmt, net::Ipv4Addr, num::NonZeroU16, path::PathBuf};

const DEFAULT_PORT: u16 = 1883;
const MAX_NAME_BYTES: usize = 64;
const MAX_USERNAME_BYTES: usize = 256;

#[derive(Deserialize)]
#[serde(
    remote = "Self",
    deny_unknown_fields,
    default,
    rename_all = "kebab-case"
)]
pub struct Settings {
    pub(super) broker: Broker,
    pub(super) username: Option<Username>,
    pub(super) password_file: Option<PathBuf>,
    pub(super) id: Id,
    pub(super) discovery_prefix: Prefix,
    pub(super) notification_seconds: RestSeconds,
}

impl Default for Settings {
    fn default() -> Self {
        let system = rustix::system::uname();
        Self {
            broker: Broker {
                host: Ipv4Addr::LOCALHOST.to_string(),
                port: DEFAULT_PORT,
            },
            username: None,
            password_file: None,
            id: Id::of_host(&system.nodename().to_string_lossy()),
            discovery_prefix: Prefix(Some("homeassistant".into())),
            notification_seconds: Bounded(3),
        }
    }
}

/// The derived reader, which `remote` leaves as a plain function, and then a check across keys.
impl<'de> Deserialize<'de> for Settings {
    fn deserialize<D: serde::Deserializer<'de>>(section: D) -> Result<Self, D::Error> {
        let settings = Self::deserialize(section)?;
        if settings.password_file.is_some() && settings.username.is_none() {
            return Err(serde::de::Error::custom("password-file needs a username"));
        }
        Ok(settings)
    }
}

#[derive(Deserialize)]
#[serde(try_from = "String")]
pub struct Broker {
    pub host: String,
    pub port: u16,
}

/// No complaint repeats the text, which may be a URL with a password.
impl TryFrom<String> for Broker {
    type Error = &'static str;

    fn try_from(text: String) -> Result<Self, Self::Error> {
        let (host, port) = split_port(&text);
        if !is_host(host) || text.contains(['/', '@']) {
            return Err("a broker is HOST or HOST:PORT, with no mqtt:// and no user");
        }
        let port = port.map_or(Ok(DEFAULT_PORT), |it| it.parse().map(NonZeroU16::get));
        Ok(Self {
            host: host.into(),
            port: port.map_err(|_| "a port is a number from 1 to 65535")?,
        })
    }
}

impl fmt::Display for Broker {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} port {}", self.host, self.port)
    }
}

#[derive(Deserialize)]
#[serde(try_from = "String")]
pub struct Username(pub String);

impl TryFrom<String> for Username {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        if text.is_empty() || text.len() > MAX_USERNAME_BYTES || text.contains(char::is_control) {
            return Err(format!(
                "a username is one line of 1 to {MAX_USERNAME_BYTES} bytes"
            ));
        }
        Ok(Self(text))
    }
}

/// Home Assistant takes no others in a discovery topic, and none of these is special to a broker.
fn is_name_character(c: char) -> bool {
    c.is_ascii_alphanumeric() || "-_".contains(c)
}

fn is_name(text: &str) -> bool {
    (1..=MAX_NAME_BYTES).contains(&text.len()) && text.chars().all(is_name_character)
}

/// What tells this panel from the others on the broker.
#[derive(Deserialize)]
#[serde(try_from = "String")]
pub struct Id(pub String);

impl Id {
    fn of_host(name: &str) -> Self {
        Self(name.replace(|c| !is_name_character(c), "-"))
    }
}

impl TryFrom<String> for Id {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        if !is_name(&text) {
            return Err(format!(
                "an id is 1 to {MAX_NAME_BYTES} of A-Z, a-z, 0-9, - and _"
            ));
        }
        Ok(Self(text))
    }
}

/// `None` turns discovery off.
#[derive(Deserialize)]
#[serde(try_from = "String")]
pub struct Prefix(pub Option<String>);

impl TryFrom<String> for Prefix {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        match text.len() {
            0 => Ok(Self(None)),
            1..=MAX_NAME_BYTES if text.split('/').all(is_name) => Ok(Self(Some(text))),
            _ => Err(format!(
                "a prefix is at most {MAX_NAME_BYTES} of A-Z, a-z, 0-9, - and _, with / only between them"
            )),
        }
    }
}

#[test]
fn a_host_name_becomes_one_level_of_a_topic() {
    assert_eq!(Id::of_host("pi_2.lan/+#").0, "pi_2-lan---");
}
