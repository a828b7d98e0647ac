// SPDX-License-Identifier: MIT

//! Drives a chip from the daemon, with the same protocol code as the module.

use super::{blocking, event_channel, lock, Device, Event, Facts, Opened, Status};
use crate::{control::Control, watch};
use ccb_protocol::{
    bus::{Bus, Clock, Line, Pins},
    config::Config,
    keys::{Rejects, Scanner},
    list::Mask,
    panel::{Panel, DEFAULT_REFRESH_MS},
    segments::{Change, Segments},
    transport::{Transport, FRAME_LIMIT},
};
use std::{
    io,
    os::fd::OwnedFd,
    sync::{Arc, Mutex, MutexGuard},
    time::{Duration, Instant},
};
use tokio::{
    io::unix::AsyncFd,
    sync::{mpsc, Notify},
    task::JoinSet,
};

/// The pins, and what the engine needs besides.
pub trait Wire: Pins<Error: std::error::Error + Send + Sync> + Send + 'static {
    /// Called before the pins are used.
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
    fn look_at_ns(&mut self) -> Option<u64>;

    /// Passes the keys on to the rest of the system.
    fn report(&mut self, _held: Mask) {}
}

pub struct Inner<W: Wire> {
    pub bus: Bus<W>,
    panel: Panel,
    scanner: Option<Scanner>,
    grabbed: bool,
    refresh_ms: u32,
    refreshed_ns: u64,
}

/// What a look at the chip found.
#[derive(Clone, Copy, Default, PartialEq)]
struct Seen {
    held: Mask,
    sleep_ack: bool,
    fault: bool,
    rejects: Rejects,
}

impl<W: Wire> Inner<W> {
    fn seen(&self) -> Seen {
        let seen = |s: &Scanner| Seen {
            held: s.held(),
            sleep_ack: s.sleep_ack(),
            fault: s.is_faulty(),
            rejects: s.rejects(),
        };
        self.scanner.as_ref().map(seen).unwrap_or_default()
    }

    /// Does what is due, and returns how long it is until more is.
    fn service(&mut self) -> Option<Duration> {
        let period_ns = (self.refresh_ms != 0).then(|| u64::from(self.refresh_ms) * 1_000_000);
        if period_ns.is_some_and(|period| self.bus.pins.now_ns() >= self.refreshed_ns + period) {
            // Callers hear of a failed wire; the next period tries again.
            let _ = self.panel.refresh(&mut self.bus);
            self.refreshed_ns = self.bus.pins.now_ns();
        }
        let mut due_ns = [
            period_ns.map(|period| self.refreshed_ns + period),
            None,
            None,
        ];
        if let Some(scanner) = &mut self.scanner {
            if self.bus.pins.take_edges() && !scanner.is_faulty() {
                scanner.note_interrupt(self.bus.pins.now_ns());
            }
            if self.bus.pins.was_unwatched() {
                scanner.restart();
            }
            scanner.service(&mut self.bus, self.panel.is_asleep());
            self.bus.pins.report(if self.grabbed {
                Mask(0)
            } else {
                scanner.held()
            });
            due_ns[1] = scanner.deadline_ns();
            due_ns[2] = self.bus.pins.look_at_ns();
        }
        let due_ns = due_ns.into_iter().flatten().min()?;
        Some(Duration::from_nanos(
            due_ns.saturating_sub(self.bus.pins.now_ns()),
        ))
    }
}

/// Leaves the chip as the module does when it is unbound, unless it shows something.
impl<W: Wire> Drop for Inner<W> {
    fn drop(&mut self) {
        if self.panel.state().framebuffer.is_empty() {
            let _ = self.panel.power_down(&mut self.bus);
        }
    }
}

pub struct Engine<W: Wire> {
    inner: Mutex<Inner<W>>,
    wake: Notify,
}

impl<W: Wire> Engine<W> {
    /// Sends a blank frame. `has_reset` says that the wire has a reset line, asserted.
    pub fn new(wire: W, facts: &Facts, clock_hz: u32, has_reset: bool) -> io::Result<Arc<Self>> {
        let config: &Config = &facts.config;
        let mut inner = Inner {
            bus: Bus::new(wire, Clock::new(clock_hz, config.chip().min_pulse_ns)),
            panel: Panel::new(config.clone(), has_reset.then_some(Line::Reset(0))),
            scanner: config
                .key_config()
                .filter(|_| facts.has_keys)
                .map(Scanner::new),
            grabbed: false,
            refresh_ms: DEFAULT_REFRESH_MS,
            refreshed_ns: 0,
        };
        let frame_time = inner.bus.time_to_send(config.layout().frame_bits());
        let frame_time = frame_time.map_err(io::Error::other)?;
        if frame_time > FRAME_LIMIT {
            let (ms, limit) = (frame_time.as_millis(), FRAME_LIMIT.as_millis());
            log!(
                "{}: a frame takes over {limit} ms and may flicker: {ms} ms at least, with these lines and this clock-hz",
                facts.label
            );
        }
        inner
            .panel
            .refresh(&mut inner.bus)
            .map_err(io::Error::other)?;
        Ok(Arc::new(Self {
            inner: Mutex::new(inner),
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
            events,
            tasks,
        }
    }

    pub fn lock(&self) -> MutexGuard<'_, Inner<W>> {
        let mut inner = lock(&self.inner);
        inner.bus.pins.catch_up();
        inner
    }

    /// Has the engine look at the chip and its deadlines again.
    pub fn wake(&self) {
        self.wake.notify_one();
    }

    async fn run(self: Arc<Self>, edges: Option<AsyncFd<OwnedFd>>, events: mpsc::Sender<Event>) {
        let mut old = Seen::default();
        loop {
            let this = self.clone();
            let serviced = blocking(move || {
                let mut inner = this.lock();
                Ok((
                    inner.service().map(|wait| Instant::now() + wait),
                    inner.seen(),
                ))
            });
            let Ok((due, seen)) = serviced.await else {
                return;
            };
            if (seen.sleep_ack, seen.fault, seen.rejects) != (old.sleep_ack, old.fault, old.rejects)
            {
                let _ = events.send(Event::StatusChanged).await;
            }
            if seen.held != old.held {
                let _ = events.send(Event::Keys(seen.held)).await;
            }
            old = seen;
            let edge = async {
                match edges.as_ref().filter(|_| !seen.fault) {
                    Some(edges) => edges.readable().await.map(|mut ready| ready.clear_ready()),
                    None => std::future::pending().await,
                }
            };
            tokio::select! {
                _ = edge => {}
                () = watch::until(due) => {}
                () = self.wake.notified() => {}
            }
        }
    }
}

impl<W: Wire> Device for Engine<W> {
    fn framebuffer(&self) -> io::Result<Segments> {
        Ok(self.lock().panel.state().framebuffer)
    }

    fn status(&self) -> io::Result<Status> {
        let inner = self.lock();
        let value = |control| match control {
            Control::Chip(setting) => (control, inner.panel.state().settings[setting].into()),
            Control::RefreshMs => (control, inner.refresh_ms),
        };
        Ok(Status {
            controls: Control::available(inner.panel.config())
                .map(value)
                .collect(),
            sleep_ack: inner.seen().sleep_ack,
            key_fault: inner.seen().fault,
            key_rejects: inner.seen().rejects,
        })
    }

    fn draw(&self, change: &Change) -> io::Result<()> {
        let Inner { panel, bus, .. } = &mut *self.lock();
        panel
            .update(bus, |state| change.apply(&mut state.framebuffer))
            .map_err(io::Error::other)
    }

    fn set(&self, control: Control, value: u32) -> io::Result<()> {
        let Inner {
            panel,
            bus,
            refresh_ms,
            ..
        } = &mut *self.lock();
        match control {
            Control::Chip(setting) => panel
                .update(bus, |state| state.settings[setting] = value as u16)
                .map_err(io::Error::other)?,
            Control::RefreshMs => *refresh_ms = value,
        }
        self.wake();
        Ok(())
    }

    fn grab(&self, grab: bool) -> io::Result<()> {
        self.lock().grabbed = grab;
        self.wake();
        Ok(())
    }
}
