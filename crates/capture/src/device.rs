// SPDX-License-Identifier: MIT

//! Which addresses of a bus are panels, which other devices, and which only damage.

use crate::catalogue::{is_same, Catalogue, SHORT_TRANSFER_BITS};
use crate::fit::{lengths, Fit};
use crate::record::Record;
use crate::skeleton;
use ccb_protocol::config::Config;
use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::ops::RangeInclusive;

/// A layout fits if it explains this many writes in a hundred, which allows for glitches.
const FIT_PERCENT: u64 = 80;
/// Most LCD drivers of the family are here, those that we do not know included.
const USUAL_ADDRESSES: RangeInclusive<u8> = 0x40..=0x4f;
/// A write within this many bits of a layout's transfer may be that transfer, damaged.
const NEAR_BITS: usize = 3;
/// The most bits in a write to a tuner or to most volume chips.
const TUNER_BITS: usize = 32;

/// What the sampling may have done to the writes.
#[derive(Clone, Copy)]
pub struct Quality {
    pub bits_in_doubt: bool,
    pub clocks_in_doubt: bool,
}

/// How much an address looks like a panel's.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
enum Likeness {
    Unlike,
    /// It has a panel's address, or a frame of several transfers.
    Faint,
    /// It has a panel's long transfers.
    Fair,
    /// It has both of these, or a layout fits.
    #[default]
    Strong,
}

/// Whatever listens at one write address.
#[derive(Default)]
pub struct Device {
    pub address: u8,
    pub writes: u64,
    /// If not, it is a tuner, a volume chip or the like, and its writes are not decoded.
    pub is_panel: bool,
    /// The layouts that fit, best first.
    pub fits: Vec<Fit>,
    /// Those of them that the capture does not tell from the first.
    pub rivals: Vec<Config>,
    /// The layout that comes closest, where none fits.
    pub nearest: Option<Fit>,
    /// A layout to start from, where none fits and the writes are sound.
    pub skeleton: Option<Config>,
    /// The writes that are damaged, or that the layout does not explain.
    pub misfits: u64,
    likeness: Likeness,
}

impl Device {
    /// The layout that its writes are decoded by.
    pub fn config(&self) -> Option<&Config> {
        let best = self.fits.first().map(|fit| &fit.config);
        best.or(self.skeleton.as_ref()).filter(|_| self.is_panel)
    }

    fn new(record: &Record, catalogue: &Catalogue, quality: Quality) -> Self {
        let mut device = Self {
            address: record.address,
            writes: record.writes,
            ..Self::default()
        };
        device.list_fits(record, catalogue);
        match device.fits.first() {
            Some(best) => device.misfits = device.writes - best.writes,
            None => device.describe_unknown(record, catalogue, quality),
        }
        device
    }

    /// Relatives take nearly all of each other's writes once spare bits are ignored. So that is
    /// done only for the best layout and its rivals, and not against the user's wish.
    fn list_fits(&mut self, record: &Record, catalogue: &Catalogue) {
        let wished = |fit: &Fit| catalogue.is_expected(&fit.config);
        let is_candidate = |fit: &&Fit| match wished(fit) {
            true => fit.writes > 0,
            false if catalogue.wish.is_some() && fit.with_spare_bits > 0 => false,
            false => fit.writes * 100 >= record.writes * FIT_PERCENT,
        };
        let mut candidates: Vec<_> = record.fits.iter().filter(is_candidate).collect();
        candidates.sort_by_key(|fit| Reverse((wished(fit), fit.rank())));
        for &fit in &candidates {
            if self.fits.iter().any(|f| is_same(&f.config, &fit.config)) {
                continue;
            }
            let rivals = |best: &Fit| wished(best) == wished(fit) && best.is_rivalled_by(fit);
            let is_rival = self.fits.first().is_some_and(rivals);
            self.rivals.extend(is_rival.then(|| fit.config.clone()));
            if self.fits.is_empty() || is_rival || fit.with_spare_bits == 0 {
                self.fits.push(fit.clone());
            }
        }
        if let [_best, others @ ..] = &mut self.fits[..] {
            others.sort_by_key(|fit| Reverse((wished(fit), fit.writes, fit.writes_in_frames())));
        }
    }

    fn describe_unknown(&mut self, record: &Record, catalogue: &Catalogue, quality: Quality) {
        let near = |fit: &Fit, bits: RangeInclusive<usize>| {
            record.count(|n| lengths(&fit.config).any(|length| bits.contains(&length.abs_diff(n))))
        };
        let is_close = |fit: &&Fit| fit.with_spare_bits == 0 && near(fit, 0..=NEAR_BITS) > 0;
        let close = record.fits.iter().filter(is_close);
        let nearest =
            close.min_by_key(|fit| Reverse((fit.writes, near(fit, 0..=NEAR_BITS), fit.rank())));
        let ragged = record.ragged_writes();
        let suspect = match quality.clocks_in_doubt {
            true => record.count(|length| length % 8 != 0),
            false => ragged.max(record.count(|length| matches!(length % 8, 1 | 7))),
        };
        self.misfits = suspect.max(nearest.map_or(0, |fit| near(fit, 1..=NEAR_BITS)));

        let may_be_known = quality.bits_in_doubt && nearest.is_some_and(|fit| fit.writes > 0);
        let is_sound = (self.writes - ragged) * 100 >= self.writes * FIT_PERCENT && !may_be_known;
        let shapes = record.shapes.keys().copied().collect();
        self.skeleton = skeleton::propose(self.address, shapes).filter(|_| is_sound);
        self.nearest = nearest.cloned();

        let is_mostly_over = |bits| 2 * record.count(|length| length > bits) > self.writes;
        let has_address =
            USUAL_ADDRESSES.contains(&self.address) || catalogue.is_panel_address(self.address);
        let has_frame = self.skeleton.iter().flat_map(lengths).count() > 1;
        self.likeness = match (is_mostly_over(SHORT_TRANSFER_BITS), has_address) {
            (true, true) => Likeness::Strong,
            (true, false) if has_frame => Likeness::Strong,
            (true, false) => Likeness::Fair,
            (false, true) => Likeness::Faint,
            (false, false) if has_frame && is_mostly_over(TUNER_BITS) => Likeness::Faint,
            (false, false) => Likeness::Unlike,
        };
    }
}

/// Whether the writes of `record` were meant for another address. One clock more shifts an address,
/// so it is suspect if it seldom has the usual number, and either is rare or has a panel's data.
fn is_phantom(record: &Record, usual_lead_in: usize, panel_lengths: &[usize]) -> bool {
    let as_usual = record.lead_ins.get(&usual_lead_in).copied().unwrap_or(0);
    let is_near = |n: usize| panel_lengths.iter().any(|l| l.abs_diff(n) <= NEAR_BITS);
    let has_panel_data = 2 * record.count(is_near) > record.writes;
    4 * as_usual < record.writes && (record.writes <= 2 || has_panel_data)
}

/// The devices at the addresses of `records`, panels first.
///
/// `usual_lead_in` is how many clocks most addresses have.
pub fn sort_out(
    records: &BTreeMap<u8, Record>,
    catalogue: &Catalogue,
    usual_lead_in: usize,
    quality: Quality,
) -> Vec<Device> {
    let device = |record| Device::new(record, catalogue, quality);
    let mut devices: Vec<_> = records.values().map(device).collect();
    let known = devices
        .iter()
        .filter_map(|d| d.fits.first().or(d.nearest.as_ref()));
    let panel_lengths: Vec<_> = known.flat_map(|fit| lengths(&fit.config)).collect();
    devices.retain(|device| {
        let is_vouched_for = !device.fits.is_empty() || catalogue.picked == Some(device.address);
        is_vouched_for || !is_phantom(&records[&device.address], usual_lead_in, &panel_lengths)
    });

    let best = devices.iter().map(|device| device.likeness).max();
    for device in &mut devices {
        device.is_panel = match catalogue.picked {
            Some(address) => address == device.address,
            None => Some(device.likeness) == best && device.likeness > Likeness::Unlike,
        };
        if !device.is_panel {
            (device.nearest, device.skeleton, device.misfits) = (None, None, 0);
        }
    }
    devices.sort_by_key(|device| (!device.is_panel, device.fits.is_empty()));
    devices
}
