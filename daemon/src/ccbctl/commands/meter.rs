// SPDX-License-Identifier: MIT

//! `meter`: the profile's meters.

use crate::{failure::Result, globals::Globals, output::print_names};
use clap::value_parser;

#[derive(clap::Args)]
pub struct Options {
    /// The meter
    #[arg(requires = "percent")]
    name: Option<String>,
    /// How full it is
    #[arg(value_parser = value_parser!(u8).range(..=100))]
    percent: Option<u8>,
}

pub async fn run(globals: &Globals, options: Options) -> Result {
    let panel = globals.panel_info().await?;
    if let (Some(name), Some(percent)) = (&options.name, options.percent) {
        return Ok(panel.proxies.text.set_meter(name, percent).await?);
    }
    // With no profile, this gives the reason in place of an empty list.
    panel.proxies.text.read_profile().await?;
    let names: Vec<_> = panel.meters.into_keys().collect();
    print_names(&names, globals.json)
}
