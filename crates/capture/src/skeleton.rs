// SPDX-License-Identifier: MIT

//! A first `onnn,frame-layout` for a chip that no built-in layout fits.

use ccb_protocol::chips::CCB_LCD;
use ccb_protocol::config::{Config, Wiring};
use ccb_protocol::layout::{Packet, MAX_TRANSFER_BITS};
use std::collections::BTreeSet;

/// The most bits at the end of a transfer that say which one it is.
const MAX_ENDING_BITS: usize = 3;

/// The last bits and the length of each kind of write to one address.
#[derive(Default)]
pub struct Shapes(BTreeSet<(u8, usize)>);

impl Shapes {
    pub fn push(&mut self, data: &Packet) {
        if (8..=MAX_TRANSFER_BITS).contains(&data.len()) {
            let ending = (data.len() - MAX_ENDING_BITS..data.len())
                .fold(0, |ending, i| (ending << 1) | u8::from(data.get(i)));
            self.0.insert((ending, data.len()));
        }
    }

    /// Numbers every bit before a transfer's ending as a display bit. A capture cannot tell which
    /// of them are control bits or padding.
    pub fn propose(&self, address: u8) -> Option<Config> {
        // Chips take whole bytes, so beside those any other length is a glitch.
        let has_bytes = self.0.iter().any(|shape| shape.1 % 8 == 0);
        let shapes = || self.0.iter().filter(|shape| shape.1 % 8 == 0 || !has_bytes);
        let cut = |ending: u8, bits: usize| ending & ((1 << bits) - 1);
        // The endings count up from 0, and need all their bits to do so.
        let counts_up = |&bits: &usize| {
            let endings: BTreeSet<_> = shapes().map(|shape| cut(shape.0, bits)).collect();
            endings.len() > 1 << (bits - 1) && endings.iter().zip(0..).all(|(&e, n)| e == n)
        };
        let bits = (1..=MAX_ENDING_BITS).rev().find(counts_up).unwrap_or(0);
        let transfers: BTreeSet<_> = shapes()
            .map(|shape| (cut(shape.0, bits), shape.1))
            .collect();

        let mut last = 0;
        let line = |(ending, len): (u8, usize)| {
            let first = last + 1;
            last += len - bits;
            let ending = (0..bits)
                .rev()
                .map(|i| [" 0", " 1"][usize::from((ending >> i) & 1)]);
            format!("D{first}-{last}{}", ending.collect::<String>())
        };
        let lines: Vec<_> = transfers.into_iter().map(line).collect();
        let lines: Vec<_> = lines.iter().map(String::as_str).collect();
        let wiring = Wiring {
            address: Some(address.into()),
            layout: &lines,
            ..Wiring::default()
        };
        Config::new(&CCB_LCD, &wiring).ok()
    }
}
