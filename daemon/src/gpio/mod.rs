// SPDX-License-Identifier: MIT

//! A bus on lines of the GPIO character device, and perhaps on spidev, from its `[[gpio]]` section to its pins.

pub mod lines;
pub mod pins;
pub mod section;
pub mod spi;
