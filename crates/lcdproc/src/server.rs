// SPDX-License-Identifier: MIT

//! All the clients, and the one line that they share.

use crate::client::{Client, ClientId, Ending};
use crate::commands::Caller;
use crate::keys::Keys;
use crate::layout;
use crate::limits::CLIENTS;
use crate::lines::TooLong;
use crate::options::{Abilities, Options};
use crate::rotation::{Clients, Line, Rotation, Turn};
use crate::words::{latin_1, Charset};
use std::time::Instant;

/// An LCDproc server without its sockets.
///
/// Any call that changes it may change the [line](Self::line), the [deadline](Self::deadline), and
/// the [output](Self::take_output) and [ending](Self::ending) of any client.
pub struct Server {
    options: Options,
    panel: Abilities,
    clients: Clients,
    connections: u64,
    keys: Keys,
    rotation: Rotation,
    is_covered: bool,
    charset: Box<Charset>,
}

impl Server {
    /// With no clients.
    pub fn new(options: Options, panel: Abilities) -> Self {
        Self {
            options,
            panel,
            clients: Clients::new(),
            connections: 0,
            keys: Keys::default(),
            rotation: Rotation::default(),
            is_covered: false,
            charset: Box::new(latin_1),
        }
    }

    /// Has `decode` read the texts that are not UTF-8, in place of Latin-1.
    pub fn set_charset(&mut self, decode: impl Fn(&[u8]) -> String + Send + Sync + 'static) {
        self.charset = Box::new(decode);
    }

    /// Says whether something else hides the line. Shared keys go to no client while it does.
    pub fn set_covered(&mut self, is_covered: bool) {
        self.is_covered = is_covered;
    }

    /// Takes a new connection, if there is room.
    pub fn connect(&mut self, now: Instant) -> Result<ClientId, Ending> {
        if self.clients.len() == CLIENTS {
            return Err(Ending::TooManyClients);
        }
        self.connections += 1;
        let id = ClientId(self.connections);
        self.clients.insert(id, Client::new(now));
        Ok(id)
    }

    /// Forgets a connection, with its screens and keys.
    pub fn disconnect(&mut self, id: ClientId, now: Instant) {
        self.clients.remove(&id);
        self.keys.release_all(id);
        self.advance(now);
    }

    /// Obeys what a client has sent. A line may be split over any number of calls.
    pub fn receive(&mut self, id: ClientId, mut bytes: &[u8], now: Instant) {
        self.count_time(now);
        while let Some(client) = self.clients.get_mut(&id).filter(|it| it.ending().is_none()) {
            match client.lines.next(&mut bytes) {
                Ok(Some(line)) => Caller {
                    id,
                    client,
                    keys: &mut self.keys,
                    display: &self.options,
                    charset: &*self.charset,
                }
                .obey(&line),
                Ok(None) => break,
                Err(TooLong) => client.end(Ending::LineTooLong),
            }
            self.rotation.follow_priorities(&mut self.clients, now);
        }
        self.take_turns(now);
    }

    /// Whether a client has output, or has ended.
    pub fn has_news(&self, id: ClientId) -> bool {
        let client = self.clients.get(&id);
        client.is_some_and(|it| !it.output.is_empty() || it.ending().is_some())
    }

    /// The replies and events that wait for a client, in whole lines.
    pub fn take_output(&mut self, id: ClientId) -> Vec<u8> {
        let output = self.clients.get_mut(&id).map(|client| &mut client.output);
        output.map(std::mem::take).unwrap_or_default()
    }

    /// Why a connection should be closed, once its output has been sent.
    pub fn ending(&self, id: ClientId) -> Option<Ending> {
        self.clients.get(&id)?.ending()
    }

    /// When to call [`Server::advance`]. There is no such time while nothing is due.
    pub fn deadline(&self) -> Option<Instant> {
        let greetings = self.clients.values().filter_map(Client::greet_by);
        greetings.chain(self.rotation.deadline(&self.clients)).min()
    }

    /// Does what is due.
    pub fn advance(&mut self, now: Instant) {
        self.count_time(now);
        self.take_turns(now);
    }

    /// What to show, unless there is nothing.
    pub fn line(&self) -> Option<Line> {
        self.rotation.line()
    }

    /// Says that the text of this turn has been shown once through.
    pub fn shown_through(&mut self, turn: Turn, now: Instant) {
        self.rotation.shown_through(turn);
        self.advance(now);
    }

    /// Whether a client would hear this key now.
    pub fn takes_key(&self, key: &str) -> bool {
        self.listener(key).is_some()
    }

    /// Sends a key to the client that hears it, if there is one.
    pub fn press(&mut self, key: &str, now: Instant) {
        if let Some(client) = self.listener(key).and_then(|id| self.clients.get_mut(&id)) {
            client.send(&format!("key {key}"));
        }
        self.advance(now);
    }

    fn listener(&self, key: &str) -> Option<ClientId> {
        let shown = self.rotation.client().filter(|_| !self.is_covered);
        self.keys.listener(key, shown)
    }

    fn count_time(&mut self, now: Instant) {
        for client in self.clients.values_mut() {
            if client.greet_by().is_some_and(|limit| limit <= now) {
                client.end(Ending::NoGreeting);
            }
        }
        self.rotation.count_time(&mut self.clients, now);
        self.rotation.follow_priorities(&mut self.clients, now);
    }

    fn take_turns(&mut self, now: Instant) {
        for (&id, client) in &mut self.clients {
            if client.ending().is_some() {
                client.screens.clear();
                self.keys.release_all(id);
            }
        }
        self.rotation.follow_priorities(&mut self.clients, now);
        let view = |screen: &_| layout::view(screen, &self.options, &self.panel);
        self.rotation.take_turns(&mut self.clients, view, now);
    }
}
