// SPDX-License-Identifier: MIT

//! The wire of a `[[gpio]]` panel: its pins, DO's edges and its input device.

use super::engine::Wire;
use super::uinput::KeyboardSlot;
use ccb_panel::{gpio::pins::LinePins, gpio::spi::SpiLink, wait};
use ccb_protocol::{
    bus::{Bus, Line, Pins},
    keys::DEFAULT_POLL_MS,
    list::Mask,
    spi::SpiBus,
    time::Deadline,
    transport::Transport,
};
use nix::time::{clock_gettime, ClockId};
use std::{io, os::fd::OwnedFd, time::Duration};
use tokio::{io::unix::AsyncFd, sync::oneshot};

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

    /// Readable when DO has fallen, if its controller can tell. If not, DO is polled.
    pub fn edges(&self) -> io::Result<Option<AsyncFd<OwnedFd>>> {
        self.lines.line_with_edges().map(wait::readable).transpose()
    }

    fn has_edges(&self) -> bool {
        self.lines.line_with_edges().is_some()
    }
}

impl Pins for GpioPins {
    type Error = gpiocdev::Error;

    fn set(&mut self, line: Line, level: bool) -> gpiocdev::Result<()> {
        self.lines.set(line, level)
    }

    fn read_back(&mut self, line: Line) {
        self.lines.read_back(line);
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

impl<T: OnGpioPins> Wire for T {
    fn take_edges(&mut self) -> bool {
        let pins = self.pins();
        let Some(line) = pins.lines.line_with_edges() else {
            return false;
        };
        let mut last_edge = None;
        for _ in 0..QUEUED_EDGES {
            if !line.has_edge_event().unwrap_or(false) {
                break;
            }
            if let Ok(edge) = line.read_edge_event() {
                last_edge = Some(Duration::from_nanos(edge.timestamp_ns));
            }
        }
        pins.waiting_since = last_edge;
        last_edge.is_some()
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
