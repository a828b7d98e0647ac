// SPDX-License-Identifier: MIT

//! `overlay`: a device-tree overlay for a profile, with no daemon.

use crate::profile_argument::{self, NamedProfile};
use crate::{failure::Result, output::say};
use ccb_profile::overlay;

#[derive(clap::Args)]
pub struct Options {
    /// The profile, by name or file
    profile: String,
    /// The GPIO line of CE
    #[arg(long, value_name = "N")]
    ce: u32,
    /// The GPIO line of CL
    #[arg(long, value_name = "N")]
    cl: u32,
    /// The GPIO line of DI, into the chip
    #[arg(long, value_name = "N")]
    di: u32,
    /// The GPIO line of DO, out of the chip; without it there are no keys
    #[arg(long = "do", value_name = "N")]
    data_out: Option<u32>,
    /// The GPIO line of RES or INH
    #[arg(long, value_name = "N")]
    reset: Option<u32>,
    /// The device-tree label of the GPIO controller
    #[arg(long, value_name = "LABEL", default_value = "gpio")]
    gpio: String,
    /// The bus clock
    #[arg(long, value_name = "HZ")]
    clock: Option<u32>,
    /// The panel's label [default: the profile's name]
    #[arg(long)]
    label: Option<String>,
}

pub fn run(options: Options) -> Result {
    let NamedProfile { name, profile } = profile_argument::load(&options.profile)?;
    let board = overlay::Options {
        label: options.label.unwrap_or(name),
        gpio: options.gpio,
        ce: options.ce,
        cl: options.cl,
        di: options.di,
        data_out: options.data_out,
        reset: options.reset,
        clock_hz: options.clock,
    };
    say!("{}", overlay::write(&profile, &board)?.trim_end());
    Ok(())
}
