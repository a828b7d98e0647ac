// SPDX-License-Identifier: MIT

//! Texts that take turns over the clock: the date and the status.

use crate::bounded::Bounded;
use crate::context::Context;
use crate::{faceplate::Screen, picture::Picture};
use ccb_client::priority;
use ccb_client::Result;
use jiff::{SignedDuration, Timestamp};
use std::time::Duration;
use tokio::sync::{Mutex, MutexGuard};

const STALE_AFTER: SignedDuration = SignedDuration::from_secs(5);

/// The time for a text that fits, within what the daemon takes.
pub type RestSeconds = Bounded<1, 60>;

/// Turns go in the order of asking, with the clock in view between them.
pub struct Turns {
    queue: Mutex<()>,
    /// `None` with no clock.
    clock_time: Option<Duration>,
}

impl Turns {
    pub fn new(clock_time: Option<Duration>) -> Self {
        Self {
            queue: Mutex::new(()),
            clock_time,
        }
    }
}

pub struct Interlude<'a> {
    screen: Screen,
    turns: &'a Turns,
}

impl<'a> Interlude<'a> {
    pub async fn open(context: &Context, turns: &'a Turns) -> Result<Self> {
        let screen = context.panel.open_screen(priority::INTERLUDE).await?;
        Ok(Self { screen, turns })
    }

    /// The turn lasts until the guard is dropped.
    pub async fn wait_for_turn(&self) -> Result<MutexGuard<'a, ()>> {
        self.give_way_to_clock().await?;
        let turn = self.turns.queue.lock().await;
        tokio::time::sleep(self.turns.clock_time.unwrap_or_default()).await;
        Ok(turn)
    }

    /// With no clock, the last text stays.
    pub async fn give_way_to_clock(&self) -> Result {
        match self.turns.clock_time {
            Some(_) => self.clear().await,
            None => Ok(()),
        }
    }

    pub async fn clear(&self) -> Result {
        self.screen.update(Picture::cleared()).await
    }

    /// Shows a text until it has scrolled through, or for `rest` if it fits. While another screen
    /// covers it, this waits with no timer.
    pub async fn show(&self, text: &str, rest: RestSeconds) -> Result<Ending> {
        let update = Picture::new().text(text).restart(true);
        let update = update.scroll_rest_ms(rest.0 * 1000);
        let mut showing = self.screen.show(update).await?;
        tokio::select! {
            through = showing.wait() => through.map(|_| Ending::Through),
            () = self.back_after_long() => Ok(Ending::Stale),
        }
    }

    async fn back_after_long(&self) {
        let mut shown = self.screen.shown();
        while shown.wait_for(|&is_shown| !is_shown).await.is_ok() {
            let covered_at = Timestamp::now();
            let is_back = shown.wait_for(|&is_shown| is_shown).await.is_ok();
            if is_back && covered_at.duration_until(Timestamp::now()).abs() > STALE_AFTER {
                return;
            }
        }
        std::future::pending().await
    }
}

#[derive(PartialEq)]
pub enum Ending {
    Through,
    /// The text was covered for so long that it may no longer be true.
    Stale,
}
