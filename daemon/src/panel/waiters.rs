// SPDX-License-Identifier: MIT

//! How a call learns that it has reached the wire.

use super::error::{Error, Result};
use tokio::sync::oneshot;

/// The outcome of a call, once it is on the wire. The call takes effect even if this is dropped.
#[derive(Debug)]
pub struct Sent(oneshot::Receiver<Result>);

impl Sent {
    pub async fn wait(self) -> Result {
        self.0.await.unwrap_or_else(|_| Err(Error::gone()))
    }
}

/// The calls that one write will answer. Dropping them says that the panel has gone.
#[derive(Default)]
pub struct Waiters(Vec<oneshot::Sender<Result>>);

impl Waiters {
    pub fn add(&mut self) -> Sent {
        // A caller that wants no reply has already stopped waiting.
        self.0.retain(|waiter| !waiter.is_closed());
        let (waiter, sent) = oneshot::channel();
        self.0.push(waiter);
        Sent(sent)
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn answer(self, outcome: &Result) {
        for waiter in self.0 {
            // Its caller may have stopped waiting.
            let _ = waiter.send(outcome.clone());
        }
    }
}
