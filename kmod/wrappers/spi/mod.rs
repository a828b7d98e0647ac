// SPDX-License-Identifier: GPL-2.0-only

//! A driver of SPI devices, which the kernel crate lacks.

mod device;
mod driver;

pub(crate) use device::{
    Buffer, Capabilities, ChipSelect, SpiDevice, Transfer, MAX_TRANSFER_BYTES,
};
pub(crate) use driver::{Driver, Registration};
