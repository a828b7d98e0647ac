// SPDX-License-Identifier: GPL-2.0-only

//! The ways to reach a bus's chips. Each is a file here, with an [`Open`] function.

pub(crate) mod gpio;
mod properties;
mod reset_lines;
#[cfg(CONFIG_SPI_MASTER)]
pub(crate) mod spi;

use crate::description::BusDescription;
use crate::protocol::{panel::Reset, transport::Transport};
use crate::wrappers::{gpio::Desc, input::BusType};
use kernel::prelude::*;

/// Where DO's request shows.
pub(crate) enum DataOut<'a> {
    Unwired,
    Line(&'a Desc),
    /// Only at an SPI controller's input, which has to be polled.
    #[cfg_attr(not(CONFIG_SPI_MASTER), expect(dead_code))]
    Miso,
}

/// A transport, with what the probe needs to know of it.
pub(crate) trait Wire: Transport<Error = Error> + Send {
    fn data_out_wiring(&self) -> DataOut<'_>;

    /// How the reset pin of the display with this index is wired.
    fn reset_of(&self, display: usize) -> Reset;

    fn bus_type(&self) -> BusType;

    /// Checks the clock that the wire really gives. The chips have power by now.
    fn check_clock(&mut self, _bus: &BusDescription<'_>) -> Result {
        Ok(())
    }
}

/// Takes a bus's lines, with its outputs low and every reset asserted.
pub(crate) trait Open: FnOnce(&BusDescription<'_>) -> Result<KBox<dyn Wire>> {}

impl<T: FnOnce(&BusDescription<'_>) -> Result<KBox<dyn Wire>>> Open for T {}
