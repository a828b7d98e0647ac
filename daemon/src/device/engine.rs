// SPDX-License-Identifier: MIT

//! A chip that the daemon drives, as a device.

use super::contract::{event_channel, Device, Event, Facts, KeyAccess, Opened, Status};
use super::control::{Control, Controls};
use super::driver::{Driver, Serviced};
use super::wire::{Edges, Wire};
use crate::system::inheriting_mutex::{Guard, InheritingMutex};
use crate::system::worker::{take_real_time_priority, Woken, Worker};
use ccb_protocol::{
    panel::Reset,
    segments::{Change, Segments},
};
use std::{io, os::fd::AsFd, sync::Arc};
use tokio::{sync::mpsc, task::JoinSet};

/// A [`Driver`] as a device, with a thread that refreshes the chip and reads its keys.
pub struct Engine<W: Wire> {
    driver: InheritingMutex<Driver<W>>,
    worker: Arc<Worker>,
}

impl<W: Wire> Engine<W> {
    /// See [`Driver::new`].
    pub fn new(wire: W, facts: &Facts, reset: Reset, controls: &Controls) -> io::Result<Arc<Self>> {
        Ok(Arc::new(Self {
            driver: InheritingMutex::new(Driver::new(wire, facts, reset, controls)?),
            worker: Worker::new()?,
        }))
    }

    pub fn start(self: Arc<Self>, facts: Facts, edges: Edges) -> io::Result<Opened> {
        let (sender, events) = event_channel();
        let mut tasks = JoinSet::new();
        let (engine, label) = (self.clone(), facts.label.clone());
        let has_real_keys = facts.has_keys && facts.backend != "simulated";
        self.worker.spawn(&mut tasks, move || {
            let _trouble = has_real_keys.then(|| take_real_time_priority(&label));
            // The end of the events says that this thread has let go of the engine.
            engine.run(edges, &sender);
        })?;
        Ok(Opened {
            device: self,
            facts,
            faceplate: None,
            events,
            tasks,
        })
    }

    /// Lends the wire, between transfers.
    pub fn with_wire<T>(&self, job: impl FnOnce(&mut W) -> T) -> T {
        job(&mut self.driver().wire)
    }

    /// Has the engine look at the chip and its deadlines again.
    pub fn wake(&self) {
        self.worker.wake();
    }

    fn driver(&self) -> Guard<'_, Driver<W>> {
        let mut driver = self.driver.lock();
        driver.wire.catch_up();
        driver
    }

    fn run(self: Arc<Self>, mut edges: Edges, events: &mpsc::Sender<Event>) {
        let mut old = Serviced::default();
        loop {
            let new = self.driver().service();
            if new.status != old.status {
                let _ = events.blocking_send(Event::StatusChanged);
            }
            if new.held != old.held {
                let _ = events.blocking_send(Event::Keys(new.held));
            }
            // A line that floats or bounces may have edges without end.
            let trusts_data_out = !new.status.key_fault && !new.status.is_absent;
            let lines = [
                edges.data_out.as_ref().filter(|_| trusts_data_out),
                edges.detect.as_ref().filter(|_| new.awaits_detect_edge),
            ];
            let lines = Vec::from_iter(lines.into_iter().flatten().map(AsFd::as_fd));
            match self.worker.wait(&lines, new.due) {
                Woken::Ready | Woken::Asked => {}
                Woken::Thawed => self.driver().forget_waiting_request(),
                Woken::Broken => edges = Edges::default(),
                Woken::ToStop => return,
            }
            old = new;
        }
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
