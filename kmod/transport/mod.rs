// SPDX-License-Identifier: GPL-2.0-only

//! The ways to reach a bus's chips. Each is a file here, with an [`Open`] function.

pub(crate) mod gpio;
mod reset_lines;

use crate::description::BusDescription;
use crate::protocol::{panel::Reset, transport::Transport};
use crate::wrappers::gpio::Desc;
use kernel::prelude::*;

/// A transport, with what the probe needs to know of it.
pub(crate) trait Wire: Transport<Error = Error> + Send {
    /// The GPIO line on which DO's request shows, if DO is wired.
    fn request_line(&self) -> Option<&Desc>;

    /// How the reset pin of the display with this index is wired.
    fn reset_of(&self, display: usize) -> Reset;
}

/// Takes a bus's lines, with its outputs low and every reset asserted.
pub(crate) type Open = fn(&BusDescription<'_>) -> Result<KBox<dyn Wire>>;
