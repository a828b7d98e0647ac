// SPDX-License-Identifier: GPL-2.0-only

//! What stands behind a device of a class. Every method may sleep.

use core::{ffi::CStr, fmt};
use kernel::prelude::*;

/// A device's files.
pub(crate) trait Attributes {
    /// What a file is known by.
    type File: Copy + 'static;

    /// Every file that a device of the class can have.
    const FILES: &'static [Self::File];

    fn name(file: Self::File) -> &'static CStr;

    fn mode(file: Self::File) -> u16;

    /// Whether this device has the file. Asked once, before the uevent.
    fn has(&self, file: Self::File) -> bool;

    fn show(&self, file: Self::File, out: &mut Page<'_>) -> Result;

    fn store(&self, file: Self::File, bytes: &[u8]) -> Result;
}

/// A device's power management, for which the kernel crate's platform drivers have no hooks. It
/// cannot fail, since no display is worth a whole system's suspend.
pub(crate) trait Power {
    fn suspend(&self);

    fn resume(&self);

    fn shutdown(&self);
}

/// All that a class needs of its devices.
pub(crate) trait Handler: Attributes + Power + Send + Sync + 'static {}

impl<T: Attributes + Power + Send + Sync + 'static> Handler for T {}

/// What a read of a file returns.
pub(crate) struct Page<'a> {
    buffer: &'a mut [u8],
    len: usize,
}

impl<'a> Page<'a> {
    pub(super) fn new(buffer: &'a mut [u8]) -> Self {
        Self { buffer, len: 0 }
    }

    pub(super) fn bytes_written(&self) -> usize {
        self.len
    }

    pub(crate) fn write_bytes(&mut self, bytes: &[u8]) -> Result {
        let end = self.len + bytes.len();
        let room = self.buffer.get_mut(self.len..end).ok_or(EFBIG)?;
        room.copy_from_slice(bytes);
        self.len = end;
        Ok(())
    }
}

impl fmt::Write for Page<'_> {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        self.write_bytes(text.as_bytes()).map_err(|_| fmt::Error)
    }
}
