// SPDX-License-Identifier: MIT

//! Borrows the whole glass, for `map` and the lamp test.

use crate::failure::Result;
use ccb_client::{Panel, Screen};
use ccb_protocol::segments::Segments;
use std::sync::Arc;

/// The settings that keep the glass dark while they are on.
pub const DARKENING_SETTINGS: [&str; 2] = ["sleep", "blank"];

/// A screen above all others. Applications carry on beneath it, and it goes even if we are killed.
pub struct Cover {
    screen: Screen,
    usable: Segments,
}

impl Cover {
    /// Lights these segments and no others.
    pub async fn light(&self, lit: Segments) -> ccb_client::Result {
        self.screen.set_segments(lit, self.usable - lit).await
    }
}

/// Wakes, unblanks and covers the glass for `job`, and then puts back what was there.
pub async fn with_cover(panel: &Panel, job: impl AsyncFnOnce(Arc<Cover>) -> Result) -> Result {
    let info = panel.info().await?;
    let cover = Arc::new(Cover {
        screen: panel.open_screen(i32::MAX).await?,
        usable: info.usable,
    });
    let (mut holds, mut changed) = (Vec::new(), Vec::new());
    for setting in DARKENING_SETTINGS.into_iter().filter(|it| info.is_on(it)) {
        match panel.hold(setting, "0").await {
            // An older daemon holds nothing.
            Err(error) if error.is_unknown_method() => changed.push(setting),
            hold => holds.push(hold?),
        }
    }
    set_all(panel, &changed, "0").await?;
    let outcome = job(cover.clone()).await;
    let put_back = async {
        set_all(panel, &changed, "1").await?;
        for hold in holds {
            hold.release().await?;
        }
        Ok(cover.screen.close().await?)
    };
    outcome.and(put_back.await)
}

async fn set_all(panel: &Panel, settings: &[&str], value: &str) -> Result {
    for setting in settings {
        // Afresh, since the daemon may have restarted.
        let control = panel.info().await?.proxies.control;
        control.set(setting, value).await?;
    }
    Ok(())
}
