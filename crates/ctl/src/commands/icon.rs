// SPDX-License-Identifier: MIT

//! `icon`: the profile's icons.

use crate::{failure::Result, globals::Globals, output::print_names};
use ccb_client::Update;

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum IconState {
    #[value(alias = "1")]
    On,
    #[value(alias = "0")]
    Off,
    Blink,
}

#[derive(clap::Args)]
pub struct Options {
    /// The icon
    name: Option<String>,
    /// What it should do
    #[arg(default_value = "on", ignore_case = true)]
    state: IconState,
}

pub async fn run(globals: &Globals, options: Options) -> Result {
    let panel = globals.panel_info().await?;
    let Some(name) = &options.name else {
        // With no profile, this gives the reason in place of an empty list.
        panel.proxies.text.read_profile().await?;
        return print_names(&panel.icons, globals.json);
    };
    let update = Update::new()
        .icon(name, options.state != IconState::Off)
        .blink(options.state == IconState::Blink);
    Ok(update.draw_on_base(&panel.proxies).await?)
}
