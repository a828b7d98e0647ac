// SPDX-License-Identifier: MIT

//! The wait for an update's texts to be shown once through.

use crate::contents::Drawing;
use crate::subscriptions::KeepFollowing;
use crate::update::Update;
use ccb_api::proxies::Address;
use ccb_api::{Error, Result};
use tokio::sync::watch;

/// Texts on their way across the glass, from [`Screen::show`](crate::Screen::show).
pub struct Showing {
    pub(crate) is_whole: watch::Receiver<bool>,
    /// Closes when the bus goes.
    pub(crate) address: watch::Receiver<Option<Address>>,
    pub(crate) _following: KeepFollowing,
}

impl Showing {
    /// Waits until the texts have been shown once through, and returns `true`. Time under another
    /// screen or on a dark glass does not count, and after a restart of the daemon they start again.
    ///
    /// Returns `false` if a text went first: it was replaced, the screen expired or closed, or
    /// `show` was called again. The wait may be cancelled and taken up again.
    pub async fn wait(&mut self) -> Result<bool> {
        let ended = async { Ok(self.is_whole.wait_for(|&is_whole| is_whole).await.is_ok()) };
        let bus_gone = async {
            while self.address.changed().await.is_ok() {}
            Err(Error::BusGone)
        };
        futures_lite::future::or(ended, bus_gone).await
    }
}

/// The other end of a [`Showing`]. Dropping it says that the texts went first.
pub(crate) struct Awaited {
    pub tag: u32,
    pub update: Update,
    pub is_whole: watch::Sender<bool>,
}

impl Awaited {
    /// `drawing` with the tag, if it writes any of the awaited fields.
    pub fn tagged(&self, drawing: &Drawing) -> Option<Drawing> {
        match drawing {
            Drawing::Update(update) if update.shares_a_field_with(&self.update) => {
                Some(Drawing::Update(update.clone().notify(self.tag)))
            }
            _ => None,
        }
    }
}
