// SPDX-License-Identifier: MIT

//! One player on the bus: tells the deck its status, and passes the deck's orders on.

use super::loose::Loose;
use super::{bluez, mpris, peer::Peer};
use crate::music::deck::SourceId;
use crate::music::remote::{Order, Remote};
use crate::music::shared::SharedDeck;
use crate::music::status::Status;
use ccb_files::QuietLog;
use std::{
    rc::Rc,
    time::{Duration, Instant},
};

/// A player may take its name before it is ready, so one that fails is asked this often again.
const RETRIES: u32 = 4;

pub struct Player {
    peer: Rc<Peer>,
    id: SourceId,
    deck: Rc<SharedDeck>,
    /// What it last said.
    properties: Loose,
}

impl Drop for Player {
    fn drop(&mut self) {
        self.deck.change(|deck| deck.remove_source(self.id));
    }
}

impl Player {
    pub fn new(peer: Rc<Peer>, title: &str, deck: Rc<SharedDeck>) -> Self {
        Self {
            peer,
            id: deck.change(|deck| deck.add_source(title)),
            deck,
            properties: Loose::Nothing,
        }
    }

    pub async fn run(mut self) {
        let (id, deck, peer) = (self.id, self.deck.clone(), self.peer.clone());
        let (mut failures, mut log) = (0, QuietLog::default());
        loop {
            let status = self.read().await;
            let status =
                status.inspect_err(|error| log.write(format!("players: {}: {error}", peer.name)));
            failures = if status.is_ok() { 0 } else { failures + 1 };
            deck.change(|deck| {
                deck.with_remote(id, |remote| match status {
                    Ok(Some(status)) => remote.learn(status, None),
                    _ => remote.lose(),
                })
            });
            let is_retried = (1..=RETRIES).contains(&failures);
            let retry = is_retried.then(|| Instant::now() + Duration::from_millis(250 << failures));
            tokio::select! {
                () = deck.until(|deck| deck.source(id).is_some_and(|it| it.remote.has_orders())) => {}
                () = peer.has_news.notified() => {}
                () = ccb_wait::until(retry) => {}
            }
            if let Some(order) =
                deck.peek(|deck| deck.with_remote(id, Remote::take_order).flatten())
            {
                if let Err(error) = self.carry_out(order).await {
                    log.write(format!("players: {}: {error}", peer.name));
                }
            }
        }
    }

    /// `None` if BlueZ has no player.
    async fn read(&mut self) -> zbus::Result<Option<Status>> {
        if self.peer.name == bluez::NAME {
            self.properties = bluez::read(&self.peer).await?;
            return Ok(bluez::status(&self.properties));
        }
        self.properties = mpris::read(&self.peer).await?;
        Ok(Some(mpris::status(&self.properties)))
    }

    async fn carry_out(&self, order: Order) -> zbus::Result<()> {
        match self.peer.name == bluez::NAME {
            true => bluez::carry_out(&self.peer, &self.properties, order).await,
            false => mpris::carry_out(&self.peer, &self.properties, order).await,
        }
    }
}
