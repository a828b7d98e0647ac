// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! The bits of one transfer.

use core::fmt;

/// The most bits in a transfer, after its address.
pub const MAX_TRANSFER_BITS: usize = 256;

/// The data bits of one transfer, packed least significant first as on the wire.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Packet {
    bytes: [u8; MAX_TRANSFER_BITS / 8],
    len: usize,
}

impl Packet {
    /// Appends a bit. Past [`MAX_TRANSFER_BITS`] it is only counted, and reads as 0.
    pub fn push(&mut self, bit: bool) {
        if let Some(byte) = self.bytes.get_mut(self.len / 8) {
            *byte |= u8::from(bit) << (self.len % 8);
        }
        self.len = self.len.saturating_add(1);
    }

    /// Appends the lowest `count` of `bits`, which is 1 to 32 of them.
    pub(super) fn extend(&mut self, bits: u32, count: u16) {
        let wanted = u64::from(bits) & ((1 << count) - 1);
        let (whole_bytes, bits_in_last_byte) = (self.len / 8, self.len % 8);
        let parts = (wanted << bits_in_last_byte).to_le_bytes();
        for (byte, part) in self.bytes.iter_mut().skip(whole_bytes).zip(parts) {
            *byte |= part;
        }
        self.len = self.len.saturating_add(count.into());
    }

    /// Bit `i`, counted from 0.
    pub fn get(&self, i: usize) -> bool {
        self.bytes
            .get(i / 8)
            .is_some_and(|byte| (byte >> (i % 8)) & 1 != 0)
    }

    /// The bytes that hold the bits.
    pub fn bytes(&self) -> &[u8] {
        self.bytes
            .get(..self.len.div_ceil(8))
            .unwrap_or(&self.bytes)
    }

    /// The number of bits.
    pub fn len(&self) -> usize {
        self.len
    }

    /// Whether there are no bits.
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }
}

impl FromIterator<bool> for Packet {
    fn from_iter<I: IntoIterator<Item = bool>>(bits: I) -> Self {
        let mut packet = Self::default();
        bits.into_iter().for_each(|bit| packet.push(bit));
        packet
    }
}

/// Shows the bytes, as in `00 D0 DD`.
impl fmt::Display for Packet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut separator = "";
        for byte in self.bytes() {
            write!(f, "{separator}{byte:02X}")?;
            separator = " ";
        }
        Ok(())
    }
}
