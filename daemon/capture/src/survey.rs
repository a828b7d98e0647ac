// SPDX-License-Identifier: MIT

//! What a whole capture holds: its chips, totals and flaws.

use crate::channels::Channels;
use crate::error::{printable, Error};
use crate::fit::{Fit, Wish};
use crate::input::Capture;
use crate::skeleton::Shapes;
use crate::wire::{self, Flaws, Kind, Transfer};
use ccb_protocol::config::Config;
use std::cmp::Reverse;
use std::collections::BTreeMap;

/// A layout fits if it explains this many writes in a hundred, which allows for glitches.
const FIT_PERCENT: u64 = 80;

/// Whatever listens at one write address.
pub struct Device {
    pub address: u8,
    pub writes: u64,
    /// The layouts that fit, best first.
    pub fits: Vec<Fit>,
    /// A layout to start from, where none fits.
    pub skeleton: Option<Config>,
}

impl Device {
    /// The layout that its writes are decoded by.
    pub fn config(&self) -> Option<&Config> {
        let best = self.fits.first().map(|fit| &fit.config);
        best.or(self.skeleton.as_ref())
    }
}

#[derive(Default)]
pub struct Totals {
    pub writes: u64,
    pub reads: u64,
    pub fragments: u64,
    /// For each KD number, the valid reads that held it.
    pub keys: BTreeMap<u16, u64>,
    clock_high: u64,
}

impl Totals {
    fn count(&mut self, transfer: &Transfer) {
        match transfer.kind {
            Kind::Fragment => return self.fragments += 1,
            Kind::Write(_) => self.writes += 1,
            Kind::Read(_, keys) => {
                self.reads += 1;
                let valid = keys.filter(|keys| keys.requested);
                for kd in valid.iter().flat_map(|keys| keys.held.iter()) {
                    *self.keys.entry(kd).or_default() += 1;
                }
            }
        }
        self.clock_high += u64::from(transfer.clock_rests_high);
    }

    /// The level at which CL rests in most transfers.
    pub fn clock_rest(&self) -> &'static str {
        match 2 * self.clock_high > self.writes + self.reads {
            true => "high",
            false => "low",
        }
    }
}

pub struct Survey {
    pub format: &'static str,
    /// Each line with its channel's index and printable name.
    pub lines: [(&'static str, Option<(usize, String)>); 4],
    pub devices: Vec<Device>,
    /// The address of the chip whose glass is drawn.
    pub glass_address: Option<u8>,
    pub totals: Totals,
    pub warnings: Vec<String>,
}

impl Survey {
    pub fn take(capture: &Capture, channels: &Channels, wish: Option<Wish>) -> Result<Self, Error> {
        let mut totals = Totals::default();
        let mut addresses = BTreeMap::new();
        let flaws = wire::replay(capture, channels, |transfer| {
            totals.count(transfer);
            if let Kind::Write(address) = transfer.kind {
                let (writes, fits, shapes) = addresses
                    .entry(address)
                    .or_insert_with(|| (0, Fit::candidates(address), Shapes::default()));
                *writes += 1;
                fits.iter_mut().for_each(|fit| fit.push(&transfer.data));
                shapes.push(&transfer.data);
            }
            Ok(())
        })?;
        let mut warnings = warnings(&flaws, capture, channels, &totals);
        if totals.writes + totals.reads == 0 {
            warnings.insert(0, "CE never pulses after 8 clocks of CL".into());
            return Err(Error::NoBus(warnings.join("; ")));
        }

        let wished = |fit: &Fit| wish.is_some_and(|wish| wish.is(&fit.config));
        let device = |(address, (writes, mut fits, shapes)): (u8, (u64, Vec<Fit>, Shapes))| {
            let needed = |fit: &Fit| if wished(fit) { 1 } else { writes * FIT_PERCENT };
            fits.retain(|fit| fit.writes * 100 >= needed(fit));
            fits.sort_by_key(|fit| Reverse((wished(fit), fit.rank())));
            Device {
                address,
                writes,
                skeleton: fits.is_empty().then(|| shapes.propose(address)).flatten(),
                fits,
            }
        };
        let devices: Vec<_> = addresses.into_iter().map(device).collect();
        let expected = |fit: &Fit| wish.is_none() || wished(fit);
        let known = devices
            .iter()
            .filter(|d| d.fits.first().is_some_and(expected));
        let glass_address = known.max_by_key(|d| d.writes).map(|d| d.address);
        if let (Some(wish), None) = (wish, glass_address) {
            warnings.push(format!("no {wish} fits any write"));
        }

        let named = |channel: usize| (channel, printable(&capture.header.names[channel]));
        Ok(Self {
            format: capture.header.format,
            lines: [
                ("ce", Some(named(channels.ce))),
                ("cl", Some(named(channels.cl))),
                ("di", Some(named(channels.di))),
                ("do", channels.data_out.map(named)),
            ],
            devices,
            glass_address,
            totals,
            warnings,
        })
    }
}

fn warnings(flaws: &Flaws, capture: &Capture, channels: &Channels, totals: &Totals) -> Vec<String> {
    let mut warnings = Vec::new();
    if let Some(line) = flaws.cut_line {
        warnings.push(format!("the file is truncated in line {line}"));
    }
    if flaws.ends_in_transfer {
        warnings.push("the capture is truncated inside a transfer, which is left out".into());
    }
    if flaws.unordered_edges > 0 {
        warnings.push(format!(
            "CL rises in the same sample as CE or DI moves ({} in all); sample faster to be sure \
             of those bits",
            flaws.unordered_edges
        ));
    }
    if totals.reads > 0 && channels.data_out.is_none() {
        warnings.push("no channel behaves like DO, so the keys are unknown; try --do".into());
    }
    if !capture.header.timed {
        warnings.push("the file has no time unit or sample rate; times assume 1 MHz".into());
    }
    warnings.extend(capture.header.warnings.iter().cloned());
    warnings
}
