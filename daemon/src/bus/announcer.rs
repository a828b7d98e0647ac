// SPDX-License-Identifier: MIT

//! Hands a panel's news to each interface in turn.

use super::{control1, display1, emitter::Emitter, keys1, text1};
use crate::device::Facts;
use crate::panel::{Heard, Listener, News};

pub struct Announcer {
    emitter: Emitter,
}

impl Announcer {
    pub fn new(emitter: Emitter) -> Self {
        Self { emitter }
    }
}

impl Listener for Announcer {
    fn hear<'a>(&'a self, facts: &'a Facts, news: &'a News) -> Heard<'a> {
        Box::pin(async move {
            display1::announce(&self.emitter, facts, news).await;
            control1::announce(&self.emitter, facts, news).await;
            text1::announce(&self.emitter, news).await;
            if facts.has_any_keys() {
                keys1::announce(&self.emitter, facts, news).await;
            }
        })
    }
}
