// SPDX-License-Identifier: MIT

//! The options that every command takes, and the panel that they pick.

use ccb_client::{Bus, Client, Panel, PanelInfo, Result};

#[derive(clap::Args)]
pub struct Globals {
    /// Talk to a daemon on the session bus
    #[arg(long, global = true)]
    pub session: bool,
    /// The panel, as ccbN or by its label; needed when there are several
    #[arg(short, long, global = true)]
    pub panel: Option<String>,
    /// Print JSON
    #[arg(long, global = true)]
    pub json: bool,
}

impl Globals {
    pub async fn connect(&self) -> Result<Client> {
        let bus = if self.session {
            Bus::Session
        } else {
            Bus::System
        };
        Client::connect(bus).await
    }

    /// The panel as it is now, for a command that does one thing and ends.
    pub async fn panel_info(&self) -> Result<PanelInfo> {
        self.connect().await?.panel(self.panel.as_deref()).await
    }

    /// The panel, for a command that carries on through a restart of the daemon. It has to be
    /// there at the start, so that a wrong `--panel` or a forgotten `--session` is not a hang.
    pub async fn lasting_panel(&self) -> Result<Panel> {
        Panel::find(&self.connect().await?, self.panel.as_deref()).await
    }
}
