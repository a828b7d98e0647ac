// SPDX-License-Identifier: MIT

//! A bus on lines of the GPIO character device.

use super::engine::Wire;
use super::gpio_section::PanelLines;
use super::lines::{Obstacle, Wanted};
use super::uinput::KeyboardSlot;
use crate::system::wait;
use ccb_protocol::{
    bus::{Bus, Line, Pins},
    keys::DEFAULT_POLL_MS,
    list::Mask,
    time::Deadline,
    transport::Transport,
};
use gpiocdev::{line::EdgeDetection, request::Request};
use nix::time::{clock_gettime, ClockId};
use std::{
    io,
    os::fd::OwnedFd,
    time::{Duration, Instant},
};
use tokio::{io::unix::AsyncFd, sync::oneshot};

/// How many edges the kernel queues. On a noisy line there are always more.
const QUEUED_EDGES: usize = 16;

/// Longer than this, sleeping is cheaper than spinning.
const SPIN_LIMIT: Duration = Duration::from_micros(100);

/// A request that has waited this long is no longer a press that anybody expects an answer to.
const STALE_AFTER: Duration = Duration::from_secs(1);

/// Each line is a request of its own, since they may be on several controllers. Fields drop in order.
pub struct GpioPins {
    ce: Request,
    cl: Request,
    di: Request,
    reset: Option<Request>,
    data_out: Option<Request>,
    /// Whether DO reports its edges. If not, it is polled.
    has_edges: bool,
    keyboard: KeyboardSlot,
    epoch: Instant,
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
    /// Takes the lines. `until_released` is dropped once they are free again.
    pub fn take(
        lines: &PanelLines,
        keyboard: KeyboardSlot,
        until_released: oneshot::Sender<()>,
    ) -> Result<Self, Obstacle> {
        let (data_out, has_edges) = match &lines.data_out {
            Some(line) => match line.take_as_input(Some(EdgeDetection::FallingEdge)) {
                Ok(request) => (Some(request), true),
                Err(_) => (Some(line.take_as_input(None)?), false),
            },
            None => (None, false),
        };
        Ok(Self {
            reset: lines
                .reset
                .as_ref()
                .map(Wanted::take_as_output)
                .transpose()?,
            cl: lines.cl.take_as_output()?,
            ce: lines.ce.take_as_output()?,
            di: lines.di.take_as_output()?,
            data_out,
            has_edges,
            keyboard,
            epoch: Instant::now(),
            waiting_since: None,
            suspended: time_suspended(),
            _until_released: until_released,
        })
    }

    /// Readable when DO has fallen, if its controller can tell.
    pub fn edges(&self) -> io::Result<Option<AsyncFd<OwnedFd>>> {
        let data_out = self.data_out.as_ref().filter(|_| self.has_edges);
        data_out.map(wait::readable).transpose()
    }

    fn output(&self, line: Line) -> Option<&Request> {
        match line {
            Line::Ce => Some(&self.ce),
            Line::Cl => Some(&self.cl),
            Line::Di => Some(&self.di),
            Line::Reset(_) => self.reset.as_ref(),
        }
    }
}

impl Pins for GpioPins {
    type Error = gpiocdev::Error;

    fn set(&mut self, line: Line, level: bool) -> gpiocdev::Result<()> {
        let is_active_low = matches!(line, Line::Reset(_));
        let high = level != is_active_low;
        self.output(line)
            .map_or(Ok(()), |output| output.set_lone_value(high.into()))
    }

    /// It is the line itself that is read, so edges keep their order across controllers.
    fn read_back(&mut self, line: Line) {
        if let Some(output) = self.output(line) {
            // A controller that cannot read its outputs leaves no way to wait for a write.
            let _ = output.lone_value();
        }
    }

    fn data_out(&mut self) -> gpiocdev::Result<bool> {
        self.data_out
            .as_ref()
            .map_or(Ok(true), |line| line.lone_value().map(bool::from))
    }

    fn delay_ns(&mut self, ns: u32) {
        let (start, wait) = (Instant::now(), Duration::from_nanos(ns.into()));
        if wait > SPIN_LIMIT {
            std::thread::sleep(wait);
        }
        while start.elapsed() <= wait {
            std::hint::spin_loop();
        }
    }

    fn now_ns(&mut self) -> u64 {
        self.epoch.elapsed().as_nanos() as u64
    }
}

impl Wire for Bus<GpioPins> {
    fn take_edges(&mut self) -> bool {
        let pins = &mut self.pins;
        let Some(line) = pins.data_out.as_ref().filter(|_| pins.has_edges) else {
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
        let pins = &mut self.pins;
        let now = monotonic();
        let suspended = time_suspended();
        let has_waited = pins
            .waiting_since
            .is_some_and(|since| now > since + STALE_AFTER);
        let has_slept = suspended > pins.suspended + STALE_AFTER;
        pins.waiting_since = if pins.has_edges { None } else { Some(now) };
        pins.suspended = suspended;
        has_waited || has_slept
    }

    fn next_look(&mut self) -> Deadline {
        if self.pins.has_edges {
            Deadline::Never
        } else {
            Deadline::after_period(self.now(), DEFAULT_POLL_MS)
        }
    }

    fn report(&mut self, held: Mask) {
        self.pins.keyboard.report(held);
    }
}
