// SPDX-License-Identifier: MIT

//! Why a call failed.

use std::io;

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum Error {
    #[error("{0}")]
    InvalidArgument(String),
    #[error("{0}")]
    UnknownName(String),
    #[error("{0}")]
    NoProfile(String),
    #[error("{0}")]
    NoSuchScreen(String),
    #[error("{0}")]
    NotSupported(String),
    #[error("{0}")]
    LimitExceeded(String),
    #[error("{0}")]
    Busy(String),
    #[error("{0}")]
    DeviceFailed(String),
    #[error("{0}")]
    SaveFailed(String),
}

pub type Result<T = ()> = std::result::Result<T, Error>;

impl Error {
    pub fn invalid(why: impl ToString) -> Self {
        Self::InvalidArgument(why.to_string())
    }

    pub fn save_failed(why: io::Error) -> Self {
        Self::SaveFailed(why.to_string())
    }

    pub fn gone() -> Self {
        Self::DeviceFailed(ccb_api::names::PANEL_GONE.into())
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
