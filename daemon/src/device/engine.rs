// SPDX-License-Identifier: MIT

//! A chip that the daemon drives, as a device.

use super::contract::{event_channel, Device, Event, Facts, KeyAccess, Opened, Status};
use super::control::{Control, Controls};
use super::driver::{Driver, Serviced};
use super::wire::{Edges, Wire};
use crate::system::threads::{blocking, lock};
use ccb_protocol::{
    panel::Reset,
    segments::{Change, Segments},
};
use std::{
    io,
    os::fd::OwnedFd,
    sync::{Arc, Mutex, MutexGuard},
};
use tokio::{
    io::unix::AsyncFd,
    sync::{mpsc, Notify},
    task::JoinSet,
};

/// A [`Driver`] as a device, with a task that refreshes the chip and reads its keys.
pub struct Engine<W: Wire> {
    driver: Mutex<Driver<W>>,
    wake: Notify,
}

impl<W: Wire> Engine<W> {
    /// See [`Driver::new`].
    pub fn new(wire: W, facts: &Facts, reset: Reset, controls: &Controls) -> io::Result<Arc<Self>> {
        Ok(Arc::new(Self {
            driver: Mutex::new(Driver::new(wire, facts, reset, controls)?),
            wake: Notify::new(),
        }))
    }

    pub fn start(self: Arc<Self>, facts: Facts, edges: Edges) -> Opened {
        let (sender, events) = event_channel();
        let mut tasks = JoinSet::new();
        tasks.spawn(self.clone().run(edges, sender));
        Opened {
            device: self,
            facts,
            faceplate: None,
            events,
            tasks,
        }
    }

    /// Lends the wire, between transfers.
    pub fn with_wire<T>(&self, job: impl FnOnce(&mut W) -> T) -> T {
        job(&mut self.driver().wire)
    }

    /// Has the engine look at the chip and its deadlines again.
    pub fn wake(&self) {
        self.wake.notify_one();
    }

    fn driver(&self) -> MutexGuard<'_, Driver<W>> {
        let mut driver = lock(&self.driver);
        driver.wire.catch_up();
        driver
    }

    async fn run(self: Arc<Self>, edges: Edges, events: mpsc::Sender<Event>) {
        let mut old = Serviced::default();
        loop {
            let engine = self.clone();
            let Ok(new) = blocking(move || Ok(engine.driver().service())).await else {
                return;
            };
            if new.status != old.status {
                let _ = events.send(Event::StatusChanged).await;
            }
            if new.held != old.held {
                let _ = events.send(Event::Keys(new.held)).await;
            }
            // A line that floats or bounces may have edges without end.
            let trusts_data_out = !new.status.key_fault && !new.status.is_absent;
            tokio::select! {
                () = next_edge(edges.data_out.as_ref().filter(|_| trusts_data_out)) => {}
                () = next_edge(edges.detect.as_ref().filter(|_| new.awaits_detect_edge)) => {}
                () = ccb_wait::until(new.due) => {}
                () = self.wake.notified() => {}
            }
            old = new;
        }
    }
}

/// Waits for an edge, or for ever.
async fn next_edge(edges: Option<&AsyncFd<OwnedFd>>) {
    let Some(edges) = edges else {
        return std::future::pending().await;
    };
    if let Ok(mut ready) = edges.readable().await {
        ready.clear_ready();
    }
}

impl<W: Wire> Device for Engine<W> {
    fn framebuffer(&self) -> io::Result<Segments> {
        Ok(self.driver().framebuffer())
    }

    fn status(&self) -> io::Result<Status> {
        Ok(self.driver().status())
    }

    fn draw(&self, change: &Change) -> io::Result<()> {
        let mut driver = self.driver();
        let was_failing = driver.is_failing();
        let drawn = driver.draw(change);
        if driver.is_failing() != was_failing {
            self.wake();
        }
        drawn
    }

    fn set(&self, control: Control, value: u32) -> io::Result<()> {
        let set = self.driver().set(control, value);
        self.wake();
        set
    }

    fn set_key_access(&self, access: KeyAccess) -> io::Result<()> {
        self.driver().key_access = access;
        self.wake();
        Ok(())
    }
}
