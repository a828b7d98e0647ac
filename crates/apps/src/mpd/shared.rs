// SPDX-License-Identifier: MIT

//! The one [`Radio`] that the keys, the player and the display share, each at its own pace.

use super::radio::Radio;
use std::cell::RefCell;
use tokio::sync::Notify;

pub struct SharedRadio {
    radio: RefCell<Radio>,
    for_player: Notify,
    for_display: Notify,
}

impl SharedRadio {
    pub fn new(radio: Radio) -> Self {
        Self {
            radio: RefCell::new(radio),
            for_player: Notify::new(),
            for_display: Notify::new(),
        }
    }

    pub fn change<T>(&self, change: impl FnOnce(&mut Radio) -> T) -> T {
        self.for_player.notify_one();
        self.for_display.notify_one();
        self.peek(change)
    }

    /// Unlike `change`, it wakes nobody.
    pub fn peek<T>(&self, look: impl FnOnce(&mut Radio) -> T) -> T {
        look(&mut self.radio.borrow_mut())
    }

    pub async fn wait_for_order(&self) {
        while !self.peek(|radio| radio.has_orders()) {
            self.for_player.notified().await;
        }
    }

    /// Changes that have piled up count as one.
    pub async fn wait_for_change(&self) {
        self.for_display.notified().await;
    }
}
