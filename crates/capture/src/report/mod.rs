// SPDX-License-Identifier: MIT

//! The forms of the report.

mod json;
mod profile;
mod text;

use crate::state::State;
use crate::survey::Survey;
use crate::wire::{Kind, Transfer};
use ccb_protocol::layout::Packet;
use std::io;

pub use json::Json;
pub use profile::Draft;
pub use text::Text;

/// Transfers left out because they say nothing new.
#[derive(Clone, Copy, Default)]
pub struct Repeats {
    pub writes: u64,
    pub reads: u64,
    pub last_seconds: f64,
}

/// What became of a transfer.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Standing {
    Decoded,
    /// It is no transfer of its panel's layout.
    Misfit,
    /// It is for a device that is no panel.
    OtherDevice,
    Misaddressed,
}

pub enum Event<'a> {
    Transfer(&'a Transfer, Standing),
    Repeats(Repeats),
    State {
        state: &'a State,
        glass: Option<String>,
    },
}

/// Writes each part as it comes, and keeps none.
pub trait Report {
    fn begin(&mut self, _survey: &Survey) -> io::Result<()> {
        Ok(())
    }

    fn event(&mut self, seconds: f64, event: &Event<'_>) -> io::Result<()>;

    fn end(&mut self, _survey: &Survey) -> io::Result<()> {
        Ok(())
    }
}

/// The bits that matter: DO's in a read, where there is a DO, and otherwise DI's.
fn payload(transfer: &Transfer) -> Packet {
    match transfer.kind {
        Kind::Read(_, Some(keys)) => keys.bits,
        _ => transfer.data,
    }
}
