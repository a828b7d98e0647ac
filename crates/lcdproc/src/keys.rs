// SPDX-License-Identifier: MIT

//! The keys that clients have reserved.

use crate::client::ClientId;
use crate::limits::KEYS;
use crate::words::{self, Refusal};

#[derive(Clone, Copy, PartialEq)]
pub enum Sharing {
    /// The client hears the key while one of its screens is shown.
    Shared,
    /// It always does, and no other client may reserve the key.
    Exclusive,
}

#[derive(PartialEq)]
struct Reservation {
    key: String,
    client: ClientId,
    sharing: Sharing,
}

#[derive(Default)]
pub struct Keys(Vec<Reservation>);

impl Keys {
    pub fn reserve(
        &mut self,
        client: ClientId,
        key: &str,
        sharing: Sharing,
    ) -> Result<(), Refusal> {
        let wanted = Reservation {
            key: words::name(key)?,
            client,
            sharing,
        };
        let clashes = |held: &Reservation| {
            held.key == key && [held.sharing, sharing].contains(&Sharing::Exclusive)
        };
        if self.0.iter().any(clashes) {
            return Err(format!("Could not reserve key \"{}\"", words::echo(key)));
        }
        if self.0.contains(&wanted) {
            return Ok(());
        }
        if self.0.iter().filter(|held| held.client == client).count() == KEYS {
            return Err(format!("A client has at most {KEYS} keys"));
        }
        self.0.push(wanted);
        Ok(())
    }

    pub fn release(&mut self, client: ClientId, key: &str) {
        self.0
            .retain(|held| held.client != client || held.key != key);
    }

    pub fn release_all(&mut self, client: ClientId) {
        self.0.retain(|held| held.client != client);
    }

    /// Who hears `key`, while a screen of the client `shown` is on the glass.
    pub fn listener(&self, key: &str, shown: Option<ClientId>) -> Option<ClientId> {
        let hears =
            |it: &&Reservation| it.sharing == Sharing::Exclusive || Some(it.client) == shown;
        let found = self.0.iter().filter(|held| held.key == key).find(hears);
        found.map(|held| held.client)
    }
}
