// SPDX-License-Identifier: MIT

//! A new value for a control, or for some of its bits, as when a name stands for two of the ports.

use crate::device::{Control, Device};
use std::io;

/// The default changes nothing.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Level {
    value: u32,
    mask: u32,
}

impl Level {
    pub fn whole(value: u32) -> Self {
        Self::within(u32::MAX, value)
    }

    pub fn within(mask: u32, value: u32) -> Self {
        Self {
            value: value & mask,
            mask,
        }
    }

    pub fn mask(self) -> u32 {
        self.mask
    }

    /// This, for the bits that are not in `mask`.
    pub fn without(self, mask: u32) -> Self {
        Self::within(self.mask & !mask, self.value)
    }

    pub fn is_whole(self) -> bool {
        self.mask == u32::MAX
    }

    /// The control's value, if it was `old`.
    pub fn over(self, old: u32) -> u32 {
        (old & !self.mask) | self.value
    }

    /// This and then `later`, in one step.
    pub fn then(self, later: Self) -> Self {
        Self::within(self.mask | later.mask, later.over(self.value))
    }

    /// What takes the control back to `old` afterwards.
    pub fn undone(self, old: u32) -> Self {
        Self::within(self.mask, old)
    }

    /// The other bits are read afresh, since the daemon is not their only writer.
    pub fn write(self, device: &dyn Device, control: Control) -> io::Result<()> {
        if self.is_whole() {
            return device.set(control, self.value);
        }
        let old = device.status()?.controls.get(&control).copied();
        device.set(control, self.over(old.unwrap_or(0)))
    }
}
