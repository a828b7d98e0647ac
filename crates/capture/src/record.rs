// SPDX-License-Identifier: MIT

//! What is kept of the writes to one address, however many they are.

use crate::catalogue::Catalogue;
use crate::fit::Fit;
use crate::skeleton::Shapes;
use crate::wire::Transfer;
use ccb_protocol::layout::MAX_TRANSFER_BITS;
use std::collections::BTreeMap;

/// More clocks than this before CE rises are all counted alike.
const MANY_CLOCKS: usize = 32;

/// The clocks before the transfer's CE rose, as a small number.
pub fn lead_in(transfer: &Transfer) -> usize {
    transfer.address_clocks.min(MANY_CLOCKS)
}

pub struct Record {
    pub address: u8,
    pub writes: u64,
    /// One for each layout at the address.
    pub fits: Vec<Fit>,
    pub shapes: Shapes,
    /// How many writes had each [`lead_in`].
    pub lead_ins: BTreeMap<usize, u64>,
    /// How many writes had each length. All that are too long for a layout count as one length.
    lengths: BTreeMap<usize, u64>,
}

impl Record {
    pub fn new(address: u8, catalogue: &Catalogue) -> Self {
        Self {
            address,
            writes: 0,
            fits: catalogue.at(address).map(Fit::new).collect(),
            shapes: Shapes::default(),
            lead_ins: BTreeMap::new(),
            lengths: BTreeMap::new(),
        }
    }

    pub fn push(&mut self, transfer: &Transfer) {
        self.writes += 1;
        self.fits
            .iter_mut()
            .for_each(|fit| fit.push(&transfer.data));
        self.shapes.push(&transfer.data);
        *self.lead_ins.entry(lead_in(transfer)).or_default() += 1;
        let length = transfer.data.len().min(MAX_TRANSFER_BITS + 8);
        *self.lengths.entry(length).or_default() += 1;
    }

    /// How many writes have a length that `is_wanted` takes.
    pub fn count(&self, is_wanted: impl Fn(usize) -> bool) -> u64 {
        let wanted = self.lengths.iter().filter(|(&length, _)| is_wanted(length));
        wanted.map(|(_, &writes)| writes).sum()
    }

    /// How many writes have gained or lost clocks. Chips take whole bytes, but one that is steadily
    /// sent another length or two is given the benefit of the doubt.
    pub fn ragged_writes(&self) -> u64 {
        let ragged = self.count(|length| length % 8 != 0);
        let is_steady = ragged == self.writes && self.lengths.len() <= 2;
        if is_steady {
            0
        } else {
            ragged
        }
    }
}
