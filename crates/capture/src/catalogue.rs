// SPDX-License-Identifier: MIT

//! The layouts that a capture is tried against, and the one that the user expects.

use crate::error::Error;
use crate::options::{Focus, Options};
use ccb_protocol::chip::{Chip, Evidence};
use ccb_protocol::chips;
use ccb_protocol::config::{Config, Wiring};
use std::fmt;

/// A transfer longer than this is taken for an LCD driver's. The known ones take 56 bits or more at
/// a time, and tuners and volume chips fewer.
pub const SHORT_TRANSFER_BITS: usize = 52;

pub struct Catalogue {
    layouts: Vec<Config>,
    key_addresses: Vec<u8>,
    pub wish: Option<Wish>,
    /// The address that the user picked.
    pub picked: Option<u8>,
}

impl Catalogue {
    pub fn new(options: &Options, focus: &Focus) -> Result<Self, Error> {
        let config = focus.config.clone();
        let own = config.filter(|config| config.evidence() == Evidence::User);
        let wish = match own {
            Some(_) => Some(Wish::OWN_LAYOUT),
            None => Wish::new(options)?,
        };
        let layouts: Vec<_> = own.into_iter().chain(built_in()).collect();
        Ok(Self {
            key_addresses: layouts.iter().filter_map(Config::key_address).collect(),
            layouts,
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
        self.key_addresses.contains(&address)
    }

    pub fn is_expected(&self, config: &Config) -> bool {
        self.wish.is_some_and(|wish| wish.is(config))
    }
}

/// The chip and duty that the user expects.
#[derive(Clone, Copy)]
pub struct Wish {
    chip: Option<&'static Chip>,
    duty: Option<u32>,
    /// Whether the user's own layout is meant, and none that is built in.
    own_layout: bool,
}

impl Wish {
    const OWN_LAYOUT: Self = Self {
        chip: None,
        duty: None,
        own_layout: true,
    };

    fn new(options: &Options) -> Result<Option<Self>, Error> {
        let (chip, duty) = (options.chip, options.duty);
        let wish = Self {
            chip,
            duty,
            own_layout: false,
        };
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

    fn is(self, config: &Config) -> bool {
        self.own_layout == (config.evidence() == Evidence::User)
            && self.chip.is_none_or(|chip| chip.name == config.chip().name)
            && (self.duty.is_none() || self.duty == config.duty().map(u32::from))
    }
}

impl fmt::Display for Wish {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.own_layout {
            return f.write_str("transfer of the profile's frame-layout");
        }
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
