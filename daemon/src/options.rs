// SPDX-License-Identifier: MIT

//! The command line.

use clap::Parser;
use std::path::PathBuf;

/// Offers the segments, text, settings and keys of CCB front panels on D-Bus.
#[derive(Parser)]
#[command(name = "ccb-paneld", version)]
pub struct Options {
    /// Use the session bus, not the system bus
    #[arg(long)]
    pub session: bool,
    /// Serve a model of this panel and no real one: a profile's name or file, or a chip
    #[arg(long, value_name = "PANEL")]
    pub simulate: Vec<String>,
    /// The configuration [default: /etc/ccb-panel/ccb-paneld.toml, if it exists]
    #[arg(long, value_name = "FILE")]
    pub config: Option<PathBuf>,
    /// The folder of profiles that override the built-in ones
    #[arg(long, value_name = "FOLDER", default_value = ccb_profile::PROFILE_FOLDER)]
    pub profiles: PathBuf,
    /// The folder of saved settings [default: /var/lib/ccb-panel, or with --session
    /// ccb-panel in $XDG_STATE_HOME or ~/.local/state]
    #[arg(long, value_name = "FOLDER")]
    pub state: Option<PathBuf>,
    /// Succeed if an input or lamp section names the device in udev's variables
    #[arg(long, hide = true)]
    pub is_part: bool,
    /// Print the manual page
    #[arg(long, hide = true)]
    pub man: bool,
}

impl Options {
    /// For what lasts until the next boot.
    pub fn runtime_folder(&self) -> Option<PathBuf> {
        let parent = match self.session {
            true => PathBuf::from(std::env::var_os("XDG_RUNTIME_DIR")?),
            false => "/run".into(),
        };
        Some(parent.join("ccb-panel"))
    }
}
