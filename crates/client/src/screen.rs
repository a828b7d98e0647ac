// SPDX-License-Identifier: MIT

//! A screen that outlasts the daemon.

use crate::claims::{ClaimId, Claims};
use crate::contents::Drawing;
use crate::showing::Showing;
use crate::subscriptions::KeepFollowing;
use crate::update::Update;
use ccb_api::proxies::Address;
use ccb_api::{Error, Result};
use ccb_protocol::segments::{Change, Segments};
use std::sync::Arc;
use tokio::{
    runtime::Handle,
    sync::{watch, Mutex},
};

/// A layer of the program's own above the base layer. Dropping it closes it.
///
/// A call returns once its bits are on the wire. While the panel is away it succeeds at once, and
/// the result appears when the panel returns. Let calls finish: one that is cancelled may be drawn
/// and not remembered.
pub struct Screen {
    pub(crate) id: ClaimId,
    pub(crate) claims: Arc<Mutex<Claims>>,
    pub(crate) shown: watch::Receiver<bool>,
    pub(crate) address: watch::Receiver<Option<Address>>,
    pub(crate) runtime: Handle,
    pub(crate) _following: KeepFollowing,
}

impl Screen {
    /// Changes texts, icons and meters. An update that is refused changes nothing.
    pub async fn update(&self, update: Update) -> Result {
        self.draw(Drawing::Update(update)).await
    }

    /// Like [`Screen::update`], with a way to wait until the update's texts have been shown once
    /// through. Later updates in which they carry on scrolling do not disturb that.
    pub async fn show(&self, update: Update) -> Result<Showing> {
        self.check_bus()?;
        let is_whole = self.claims.lock().await.show(self.id, update).await?;
        Ok(Showing {
            is_whole,
            address: self.address.clone(),
            _following: self._following.clone(),
        })
    }

    /// Lights and clears segments. It needs no profile.
    pub async fn set_segments(&self, on: Segments, off: Segments) -> Result {
        let change = Box::new(Change::new(on, off));
        self.draw(Drawing::Segments(change)).await
    }

    /// Whether some of the screen is on the glass. None is while the panel is away.
    pub fn shown(&self) -> watch::Receiver<bool> {
        self.shown.clone()
    }

    /// Closes the screen, and waits until it has left the glass. Later updates fail.
    pub async fn close(&self) -> Result {
        self.claims.lock().await.close_screen(self.id).await
    }

    async fn draw(&self, drawing: Drawing) -> Result {
        self.check_bus()?;
        self.claims.lock().await.draw(self.id, drawing).await
    }

    /// While the panel is away no call is made, so none would find that the bus has gone.
    fn check_bus(&self) -> Result {
        let still_followed = self.address.has_changed();
        still_followed.map(drop).map_err(|_| Error::BusGone)
    }
}

impl Drop for Screen {
    fn drop(&mut self) {
        let (claims, id) = (self.claims.clone(), self.id);
        // After `close`, this finds nothing to do.
        self.runtime
            .spawn(async move { claims.lock().await.close_screen(id).await });
    }
}
