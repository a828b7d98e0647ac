// SPDX-License-Identifier: MIT

//! The two forms of the report.

mod json;
mod text;

use crate::state::State;
use crate::survey::Survey;
use crate::wire::{Kind, Transfer};
use ccb_protocol::layout::Packet;
use std::io;

pub use json::Json;
pub use text::Text;

/// Transfers left out because they say nothing new.
#[derive(Clone, Copy, Default)]
pub struct Repeats {
    pub writes: u64,
    pub reads: u64,
}

pub enum Event<'a> {
    Transfer {
        transfer: &'a Transfer,
        /// Whether a write is a transfer of its address's layout.
        fits: bool,
    },
    Repeats(Repeats),
    State {
        state: &'a State,
        glass: Option<String>,
    },
}

/// Writes each part as it comes, and keeps none.
pub trait Report {
    fn begin(&mut self, survey: &Survey) -> io::Result<()>;
    fn event(&mut self, seconds: f64, event: &Event<'_>) -> io::Result<()>;
    fn end(&mut self, survey: &Survey) -> io::Result<()>;
}

/// The bits that matter: DO's in a read, where there is a DO, and otherwise DI's.
fn payload(transfer: &Transfer) -> Packet {
    match transfer.kind {
        Kind::Read(_, Some(keys)) => keys.bits,
        _ => transfer.data,
    }
}
