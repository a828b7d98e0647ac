// SPDX-License-Identifier: MIT

//! `meter`: the profile's meters.

use crate::{failure::Result, globals::Globals, output::print_names};

#[derive(clap::Args)]
pub struct Options {
    /// The meter
    #[arg(requires = "percent")]
    name: Option<String>,
    /// How full it is, from 0 to 100
    #[arg(value_parser = parse_percent, allow_negative_numbers = true)]
    percent: Option<u8>,
}

/// Takes `50.5`, `50,5` and `50%` too.
fn parse_percent(text: &str) -> std::result::Result<u8, &'static str> {
    let number = text.trim().trim_end_matches('%').replace(',', ".");
    match number.parse::<f64>() {
        // Any level above 0 lights a step.
        Ok(percent) if percent > 0.0 && percent < 1.0 => Ok(1),
        Ok(percent) if (0.0..=100.0).contains(&percent) => Ok(percent.round() as u8),
        _ => Err("a meter takes a number from 0 to 100"),
    }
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
