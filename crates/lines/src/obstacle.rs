// SPDX-License-Identifier: MIT

//! Why a line cannot be had.

use ccb_protocol::list::Quoted;
use std::fmt;

#[derive(Clone, Debug, PartialEq)]
pub enum Obstacle {
    /// What is not there, and may yet come.
    Awaited(String),
    /// What waiting will not cure.
    Fault(String),
    /// Nor will it cure this.
    InUse { line: String, consumer: String },
}

impl Obstacle {
    /// Says which key of the section has a fault.
    pub fn in_key(self, key: &str) -> Self {
        match self {
            Self::Fault(why) => Self::Fault(format!("{key}: {why}")),
            other => other,
        }
    }
}

impl fmt::Display for Obstacle {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Awaited(what) => write!(f, "waiting for {what}"),
            Self::Fault(why) => f.write_str(why),
            Self::InUse { line, consumer } => write!(f, "{line} is in use by {}", Quoted(consumer)),
        }
    }
}
