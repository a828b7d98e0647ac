// SPDX-License-Identifier: MIT

//! The command line.

use ccb_client::Bus;
use clap::Parser;
use std::path::PathBuf;

/// Shows a clock, the system's status, MPD and LCDproc clients on a CCB front panel.
#[derive(Parser)]
#[command(name = "ccb-apps", version)]
pub struct Options {
    /// Use the session bus, not the system bus
    #[arg(long)]
    pub session: bool,
    /// The file whose sections turn applications on [default: /etc/ccb-panel/ccb-apps.toml]
    #[arg(long, value_name = "FILE")]
    pub config: Option<PathBuf>,
    /// The folder of stored presets [default: /var/lib/ccb-apps, or with --session ccb-apps in
    /// $XDG_STATE_HOME or ~/.local/state]
    #[arg(long, value_name = "FOLDER")]
    pub state: Option<PathBuf>,
    /// Check the file, say what it turns on, and exit
    #[arg(long)]
    pub check: bool,
    /// Print what each of the panel's keys and icons is used for, and exit
    #[arg(long, conflicts_with = "check")]
    pub roles: bool,
    /// Print the manual page
    #[arg(long, hide = true)]
    pub man: bool,
}

impl Options {
    pub fn bus(&self) -> Bus {
        match self.session {
            true => Bus::Session,
            false => Bus::System,
        }
    }

    pub fn state_folder(&self) -> Option<PathBuf> {
        ccb_files::state_folder("ccb-apps", self.state.as_deref(), self.session)
    }
}
