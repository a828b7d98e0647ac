// SPDX-License-Identifier: MIT

//! Failures, in a user's words.

use crate::names::PANEL_GONE;
use ccb_protocol::list::Quoted;
use std::io::ErrorKind;
use zbus::{fdo, DBusError};

/// The outcome of a call.
pub type Result<T = ()> = std::result::Result<T, Error>;

/// Why a call failed.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// No connection could be made.
    #[error("cannot reach the {bus} bus: {why}")]
    NoBus {
        /// `system` or `session`.
        bus: &'static str,
        /// What went wrong.
        why: String,
    },
    /// The connection has ended, and with it all that was made from this client.
    #[error("the bus has gone")]
    BusGone,
    /// The daemon is not on the bus, or left it during the call.
    #[error("ccb-paneld is not running; ccbctl doctor says why")]
    NoDaemon,
    /// The daemon did not answer in time.
    #[error("ccb-paneld does not answer")]
    NoAnswer,
    /// The bus's policy keeps this user out.
    #[error("permission denied: only root and the group ccb-panel may use panels")]
    Denied,
    /// The daemon has no panel at all.
    #[error("there is no panel; ccbctl doctor says why")]
    NoPanel,
    /// No panel has the name or label that was asked for.
    #[error("there is no panel {}, only {known}", Quoted(.wanted))]
    UnknownPanel {
        /// What was asked for.
        wanted: String,
        /// The panels that there are, for a person to read.
        known: String,
    },
    /// More than one panel fits.
    #[error("name one panel: {known}")]
    SeveralPanels {
        /// The panels that there are, for a person to read.
        known: String,
    },
    /// The panel was there, and is not now.
    #[error("{PANEL_GONE}")]
    PanelGone,
    /// The panel has no keys.
    #[error("this panel has no keys: its chip lacks them, or DO is not wired")]
    NoKeys,
    /// The daemon or the bus refused the call.
    #[error("{why}")]
    Refused {
        /// The error's name on the bus, as in `org.ccbpanel.Error.Busy`.
        name: String,
        /// Its message.
        why: String,
    },
    /// Anything else, such as a reply that makes no sense.
    #[error("{0}")]
    Other(String),
}

impl Error {
    /// Whether the daemon or the panel is missing, so that waiting may help.
    pub fn is_absence(&self) -> bool {
        matches!(
            self,
            Self::NoDaemon | Self::NoPanel | Self::UnknownPanel { .. } | Self::PanelGone
        )
    }

    /// Whether the daemon is older than the method that was called.
    pub fn is_unknown_method(&self) -> bool {
        const NAME: &str = "org.freedesktop.DBus.Error.UnknownMethod";
        matches!(self, Self::Refused { name, .. } if name == NAME)
    }

    fn from_reply(name: &str, why: Option<&str>) -> Self {
        match name.trim_start_matches("org.freedesktop.DBus.Error.") {
            "ServiceUnknown" | "NameHasNoOwner" | "NoReply" => Self::NoDaemon,
            "AccessDenied" => Self::Denied,
            // A panel leaves the bus one interface at a time.
            "UnknownObject" | "UnknownInterface" => Self::PanelGone,
            "org.ccbpanel.Error.DeviceFailed" if why == Some(PANEL_GONE) => Self::PanelGone,
            _ => Self::Refused {
                name: name.into(),
                why: why.unwrap_or(name).into(),
            },
        }
    }
}

impl From<zbus::Error> for Error {
    fn from(error: zbus::Error) -> Self {
        match error {
            zbus::Error::MethodError(name, why, _) => Self::from_reply(&name, why.as_deref()),
            zbus::Error::FDO(error) => Self::from(*error),
            zbus::Error::InputOutput(error) => match error.kind() {
                ErrorKind::TimedOut => Self::NoAnswer,
                _ => Self::BusGone,
            },
            other => Self::Other(other.to_string()),
        }
    }
}

impl From<fdo::Error> for Error {
    fn from(error: fdo::Error) -> Self {
        match error {
            fdo::Error::ZBus(error) => Self::from(error),
            reply => Self::from_reply(&reply.name(), reply.description()),
        }
    }
}
