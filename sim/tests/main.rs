// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! The chip model, and the driver's code against it.

mod common;
mod harm;
mod model_display;
mod model_keys;
mod model_violations;
mod round_trip;
mod scanner;
mod scanner_faults;
