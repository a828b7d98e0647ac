// SPDX-License-Identifier: MIT

//! The names of a panel's errors on the bus.

use crate::panel::Error;
use zbus::fdo;

#[derive(Debug, zbus::DBusError)]
#[zbus(prefix = "org.ccbpanel.Error")]
pub enum BusError {
    InvalidArgument(String),
    UnknownName(String),
    NoProfile(String),
    NoSuchScreen(String),
    NotSupported(String),
    LimitExceeded(String),
    Busy(String),
    DeviceFailed(String),
    SaveFailed(String),
}

impl From<Error> for BusError {
    fn from(error: Error) -> Self {
        match error {
            Error::InvalidArgument(why) => Self::InvalidArgument(why),
            Error::UnknownName(why) => Self::UnknownName(why),
            Error::NoProfile(why) => Self::NoProfile(why),
            Error::NoSuchScreen(why) => Self::NoSuchScreen(why),
            Error::NotSupported(why) => Self::NotSupported(why),
            Error::LimitExceeded(why) => Self::LimitExceeded(why),
            Error::Busy(why) => Self::Busy(why),
            Error::DeviceFailed(why) => Self::DeviceFailed(why),
            Error::SaveFailed(why) => Self::SaveFailed(why),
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
            Error::DeviceFailed(why) | Error::SaveFailed(why) => Self::IOError(why),
            Error::NoProfile(why) | Error::NoSuchScreen(why) | Error::Busy(why) => {
                Self::Failed(why)
            }
        }
    }
}
