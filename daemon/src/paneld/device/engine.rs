// SPDX-License-Identifier: MIT

//! Drives a chip from the daemon, over any transport, with the same protocol code as the module.

use super::contract::{event_channel, Device, Event, Facts, KeyAccess, Opened, Status};
use super::control::{Control, Controls};
use crate::system::threads::{blocking, lock};
use ccb_panel::wait;
use ccb_protocol::{
    keys::{Rejects, Scanner},
    list::Mask,
    panel::{Panel as ChipPanel, Reset, DEFAULT_REFRESH_MS},
    segments::{Change, Segments},
    time::{Deadline, Instant},
    transport::{Transport, FRAME_LIMIT},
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

/// A transport, and what the engine needs besides.
pub trait Wire: Transport<Error: std::error::Error + Send + Sync> + Send + 'static {
    /// Called before each use of the wire.
    fn catch_up(&mut self) {}

    /// Forgets the edges of DO so far, and tells whether there were any.
    fn take_edges(&mut self) -> bool {
        false
    }

    /// Whether DO went unwatched for long since the last call, so that a request may be an old one.
    fn was_unwatched(&mut self) -> bool {
        false
    }

    /// When to look at DO, if no edge will say.
    fn next_look(&mut self) -> Deadline;

    /// Passes the keys on to the rest of the system.
    fn report(&mut self, _held: Mask) {}
}

/// All that the scanner knows of the keys, but for which are held.
#[derive(Clone, Copy, Default, PartialEq)]
struct KeyStatus {
    sleep_ack: bool,
    fault: bool,
    rejects: Rejects,
}

/// How things stand after [`Driver::service`].
#[derive(Default)]
struct Serviced {
    held: Mask,
    key_status: KeyStatus,
    /// When more is due, by the daemon's clock. A wire's own may be simulated.
    due: Option<std::time::Instant>,
}

/// One chip and its wire.
struct Driver<W: Wire> {
    wire: W,
    chip: ChipPanel,
    scanner: Option<Scanner>,
    key_access: KeyAccess,
    refresh_ms: u32,
    refreshed: Instant,
}

impl<W: Wire> Driver<W> {
    fn key_status(&self) -> KeyStatus {
        let Some(scanner) = &self.scanner else {
            return KeyStatus::default();
        };
        KeyStatus {
            sleep_ack: scanner.sleep_ack(),
            fault: scanner.is_faulty(),
            rejects: scanner.rejects(),
        }
    }

    /// Does what is due.
    fn service(&mut self) -> Serviced {
        self.refresh_if_due();
        let next_scan = self.scan_keys();
        let next = Deadline::soonest([self.next_refresh(), next_scan]);
        let time_left = next.instant().map(|at| at.since(self.wire.now()));
        Serviced {
            held: self.scanner.as_ref().map_or(Mask::NONE, Scanner::held),
            key_status: self.key_status(),
            due: time_left.map(|left| std::time::Instant::now() + left),
        }
    }

    fn next_refresh(&self) -> Deadline {
        Deadline::after_period(self.refreshed, self.refresh_ms)
    }

    fn refresh_if_due(&mut self) {
        if self.next_refresh().is_due(self.wire.now()) {
            // Callers hear of a failed wire; the next period tries again.
            let _ = self.chip.refresh(&mut self.wire);
            self.refreshed = self.wire.now();
        }
    }

    /// Returns when to do so again.
    fn scan_keys(&mut self) -> Deadline {
        let Some(scanner) = &mut self.scanner else {
            return Deadline::Never;
        };
        if self.wire.take_edges() && !scanner.is_faulty() {
            scanner.count_interrupt(self.wire.now());
        }
        if self.wire.was_unwatched() {
            scanner.restart();
        }
        scanner.service(&mut self.wire, self.chip.is_asleep());
        self.wire.report(match self.key_access {
            KeyAccess::Shared => scanner.held(),
            KeyAccess::Exclusive => Mask::NONE,
        });
        Deadline::soonest([scanner.deadline(), self.wire.next_look()])
    }

    fn value(&self, control: Control) -> u32 {
        match control {
            Control::Chip(setting) => self.chip.state().settings[setting].into(),
            Control::RefreshMs => self.refresh_ms,
        }
    }

    fn set(&mut self, control: Control, value: u32) -> Result<(), W::Error> {
        match control {
            Control::Chip(setting) => self.chip.update(&mut self.wire, |state| {
                state.settings[setting] = value as u16;
            })?,
            Control::RefreshMs => self.refresh_ms = value,
        }
        Ok(())
    }

    /// The chip has had nothing yet, so it gets a whole frame.
    fn send_first_frame(&mut self, controls: &Controls) -> Result<(), W::Error> {
        if let Some(&ms) = controls.get(&Control::RefreshMs) {
            self.refresh_ms = ms;
        }
        self.chip.update(&mut self.wire, |state| {
            for (&control, &value) in controls {
                if let Control::Chip(setting) = control {
                    state.settings[setting] = value as u16;
                }
            }
        })
    }

    fn draw(&mut self, change: &Change) -> Result<(), W::Error> {
        self.chip
            .update(&mut self.wire, |state| change.apply(&mut state.framebuffer))
    }
}

/// Leaves the chip as the module does when it is unbound, unless it shows something.
impl<W: Wire> Drop for Driver<W> {
    fn drop(&mut self) {
        if self.chip.state().framebuffer.is_empty() {
            let _ = self.chip.power_down(&mut self.wire);
        }
    }
}

/// A [`Driver`] as a device, with a task that refreshes the chip and reads its keys.
pub struct Engine<W: Wire> {
    driver: Mutex<Driver<W>>,
    wake: Notify,
}

impl<W: Wire> Engine<W> {
    /// Sends a blank frame with these controls. A reset line must have been asserted.
    pub fn new(
        mut wire: W,
        facts: &Facts,
        reset: Reset,
        controls: &Controls,
    ) -> io::Result<Arc<Self>> {
        let frame_time = wire.time_to_send(facts.config.layout().frame_bits());
        let key_config = facts.config.key_config().filter(|_| facts.has_keys);
        // From here on, dropping the driver powers the chip down.
        let mut driver = Driver {
            wire,
            chip: ChipPanel::with_reset(facts.config.clone(), reset),
            scanner: key_config.map(Scanner::new),
            key_access: KeyAccess::Shared,
            refresh_ms: DEFAULT_REFRESH_MS,
            refreshed: Instant::default(),
        };
        let frame_time = frame_time.map_err(io::Error::other)?;
        if frame_time > FRAME_LIMIT {
            log!(
                "{}: a frame takes over {} ms and may flicker: {} ms at least, with these lines and this clock-hz",
                facts.label,
                FRAME_LIMIT.as_millis(),
                frame_time.as_millis()
            );
        }
        driver
            .send_first_frame(controls)
            .map_err(io::Error::other)?;
        Ok(Arc::new(Self {
            driver: Mutex::new(driver),
            wake: Notify::new(),
        }))
    }

    /// `edges` is readable when DO has fallen.
    pub fn start(self: Arc<Self>, facts: Facts, edges: Option<AsyncFd<OwnedFd>>) -> Opened {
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

    async fn run(self: Arc<Self>, edges: Option<AsyncFd<OwnedFd>>, events: mpsc::Sender<Event>) {
        let mut old = Serviced::default();
        loop {
            let engine = self.clone();
            let Ok(new) = blocking(move || Ok(engine.driver().service())).await else {
                return;
            };
            if new.key_status != old.key_status {
                let _ = events.send(Event::StatusChanged).await;
            }
            if new.held != old.held {
                let _ = events.send(Event::Keys(new.held)).await;
            }
            // A faulty DO may have edges without end.
            let trusted_edges = edges.as_ref().filter(|_| !new.key_status.fault);
            tokio::select! {
                () = next_edge(trusted_edges) => {}
                () = wait::until(new.due) => {}
                () = self.wake.notified() => {}
            }
            old = new;
        }
    }
}

/// Waits for DO to fall, or for ever.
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
        Ok(self.driver().chip.state().framebuffer)
    }

    fn status(&self) -> io::Result<Status> {
        let driver = self.driver();
        let keys = driver.key_status();
        Ok(Status {
            controls: Control::available(driver.chip.config())
                .map(|control| (control, driver.value(control)))
                .collect(),
            sleep_ack: keys.sleep_ack,
            key_fault: keys.fault,
            key_rejects: keys.rejects,
        })
    }

    fn draw(&self, change: &Change) -> io::Result<()> {
        self.driver().draw(change).map_err(io::Error::other)
    }

    fn set(&self, control: Control, value: u32) -> io::Result<()> {
        self.driver()
            .set(control, value)
            .map_err(io::Error::other)?;
        self.wake();
        Ok(())
    }

    fn set_key_access(&self, access: KeyAccess) -> io::Result<()> {
        self.driver().key_access = access;
        self.wake();
        Ok(())
    }
}
