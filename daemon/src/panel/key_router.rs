// SPDX-License-Identifier: MIT

//! Who hears of each key. Whoever hears of a press hears of its release, however the grab changes
//! in between.

use super::key_timer::{Action, Kd, KeySet};
use std::collections::BTreeMap;

#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Audience {
    #[default]
    Everyone,
    Client(String),
}

#[derive(Default)]
pub struct KeyRouter {
    /// Who was told of the press of each key that is down.
    down: BTreeMap<Kd, Audience>,
}

impl KeyRouter {
    /// Who is to hear of an action, while new presses go to `presses_to`.
    pub fn route(&mut self, kd: Kd, action: Action, presses_to: &Audience) -> Audience {
        let audience = self.down.remove(&kd).unwrap_or_else(|| presses_to.clone());
        if action != Action::Released {
            self.down.insert(kd, audience.clone());
        }
        audience
    }

    /// The keys that are down, as far as `audience` has been told.
    pub fn held_for(&self, audience: &Audience) -> KeySet {
        self.down
            .iter()
            .filter(|&(_, told)| *told == Audience::Everyone || told == audience)
            .map(|(&kd, _)| kd)
            .collect()
    }
}
