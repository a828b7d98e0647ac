// SPDX-License-Identifier: MIT

//! What is kept of the writes to one address, however many they are.

use crate::catalogue::Catalogue;
use crate::fit::Fit;
use crate::skeleton::Shape;
use crate::wire::Transfer;
use std::collections::{BTreeMap, BTreeSet};

#[derive(Default)]
pub struct Record {
    pub address: u8,
    pub writes: u64,
    /// Two for each layout at the address.
    pub fits: Vec<Fit>,
    /// How many writes had each shape.
    pub shapes: BTreeMap<Shape, u64>,
    /// How many writes had each number of clocks before CE rose.
    pub lead_ins: BTreeMap<usize, u64>,
}

impl Record {
    pub fn new(address: u8, catalogue: &Catalogue) -> Self {
        Self {
            address,
            fits: catalogue.at(address).flat_map(Fit::both_ways).collect(),
            ..Self::default()
        }
    }

    pub fn push(&mut self, transfer: &Transfer) {
        self.writes += 1;
        for fit in &mut self.fits {
            fit.push(&transfer.data);
        }
        *self.shapes.entry(Shape::of(&transfer.data)).or_default() += 1;
        *self.lead_ins.entry(transfer.lead_in).or_default() += 1;
    }

    /// How many writes have a length that `is_wanted` takes.
    pub fn count(&self, is_wanted: impl Fn(usize) -> bool) -> u64 {
        let wanted = self
            .shapes
            .iter()
            .filter(|(shape, _)| is_wanted(shape.bits));
        wanted.map(|(_, &writes)| writes).sum()
    }

    /// How many writes have gained or lost clocks. Chips take whole bytes, but one that is steadily
    /// sent another length or two is given the benefit of the doubt.
    pub fn ragged_writes(&self) -> u64 {
        let ragged = self.count(|length| length % 8 != 0);
        let lengths: BTreeSet<_> = self.shapes.keys().map(|shape| shape.bits).collect();
        let is_steady = ragged == self.writes && lengths.len() <= 2;
        if is_steady {
            0
        } else {
            ragged
        }
    }
}
