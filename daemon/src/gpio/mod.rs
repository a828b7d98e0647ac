// SPDX-License-Identifier: MIT

//! A bus on lines of the GPIO character device, from its `[[gpio]]` section to its pins.

pub mod lines;
pub mod pins;
pub mod section;
