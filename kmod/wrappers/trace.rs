// SPDX-License-Identifier: GPL-2.0-only

//! The tracepoints of `trace.h`.

use super::{device::raw_device, ffi};
use kernel::{device::Device, prelude::*};

pub(crate) fn write(dev: &Device, address: u8, data: &[u8], error: Option<Error>) {
    let (dev, errno) = (raw_device(dev).cast(), error.map_or(0, Error::to_errno));
    // SAFETY: The device is valid, and the event only reads that many bytes of `data`.
    unsafe { ffi::ccb_helper_trace_write(dev, address, data.as_ptr(), data.len(), errno) }
}

pub(crate) fn key_read(dev: &Device, address: u8, data: &[u8], error: Option<Error>) {
    let (dev, errno) = (raw_device(dev).cast(), error.map_or(0, Error::to_errno));
    // SAFETY: The device is valid, and the event only reads that many bytes of `data`.
    unsafe { ffi::ccb_helper_trace_key_read(dev, address, data.as_ptr(), data.len(), errno) }
}
