// SPDX-License-Identifier: MIT

//! The layouts that a capture is tried against, and the one that the user expects.

use crate::error::Error;
use crate::options::{Focus, Options};
use ccb_protocol::chip::{Chip, Evidence};
use ccb_protocol::chips;
use ccb_protocol::config::{Config, Wiring};
use std::collections::BTreeSet;

/// A transfer longer than this is taken for an LCD driver's. The known ones take 56 bits or more at
/// a time, and tuners and volume chips fewer.
pub const SHORT_TRANSFER_BITS: usize = 52;

pub struct Catalogue {
    layouts: Vec<Config>,
    /// Those that the user expects.
    expected: Vec<Config>,
    /// What the user expects, in words, if anything.
    pub wish: Option<String>,
    /// The address that the user picked.
    pub picked: Option<u8>,
}

impl Catalogue {
    pub fn new(options: &Options, focus: &Focus) -> Result<Self, Error> {
        let config = focus.config.clone();
        let own = config.filter(|config| config.evidence() == Evidence::User);
        let (expected, wish) = match (&own, options.chip, options.duty) {
            (Some(own), ..) => {
                let wish = "transfer of the profile's frame-layout";
                (vec![own.clone()], Some(wish.into()))
            }
            (None, None, None) => (Vec::new(), None),
            (None, chip, duty) => (named(chip, duty)?, Some(describe(chip, duty))),
        };
        Ok(Self {
            layouts: own.into_iter().chain(built_in()).collect(),
            expected,
            wish,
            picked: focus.address,
        })
    }

    /// The layouts whose write address is `address`.
    pub fn at(&self, address: u8) -> impl Iterator<Item = &Config> {
        let layouts = self.layouts.iter();
        layouts.filter(move |config| config.address() == address)
    }

    pub fn is_panel_address(&self, address: u8) -> bool {
        self.at(address).next().is_some()
    }

    pub fn is_key_address(&self, address: u8) -> bool {
        let mut layouts = self.layouts.iter();
        layouts.any(|config| config.key_address() == Some(address))
    }

    pub fn is_expected(&self, config: &Config) -> bool {
        self.expected.iter().any(|other| is_same(config, other))
    }
}

/// Whether two layouts of a catalogue are one.
pub fn is_same(a: &Config, b: &Config) -> bool {
    (a.chip().name, a.duty(), a.evidence()) == (b.chip().name, b.duty(), b.evidence())
}

/// The built-in layouts of `chip` at `duty`. A chip that only a layout describes takes any duty.
fn named(chip: Option<&Chip>, duty: Option<u32>) -> Result<Vec<Config>, Error> {
    let is_of_chip = |config: &Config| chip.is_none_or(|chip| chip.name == config.chip().name);
    let mut layouts: Vec<_> = built_in().filter(is_of_chip).collect();
    let Some(duty) = duty else {
        return Ok(layouts);
    };
    let duties: BTreeSet<_> = layouts.iter().filter_map(Config::duty).collect();
    layouts.retain(|config| config.duty().map(u32::from) == Some(duty));
    if layouts.is_empty() && !duties.is_empty() {
        let who = chip.map_or("the chips take".into(), |c| format!("the {} takes", c.part));
        let duties = Vec::from_iter(duties.iter().map(u16::to_string)).join(" ");
        return Err(Error::Option(format!("--duty {duty}: {who} {duties}")));
    }
    Ok(layouts)
}

fn describe(chip: Option<&Chip>, duty: Option<u32>) -> String {
    let at_duty = duty.map_or(String::new(), |duty| format!(" at 1/{duty} duty"));
    match chip {
        None => format!("chip{at_duty}"),
        Some(chip) if chip.modes.is_empty() => {
            format!("built-in layout of a {}{at_duty}", chip.part)
        }
        Some(chip) => format!("{}{at_duty}", chip.part),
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
