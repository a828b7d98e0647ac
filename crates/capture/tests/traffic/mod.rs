// SPDX-License-Identifier: MIT

//! Captures as people really make them: noisy, inverted, of a whole radio, or of another bus.

mod bench;
mod hosts;
mod inverted;
mod mixed_flaws;
mod noise;
mod not_ccb;
mod outcome;
mod profiles;
mod released;
mod whole_radio;
