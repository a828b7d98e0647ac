// SPDX-License-Identifier: MIT

//! Channels, as bits of a word of levels.

/// A channel as one line of the bus.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Line {
    pub channel: usize,
    /// Whether an inverter lies between the probe and the chip.
    pub inverted: bool,
}

impl Line {
    pub fn upright(channel: usize) -> Self {
        Self {
            channel,
            inverted: false,
        }
    }

    /// The same channel, upright and then inverted.
    pub fn both_ways(channel: usize) -> [Self; 2] {
        [false, true].map(|inverted| Self { channel, inverted })
    }

    /// The channel's bit in a word of levels.
    pub fn mask(self) -> u64 {
        1 << self.channel
    }

    /// The level at the chip.
    pub fn is_high(self, levels: u64) -> bool {
        (levels & self.mask() != 0) != self.inverted
    }
}

/// The channels whose bit is set.
pub fn each_of(mut mask: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let channel = (mask != 0).then_some(mask.trailing_zeros() as usize)?;
        mask &= mask - 1;
        Some(channel)
    })
}
