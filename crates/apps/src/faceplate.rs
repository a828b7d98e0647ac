// SPDX-License-Identifier: MIT

//! One or several panels as one: the screens and keys of them all.

use crate::picture::Picture;
use crate::roles::{key_number, Roles};
use ccb_client::{Changes, Error, Hold, KeyEvent, Panel, Result, Showing};
use ccb_protocol::segments::Segments;
use std::{
    future::{poll_fn, Future},
    rc::Rc,
    task::Poll,
};
use tokio::sync::watch;

/// The outcome of whichever of `futures` ends first, and its place among them.
async fn first_of<F: Future>(futures: impl Iterator<Item = F>) -> (usize, F::Output) {
    let mut futures = Vec::from_iter(futures.map(Box::pin));
    poll_fn(|context| {
        for (place, future) in futures.iter_mut().enumerate() {
            if let Poll::Ready(outcome) = future.as_mut().poll(context) {
                return Poll::Ready((place, outcome));
            }
        }
        Poll::Pending
    })
    .await
}

pub struct Faceplate {
    /// In the order of the file.
    pub panels: Vec<Panel>,
    pub roles: Rc<Roles>,
}

impl Faceplate {
    pub async fn open_screen(&self, priority: i32) -> Result<Screen> {
        const NEVER: u32 = 0;
        self.open_popup(priority, NEVER).await
    }

    /// A screen that empties `expiry_ms` after each picture.
    pub async fn open_popup(&self, priority: i32, expiry_ms: u32) -> Result<Screen> {
        let mut layers = Vec::new();
        for panel in &self.panels {
            layers.push(panel.open_popup(priority, expiry_ms).await?);
        }
        let roles = self.roles.clone();
        Ok(Screen { layers, roles })
    }

    /// Holds a setting on each panel that takes it. It is an error if none does.
    pub async fn hold(&self, setting: &str, value: &str) -> Result<Vec<Hold>> {
        let (mut holds, mut refusal) = (Vec::new(), None);
        for panel in &self.panels {
            match panel.hold(setting, value).await {
                Err(error @ Error::Refused { .. }) => refusal = Some(error),
                hold => holds.push(hold?),
            }
        }
        refusal.filter(|_| holds.is_empty()).map_or(Ok(holds), Err)
    }

    pub fn keys(&self) -> Keys {
        Keys(self.panels.iter().map(Panel::keys).collect())
    }
}

/// The keys of every panel, each with its [`key_number`].
pub struct Keys(Vec<ccb_client::Keys>);

impl Keys {
    pub async fn next(&mut self) -> Result<KeyEvent> {
        let (panel, event) = first_of(self.0.iter_mut().map(|keys| keys.next())).await;
        event.map(|event| KeyEvent {
            kd: key_number(panel, event.kd),
            ..event
        })
    }
}

/// Waits until any of the subscriptions has a change.
pub async fn any_change(changes: &mut [Changes]) -> Result {
    first_of(changes.iter_mut().map(|it| it.next())).await.1
}

/// A screen on each panel, all at one priority.
pub struct Screen {
    layers: Vec<ccb_client::Screen>,
    roles: Rc<Roles>,
}

impl Screen {
    pub async fn update(&self, picture: Picture) -> Result {
        for (panel, update) in picture.updates(&self.roles) {
            self.layers[panel].update(update).await?;
        }
        Ok(())
    }

    /// Like [`Self::update`], with a way to wait until the text has been shown once through.
    pub async fn show(&self, picture: Picture) -> Result<Showing> {
        let (mut updates, main) = (picture.updates(&self.roles), self.roles.main_panel());
        let showing = self.layers[main].show(updates.remove(&main).unwrap_or_default());
        let showing = showing.await?;
        for (panel, update) in updates {
            self.layers[panel].update(update).await?;
        }
        Ok(showing)
    }

    /// Covers every segment, and lights none.
    pub async fn blank_out(&self) -> Result {
        for (panel, layer) in self.layers.iter().enumerate() {
            layer
                .set_segments(Segments::EMPTY, self.roles.usable(panel))
                .await?;
        }
        Ok(())
    }

    /// Whether some of it is on the glass of the panel with the main field.
    pub fn shown(&self) -> watch::Receiver<bool> {
        self.shown_on(self.roles.main_panel())
    }

    pub fn shown_on(&self, panel: usize) -> watch::Receiver<bool> {
        self.layers[panel].shown()
    }

    pub async fn close(&self) -> Result {
        for layer in &self.layers {
            layer.close().await?;
        }
        Ok(())
    }
}
