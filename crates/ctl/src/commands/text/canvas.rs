// SPDX-License-Identifier: MIT

//! The places where text outlives the command.

use ccb_client::{proxies::Proxies, Result, Update};

#[derive(Clone, Copy, PartialEq)]
pub enum Canvas {
    Base,
    /// The panel's own pop-up.
    Popup {
        priority: i32,
        ms: u32,
    },
}

impl Canvas {
    pub async fn draw(self, panel: &Proxies, update: &Update) -> Result {
        match self {
            Self::Base => update.draw_on_base(panel).await,
            Self::Popup { priority, ms } => update.pop_up(panel, priority, ms).await,
        }
    }
}
