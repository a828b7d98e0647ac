// SPDX-License-Identifier: MIT

//! The flags and files in force, which advice has to repeat if it is to work.

use crate::globals::Globals;
use ccb_api::names::CONFIG_FILE;
use ccb_client::{PanelInfo, Result};

pub struct Setup {
    pub session: bool,
    /// The daemon's; the default one if it cannot say.
    pub config_file: String,
    /// The daemon's own list, each with its kind.
    pub troubles: Vec<(String, String)>,
    /// A command has to say which panel it means.
    names_panel: bool,
}

impl Setup {
    pub async fn find(globals: &Globals, listed: &Result<Vec<PanelInfo>>) -> Self {
        let (config_file, troubles) = match listed {
            Ok(_) => ask_daemon(globals).await.ok().unzip(),
            Err(_) => (None, None),
        };
        let has_several = listed.as_ref().is_ok_and(|panels| panels.len() > 1);
        Self {
            session: globals.session,
            config_file: config_file.unwrap_or_else(|| CONFIG_FILE.into()),
            troubles: troubles.unwrap_or_default(),
            names_panel: globals.panel.is_some() || has_several,
        }
    }

    /// A command line that reaches this daemon.
    pub fn ccbctl(&self, command: &str) -> String {
        let bus = if self.session { " --session" } else { "" };
        format!("ccbctl {command}{bus}")
    }

    /// A command line that reaches this panel.
    pub fn ccbctl_for(&self, panel: &PanelInfo, command: &str) -> String {
        if self.names_panel {
            return format!("{} --panel {}", self.ccbctl(command), panel.name);
        }
        self.ccbctl(command)
    }

    /// Where the daemon's messages are.
    pub fn log(&self) -> &'static str {
        if self.session {
            "the output of ccb-paneld --session"
        } else {
            "sudo journalctl -u ccb-paneld"
        }
    }
}

async fn ask_daemon(globals: &Globals) -> Result<(String, Vec<(String, String)>)> {
    let daemon = globals.connect().await?.daemon().await?;
    // An older daemon lists no troubles.
    Ok((
        daemon.config_file().await?,
        daemon.troubles().await.unwrap_or_default(),
    ))
}
