// SPDX-License-Identifier: MIT

//! The wire of a `[[gpio]]` panel: its pins, DO's edges and its input device.

use super::shared_bus::SharedBus;
use super::uinput::KeyboardSlot;
use super::wire::{Edges, Wire};
use ccb_lines::{Input, LinePins, SpiLink};
use ccb_protocol::{
    bus::{Bus, Line, Pins},
    keys::DEFAULT_POLL_MS,
    list::Mask,
    presence::Presence,
    spi::SpiBus,
    time::Deadline,
    transport::Transport,
};
use nix::time::{clock_gettime, ClockId};
use std::{io, os::fd::AsFd, time::Duration};
use tokio::sync::oneshot;

/// How many edges the kernel queues. On a noisy line there are always more.
const QUEUED_EDGES: usize = 16;

/// A request that has waited this long is no longer a press that anybody expects an answer to.
const STALE_AFTER: Duration = Duration::from_secs(1);

/// Fields drop in order.
pub struct GpioPins {
    lines: LinePins,
    keyboard: KeyboardSlot,
    /// Since when DO has waited for us, by [`monotonic`]: its last edge, or else our last poll.
    waiting_since: Option<Duration>,
    /// How long the system had been suspended at the last look.
    suspended: Duration,
    _until_released: oneshot::Sender<()>,
}

fn read_clock(clock: ClockId) -> Duration {
    clock_gettime(clock).map_or(Duration::ZERO, Duration::from)
}

/// The clock that edges are stamped with.
fn monotonic() -> Duration {
    read_clock(ClockId::CLOCK_MONOTONIC)
}

fn time_suspended() -> Duration {
    read_clock(ClockId::CLOCK_BOOTTIME).saturating_sub(monotonic())
}

impl GpioPins {
    /// `until_released` is dropped once the lines are free again.
    pub fn new(
        lines: LinePins,
        keyboard: KeyboardSlot,
        until_released: oneshot::Sender<()>,
    ) -> Self {
        Self {
            lines,
            keyboard,
            waiting_since: None,
            suspended: time_suspended(),
            _until_released: until_released,
        }
    }

    pub fn edges(&self) -> io::Result<Edges> {
        let readable = |line| {
            with_edges(line)
                .map(|it| it.request.as_fd().try_clone_to_owned())
                .transpose()
        };
        Ok(Edges {
            data_out: readable(&self.lines.data_out)?,
            detect: readable(&self.lines.detect)?,
        })
    }

    fn has_edges(&self) -> bool {
        with_edges(&self.lines.data_out).is_some()
    }
}

fn with_edges(line: &Option<Input>) -> Option<&Input> {
    line.as_ref().filter(|line| line.has_edges)
}

/// Forgets a line's edges, and returns the time of the last.
fn take_last_edge(line: &Input) -> Option<Duration> {
    let waiting = (0..QUEUED_EDGES).take_while(|_| line.request.has_edge_event().unwrap_or(false));
    let edges = waiting.filter_map(|_| line.request.read_edge_event().ok());
    edges
        .last()
        .map(|edge| Duration::from_nanos(edge.timestamp_ns))
}

impl Pins for GpioPins {
    type Error = gpiocdev::Error;

    fn set(&mut self, line: Line, level: bool) -> gpiocdev::Result<()> {
        self.lines.set(line, level)
    }

    fn read_back(&mut self, line: Line) {
        self.lines.read_back(line);
    }

    fn lower_clock_and_set_data(&mut self, di: bool) -> gpiocdev::Result<()> {
        self.lines.lower_clock_and_set_data(di)
    }

    fn data_out(&mut self) -> gpiocdev::Result<bool> {
        self.lines.data_out()
    }

    fn delay_ns(&mut self, ns: u32) {
        self.lines.delay_ns(ns);
    }

    fn now_ns(&mut self) -> u64 {
        self.lines.now_ns()
    }
}

/// A transport that has these pins.
pub trait OnGpioPins: Transport<Error: std::error::Error + Send + Sync> + Send + 'static {
    fn pins(&mut self) -> &mut GpioPins;
}

impl OnGpioPins for Bus<GpioPins> {
    fn pins(&mut self) -> &mut GpioPins {
        &mut self.pins
    }
}

impl OnGpioPins for SpiBus<SpiLink<GpioPins>> {
    fn pins(&mut self) -> &mut GpioPins {
        &mut self.link.pins
    }
}

impl<T: OnGpioPins> OnGpioPins for SharedBus<T> {
    fn pins(&mut self) -> &mut GpioPins {
        self.bus.pins()
    }
}

impl<T: OnGpioPins> Wire for T {
    fn take_edges(&mut self) -> bool {
        let pins = self.pins();
        let Some(line) = with_edges(&pins.lines.data_out) else {
            return false;
        };
        pins.waiting_since = take_last_edge(line);
        pins.waiting_since.is_some()
    }

    fn first_presence(&mut self) -> io::Result<Option<Presence>> {
        let Some(line) = &self.pins().lines.detect else {
            return Ok(None);
        };
        let is_active = line.level().map_err(io::Error::other)?;
        Ok(Some(Presence::new(is_active, !line.has_edges)))
    }

    fn take_detect_edges(&mut self) -> bool {
        with_edges(&self.pins().lines.detect)
            .and_then(take_last_edge)
            .is_some()
    }

    fn detect_level(&mut self) -> Option<bool> {
        self.pins().lines.detect.as_ref()?.level().ok()
    }

    fn was_unwatched(&mut self) -> bool {
        let pins = self.pins();
        let now = monotonic();
        let suspended = time_suspended();
        let has_waited = pins
            .waiting_since
            .is_some_and(|since| now > since + STALE_AFTER);
        let has_slept = suspended > pins.suspended + STALE_AFTER;
        pins.waiting_since = if pins.has_edges() { None } else { Some(now) };
        pins.suspended = suspended;
        has_waited || has_slept
    }

    fn next_look(&mut self) -> Deadline {
        if self.pins().has_edges() {
            Deadline::Never
        } else {
            Deadline::after_period(self.now(), DEFAULT_POLL_MS)
        }
    }

    fn report(&mut self, held: Mask) {
        self.pins().keyboard.report(held);
    }
}
