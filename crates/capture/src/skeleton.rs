// SPDX-License-Identifier: MIT

//! A first `onnn,frame-layout` for a chip that no built-in layout fits.

use ccb_protocol::chips::CCB_LCD;
use ccb_protocol::config::{Config, Wiring};
use ccb_protocol::layout::{Packet, MAX_TRANSFER_BITS};
use std::collections::BTreeSet;

/// The most bits at the end of a transfer that say which one it is.
const MAX_ENDING_BITS: usize = 3;

/// The last bits and the length of a write. All that are too long for a layout have one length.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Shape {
    ending: u8,
    pub bits: usize,
}

impl Shape {
    pub fn of(data: &Packet) -> Self {
        let last = data.len().saturating_sub(MAX_ENDING_BITS)..data.len();
        Self {
            ending: last.fold(0, |ending, i| (ending << 1) | u8::from(data.get(i))),
            bits: data.len().min(MAX_TRANSFER_BITS + 8),
        }
    }
}

/// Numbers every bit before a transfer's ending as a display bit. A capture cannot tell which of
/// them are control bits or padding.
pub fn propose(address: u8, mut shapes: Vec<Shape>) -> Option<Config> {
    shapes.retain(|shape| (8..=MAX_TRANSFER_BITS).contains(&shape.bits));
    // Chips take whole bytes, so beside those any other length is a glitch.
    let has_bytes = shapes.iter().any(|shape| shape.bits % 8 == 0);
    shapes.retain(|shape| shape.bits % 8 == 0 || !has_bytes);
    let ending = |shape: &Shape, bits: usize| shape.ending & ((1 << bits) - 1);
    // The endings count up from 0, and need all their bits to do so.
    let counts_up = |&bits: &usize| {
        let endings: BTreeSet<_> = shapes.iter().map(|shape| ending(shape, bits)).collect();
        endings.len() > 1 << (bits - 1) && endings.iter().zip(0..).all(|(&e, n)| e == n)
    };
    let bits = (1..=MAX_ENDING_BITS).rev().find(counts_up).unwrap_or(0);
    let transfers: BTreeSet<_> = shapes.iter().map(|s| (ending(s, bits), s.bits)).collect();

    let mut last = 0;
    let line = |(ending, len): (u8, usize)| {
        let first = last + 1;
        last += len - bits;
        let fixed = |i| [" 0", " 1"][usize::from((ending >> i) & 1u8)];
        let ending: String = (0..bits).rev().map(fixed).collect();
        format!("D{first}-{last}{ending}")
    };
    let lines: Vec<_> = transfers.into_iter().map(line).collect();
    let wiring = Wiring {
        address: Some(address.into()),
        layout: &Vec::from_iter(lines.iter().map(String::as_str)),
        ..Wiring::default()
    };
    Config::new(&CCB_LCD, &wiring).ok()
}
