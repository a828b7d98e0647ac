// SPDX-License-Identifier: MIT

//! From samples to the pulses of an enable line, with no knowledge of chips.

mod deglitch;
mod framer;
mod line;
mod timing;

pub use deglitch::{Deglitcher, Step};
pub use framer::{Clock, Framer, Pulse, ADDRESS_BITS};
pub use line::{each_of, Line};
pub use timing::Timing;
