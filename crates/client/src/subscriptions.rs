// SPDX-License-Identifier: MIT

//! What a program hears from a panel.

use ccb_api::{Error, Result};
use std::sync::Arc;
use tokio::{
    sync::{mpsc, watch},
    task::JoinSet,
};

/// Keeps the task that follows a panel running. It stops with the last of these.
pub(crate) type KeepFollowing = Arc<JoinSet<()>>;

/// What a key did.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum KeyAction {
    /// It went down.
    Pressed,
    /// It is still down; this comes again and again.
    Repeated,
    /// It has been down for long; this comes once.
    LongPressed,
    /// It went up, or the panel or the daemon went away.
    Released,
}

impl KeyAction {
    pub(crate) fn of_signal(member: &str) -> Option<Self> {
        match member {
            "Pressed" => Some(Self::Pressed),
            "Repeated" => Some(Self::Repeated),
            "LongPressed" => Some(Self::LongPressed),
            "Released" => Some(Self::Released),
            _ => None,
        }
    }
}

/// A key, and what it did.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct KeyEvent {
    /// What it did.
    pub action: KeyAction,
    /// Its KD number.
    pub kd: u16,
    /// The profile's name for it, or `KDn`.
    pub name: String,
}

/// A subscription to the keys. Events queue until they are read.
pub struct Keys {
    pub(crate) events: mpsc::UnboundedReceiver<Result<KeyEvent>>,
    pub(crate) _following: KeepFollowing,
}

impl Keys {
    /// Waits for the next event, through any restart. Cancelling the wait loses none.
    ///
    /// [`Error::BusGone`] is final. Any other error says why the grab could not be restored, and
    /// the subscription goes on without it.
    pub async fn next(&mut self) -> Result<KeyEvent> {
        self.events.recv().await.unwrap_or(Err(Error::BusGone))
    }
}

/// A subscription to changes. All that have piled up count as one.
pub struct Changes {
    changed: watch::Receiver<()>,
    _following: KeepFollowing,
}

impl Changes {
    pub(crate) fn from_now(changed: &watch::Receiver<()>, following: &KeepFollowing) -> Self {
        let mut changed = changed.clone();
        changed.mark_unchanged();
        Self {
            changed,
            _following: following.clone(),
        }
    }

    /// Waits for a change, through any restart. Cancelling the wait loses none.
    pub async fn next(&mut self) -> Result {
        self.changed.changed().await.map_err(|_| Error::BusGone)
    }

    /// Takes a change that has already happened, and tells whether there was one.
    pub fn take_pending(&mut self) -> bool {
        self.changed.borrow_and_update().has_changed()
    }
}
