// SPDX-License-Identifier: MIT

//! What the user says of a capture.

use ccb_protocol::chip::Chip;
use ccb_protocol::config::Config;

/// What the user says of a capture. Whatever is left out is worked out from the edges.
#[derive(Clone, Debug, Default)]
pub struct Options {
    /// The channel of CE, by name or by index from 0.
    pub ce: Option<String>,
    /// The channel of CL.
    pub cl: Option<String>,
    /// The channel of DI, into the chip.
    pub di: Option<String>,
    /// The channel of DO, out of the chip.
    pub data_out: Option<String>,
    /// The chip to prefer among those that fit.
    pub chip: Option<&'static Chip>,
    /// The duty's denominator to prefer.
    pub duty: Option<u32>,
    /// One JSON document instead of text.
    pub json: bool,
}

/// Which device of the bus is the panel. Whatever is left out is worked out from the traffic.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Focus {
    /// The panel's write address. Every other address is another device.
    pub address: Option<u8>,
    /// The chip as a profile describes it. If that has a `frame-layout`, writes are read by it,
    /// and it takes the place of [`Options::chip`] and [`Options::duty`].
    pub config: Option<Config>,
}
