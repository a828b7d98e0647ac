// SPDX-License-Identifier: MIT

//! How well each chip's layout explains the writes to one address.

use crate::{Error, Options};
use ccb_protocol::chip::Chip;
use ccb_protocol::chips;
use ccb_protocol::config::{Config, Wiring};
use ccb_protocol::control::{Bits, Function};
use ccb_protocol::layout::{Frame, Packet, Transfer};
use std::fmt;

/// The chip and duty that the user expects.
#[derive(Clone, Copy)]
pub struct Wish {
    chip: Option<&'static Chip>,
    duty: Option<u32>,
}

impl Wish {
    pub fn new(options: &Options) -> Result<Option<Self>, Error> {
        let (chip, duty) = (options.chip, options.duty);
        let wish = Self { chip, duty };
        let of_chip = built_in().filter(|config| Self { duty: None, ..wish }.is(config));
        let mut duties: Vec<_> = of_chip.filter_map(|config| config.duty()).collect();
        duties.sort_unstable();
        duties.dedup();
        match duty {
            // A chip that only a layout describes takes any duty.
            Some(duty)
                if !duties.is_empty() && !duties.iter().any(|&known| duty == u32::from(known)) =>
            {
                let duties: Vec<_> = duties.iter().map(u16::to_string).collect();
                Err(Error::Option(format!(
                    "--duty {duty}: {} {}",
                    chip.map_or("the chips take".into(), |c| format!("the {} takes", c.part)),
                    duties.join(" ")
                )))
            }
            _ => Ok((chip.is_some() || duty.is_some()).then_some(wish)),
        }
    }

    pub fn is(self, config: &Config) -> bool {
        self.chip.is_none_or(|chip| chip.name == config.chip().name)
            && (self.duty.is_none() || self.duty == config.duty().map(u32::from))
    }
}

impl fmt::Display for Wish {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let built_in = self.chip.is_none_or(|chip| !chip.modes.is_empty());
        f.write_str(if built_in {
            ""
        } else {
            "built-in layout of a "
        })?;
        f.write_str(self.chip.map_or("chip", |chip| chip.part))?;
        self.duty
            .map_or(Ok(()), |duty| write!(f, " at 1/{duty} duty"))
    }
}

/// Every known chip at each of its duties.
fn built_in() -> impl Iterator<Item = Config> {
    chips::ALL.into_iter().flat_map(|chip| {
        chip.modes.iter().filter_map(|mode| {
            let wiring = Wiring {
                duty: Some(mode.duty.into()),
                ..Wiring::default()
            };
            Config::new(chip, &wiring).ok()
        })
    })
}

/// Whether `transfer` has a place for any of `bits`.
pub fn carries(transfer: Transfer<'_>, bits: Bits) -> bool {
    let set = Frame {
        control: bits,
        ..Frame::default()
    };
    transfer.differs(&Frame::default(), &set)
}

/// Latches `data` into `frame` and tells which transfer it is, unless its length, fixed bits or
/// duty bits are not those of `config`.
pub fn latch(config: &Config, data: &Packet, frame: &mut Frame) -> Option<usize> {
    let mut latched = *frame;
    let mut transfers = config.layout().transfers().enumerate();
    let (index, transfer) = transfers.find(|(_, transfer)| {
        transfer.bit_count() == data.len() && transfer.decode(data, &mut latched)
    })?;
    if let Some(table) = config.chip().table(Function::Duty) {
        let sets_duty = carries(transfer, table.bits.iter().copied().collect());
        if sets_duty && table.decode(latched.control) != config.duty() {
            return None;
        }
    }
    *frame = latched;
    Some(index)
}

/// One layout's record against the writes so far.
pub struct Fit {
    pub config: Config,
    /// Writes that are one of the layout's transfers.
    pub writes: u64,
    /// Runs of all the layout's transfers in order.
    pub frames: u64,
    /// A bit for each transfer that has come.
    seen: u32,
    /// How many transfers of a frame have just come in order.
    run: usize,
}

impl Fit {
    /// A record for each built-in layout at `address`.
    pub fn candidates(address: u8) -> Vec<Self> {
        let at_address = built_in().filter(|config| config.address() == address);
        let record = |config| Self {
            config,
            writes: 0,
            frames: 0,
            seen: 0,
            run: 0,
        };
        at_address.map(record).collect()
    }

    fn transfers(&self) -> usize {
        self.config.layout().transfers().len()
    }

    pub fn push(&mut self, data: &Packet) {
        let Some(index) = latch(&self.config, data, &mut Frame::default()) else {
            self.run = 0;
            return;
        };
        self.writes += 1;
        self.seen |= 1 << index;
        let in_order = index == 0 || index == self.run;
        self.run = if in_order { index + 1 } else { 0 };
        self.frames += u64::from(self.run == self.transfers());
    }

    /// Greater is better. Relatives accept many of each other's transfers, so after the number of
    /// writes explained come the writes in whole frames, and last the layout's evidence.
    pub fn rank(&self) -> impl Ord {
        let in_frames = self.frames * self.transfers() as u64;
        let complete = self.seen.count_ones() as usize == self.transfers();
        let trusted = !self.config.evidence().is_doubtful();
        (self.writes, in_frames, complete, trusted)
    }
}
