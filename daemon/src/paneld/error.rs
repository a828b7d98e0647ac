// SPDX-License-Identifier: MIT

//! Why a call failed, and its name on the bus.

use std::io;
use zbus::fdo;

#[derive(Clone, Debug, PartialEq, zbus::DBusError)]
#[zbus(prefix = "org.ccbpanel.Error")]
pub enum Error {
    InvalidArgument(String),
    UnknownName(String),
    NoProfile(String),
    NoSuchScreen(String),
    NotSupported(String),
    LimitExceeded(String),
    Busy(String),
    DeviceFailed(String),
}

pub type Result<T = ()> = std::result::Result<T, Error>;

impl Error {
    pub fn invalid(why: impl ToString) -> Self {
        Self::InvalidArgument(why.to_string())
    }

    pub fn gone() -> Self {
        Self::DeviceFailed("the panel has gone".into())
    }
}

impl From<io::Error> for Error {
    fn from(error: io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::ResourceBusy => Self::Busy(format!("something else holds it: {error}")),
            _ => Self::DeviceFailed(error.to_string()),
        }
    }
}

/// The Properties interface has only the standard errors.
impl From<Error> for fdo::Error {
    fn from(error: Error) -> Self {
        match error {
            Error::InvalidArgument(why) | Error::UnknownName(why) => Self::InvalidArgs(why),
            Error::NotSupported(why) => Self::NotSupported(why),
            Error::LimitExceeded(why) => Self::LimitsExceeded(why),
            Error::DeviceFailed(why) => Self::IOError(why),
            Error::NoProfile(why) | Error::NoSuchScreen(why) | Error::Busy(why) => {
                Self::Failed(why)
            }
        }
    }
}
