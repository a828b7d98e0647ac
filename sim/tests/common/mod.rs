// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! Two ways to drive the model: by hand, and through the protocol crate.

pub mod banger;
pub mod driver;

use ccb_protocol::chip::Chip;
use ccb_protocol::chips;
use ccb_protocol::config::{Config, Wiring};
use ccb_protocol::list::Mask;

pub const MS: u64 = 1_000_000;

pub fn plain(chip: &'static Chip) -> Config {
    Config::new(chip, &Wiring::default()).unwrap()
}

pub fn wired(chip: &'static Chip, change: impl FnOnce(&mut Wiring<'_>)) -> Config {
    let mut wiring = Wiring::default();
    change(&mut wiring);
    Config::new(chip, &wiring).unwrap()
}

pub fn keys(list: &str) -> Mask {
    Mask::parse(list, "KD", 30).unwrap()
}

pub fn chips_with_keys() -> impl Iterator<Item = &'static Chip> {
    chips::ALL
        .into_iter()
        .filter(|chip| chip.keys.is_some() && !chip.keys_are_optional())
}
