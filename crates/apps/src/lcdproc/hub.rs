// SPDX-License-Identifier: MIT

//! The server, shared by the tasks around it. A change wakes only those that it concerns.

use ccb_lcdproc::{ClientId, Ending, Line, Server};
use std::{
    cell::RefCell,
    collections::{BTreeMap, BTreeSet},
    convert::Infallible,
    rc::Rc,
    time::Instant,
};
use tokio::sync::{watch, Notify};

pub struct Hub {
    server: RefCell<Server>,
    /// Each wakes its client's task when there is output for it, or it has ended.
    notifiers: RefCell<BTreeMap<ClientId, Rc<Notify>>>,
    deadline: watch::Sender<Option<Instant>>,
    /// Only the latest is kept, so a flood of updates makes no queue.
    pub line: watch::Sender<Option<Line>>,
    /// By KD number.
    pub key_names: BTreeMap<u16, String>,
    /// The keys that a client would hear now.
    pub taken_keys: watch::Sender<BTreeSet<u16>>,
}

fn publish<T: PartialEq>(channel: &watch::Sender<T>, value: T) {
    if *channel.borrow() != value {
        channel.send_replace(value);
    }
}

impl Hub {
    pub fn new(server: Server, key_names: BTreeMap<u16, String>) -> Self {
        Self {
            server: RefCell::new(server),
            notifiers: RefCell::default(),
            deadline: watch::Sender::new(None),
            line: watch::Sender::new(None),
            key_names,
            taken_keys: watch::Sender::new(BTreeSet::new()),
        }
    }

    /// Calls the server with the time, and passes on what comes of it.
    pub fn change<T>(&self, call: impl FnOnce(&mut Server, Instant) -> T) -> T {
        let mut server = self.server.borrow_mut();
        let outcome = call(&mut server, Instant::now());
        for (&client, notifier) in self.notifiers.borrow().iter() {
            if server.has_news(client) {
                notifier.notify_one();
            }
        }
        publish(&self.line, server.line());
        publish(&self.deadline, server.deadline());
        let names = self.key_names.iter();
        let taken = names.filter_map(|(&kd, name)| server.takes_key(name).then_some(kd));
        publish(&self.taken_keys, taken.collect());
        outcome
    }

    /// A new client, and its notifier.
    pub fn connect(&self) -> Result<(ClientId, Rc<Notify>), Ending> {
        let client = self.change(Server::connect)?;
        let notifier = self
            .notifiers
            .borrow_mut()
            .entry(client)
            .or_default()
            .clone();
        Ok((client, notifier))
    }

    pub fn disconnect(&self, client: ClientId) {
        self.notifiers.borrow_mut().remove(&client);
        self.change(|server, now| server.disconnect(client, now));
    }

    /// What to send to a client, and whether to close its connection then.
    pub fn take_news(&self, client: ClientId) -> (Vec<u8>, Option<Ending>) {
        let mut server = self.server.borrow_mut();
        (server.take_output(client), server.ending(client))
    }

    /// It has no timer while nothing is due.
    pub async fn keep_time(&self) -> Infallible {
        let mut deadlines = self.deadline.subscribe();
        loop {
            let deadline = *deadlines.borrow_and_update();
            tokio::select! {
                () = ccb_wait::until(deadline) => self.change(Server::advance),
                _ = deadlines.changed() => {}
            }
        }
    }
}
