// SPDX-License-Identifier: MIT

//! What a whole capture holds: its devices, totals and flaws.

use crate::bus::Bus;
use crate::catalogue::Catalogue;
use crate::device::{self, Device, Quality};
use crate::error::{printable, Error};
use crate::input::Capture;
use crate::record::Record;
use crate::signal::{Line, ADDRESS_BITS};
use crate::wire::{self, Flaws, Kind, Transfer};
use std::cmp::Reverse;
use std::collections::BTreeMap;

#[derive(Default)]
pub struct Totals {
    pub writes: u64,
    pub reads: u64,
    pub fragments: u64,
    /// For each KD number, the valid reads that held it.
    pub keys: BTreeMap<u16, u64>,
    /// For each kind of damage, the reads that had it.
    pub damaged_reads: BTreeMap<&'static str, u64>,
    clock_high: u64,
    /// For each number of clocks before CE rose, the transfers that had it.
    lead_ins: BTreeMap<usize, u64>,
}

impl Totals {
    fn count(&mut self, transfer: &Transfer) {
        match transfer.kind {
            Kind::Fragment => return self.fragments += 1,
            Kind::Write(_) => self.writes += 1,
            Kind::Read(..) => self.reads += 1,
        }
        for kd in transfer.valid_keys().iter().flat_map(|k| k.held.iter()) {
            *self.keys.entry(kd).or_default() += 1;
        }
        if let Some(damage) = transfer.damage {
            *self.damaged_reads.entry(damage).or_default() += 1;
        }
        *self.lead_ins.entry(transfer.lead_in).or_default() += 1;
        self.clock_high += u64::from(transfer.clock_rests_high);
    }

    /// The level at which CL rests in most transfers.
    pub fn clock_rest(&self) -> &'static str {
        match 2 * self.clock_high > self.writes + self.reads {
            true => "high",
            false => "low",
        }
    }

    fn usual_lead_in(&self) -> usize {
        let usual = self.lead_ins.iter().min_by_key(|(_, &n)| Reverse(n));
        usual.map_or(ADDRESS_BITS, |(&clocks, _)| clocks)
    }
}

pub struct Survey {
    pub format: &'static str,
    /// The channels' names, safe to print.
    names: Vec<String>,
    pub bus: Bus,
    /// Panels first.
    pub devices: Vec<Device>,
    /// The address of the chip whose glass is drawn.
    pub glass_address: Option<u8>,
    pub totals: Totals,
    pub flaws: Flaws,
    pub warnings: Vec<String>,
}

impl Survey {
    pub fn take(capture: &Capture, bus: Bus, catalogue: &Catalogue) -> Result<Self, Error> {
        let mut totals = Totals::default();
        let mut records = BTreeMap::new();
        let mut flaws = wire::replay(capture, &bus, catalogue, |transfer| {
            totals.count(transfer);
            if let Kind::Write(address) = transfer.kind {
                let record = records.entry(address);
                record
                    .or_insert_with(|| Record::new(address, catalogue))
                    .push(transfer);
            }
            Ok(())
        })?;

        let quality = Quality {
            bits_in_doubt: flaws.unordered_edges + flaws.late_bits > 0,
            clocks_in_doubt: flaws.glitches > 0 || bus.timing.is_coarse(),
        };
        let devices = device::sort_out(&records, catalogue, totals.usual_lead_in(), quality);
        flaws.lost_addresses += totals.writes - devices.iter().map(|d| d.writes).sum::<u64>();
        let is_expected = |device: &&Device| {
            let best = device.fits.first().filter(|_| device.is_panel);
            best.is_some_and(|fit| catalogue.wish.is_none() || catalogue.is_expected(&fit.config))
        };
        let with_glass = devices.iter().filter(is_expected).max_by_key(|d| d.writes);
        let survey = Self {
            format: capture.header.format,
            names: capture.header.names.iter().map(|n| printable(n)).collect(),
            bus,
            glass_address: with_glass.map(|device| device.address),
            devices,
            totals,
            flaws,
            warnings: Vec::new(),
        };
        match catalogue.picked {
            Some(address) if survey.panels().next().is_none() => Err(survey.no_such(address)),
            _ => Ok(survey),
        }
    }

    pub fn name(&self, line: Line) -> &str {
        &self.names[line.channel]
    }

    pub fn panels(&self) -> impl Iterator<Item = &Device> {
        self.devices.iter().filter(|device| device.is_panel)
    }

    fn no_such(&self, address: u8) -> Error {
        let here = self.devices.iter().map(|device| device.address);
        let others = self.bus.other_enables.iter();
        let all = here.chain(others.flat_map(|other| other.addresses.keys().copied()));
        let all: Vec<_> = all.map(|address| format!("{address:02X}")).collect();
        let all = match all.is_empty() {
            true => "only reads".into(),
            false => all.join(", "),
        };
        let cause = format!("nothing is written to it; the capture has {all}");
        Error::Option(format!("--address {address:02X}: {cause}"))
    }
}
