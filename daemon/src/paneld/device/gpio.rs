// SPDX-License-Identifier: MIT

//! A panel on the GPIO character device, for kernels without Rust.

use super::contract::{Facts, Opened};
use super::engine::{Engine, Wire};
use super::gpio_section::{self, GpioSection};
use super::uinput::Keyboard;
use crate::system::wait;
use ccb_profile::Profile;
use ccb_protocol::{
    bus::{Bus, Clock, Line, Pins, CLOCK_RANGE_HZ, DEFAULT_CLOCK_HZ},
    config::Config as ChipConfig,
    keys::DEFAULT_POLL_MS,
    list::Mask,
    panel::Reset,
    time::Deadline,
    transport::Transport,
};
use gpiocdev::{
    line::{EdgeDetection, Value},
    request::{Builder, Request},
};
use nix::time::{clock_gettime, ClockId};
use std::{
    os::fd::OwnedFd,
    path::Path,
    time::{Duration, Instant},
};
use tokio::io::unix::AsyncFd;

const DEFAULT_GPIOCHIP: &str = "/dev/gpiochip0";
const MAX_LABEL_BYTES: usize = 64;

/// How many edges the kernel queues. On a noisy line there are always more.
const QUEUED_EDGES: usize = 16;

/// Longer than this, sleeping is cheaper than spinning.
const SPIN_LIMIT: Duration = Duration::from_micros(100);

/// A request that has waited this long is no longer a press that anybody expects an answer to.
const STALE_AFTER: Duration = Duration::from_secs(1);

struct GpioPins {
    section: GpioSection,
    outputs: Request,
    data_out: Option<Request>,
    /// Whether DO reports its edges. If not, it is polled.
    has_edges: bool,
    keyboard: Option<Keyboard>,
    epoch: Instant,
    /// Since when DO has waited for us, by [`monotonic`]: its last edge, or else our last poll.
    waiting_since: Option<Duration>,
    /// How long the system had been suspended at the last look.
    suspended: Duration,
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
    fn offset(&self, line: Line) -> Option<u32> {
        match line {
            Line::Ce => Some(self.section.ce),
            Line::Cl => Some(self.section.cl),
            Line::Di => Some(self.section.di),
            Line::Reset(_) => self.section.reset,
        }
    }
}

impl Pins for GpioPins {
    type Error = gpiocdev::Error;

    fn set(&mut self, line: Line, level: bool) -> gpiocdev::Result<()> {
        let is_active_low = matches!(line, Line::Reset(_));
        let high = level != is_active_low;
        self.offset(line)
            .map_or(Ok(()), |offset| self.outputs.set_value(offset, high.into()))
    }

    fn read_back(&mut self, line: Line) {
        if let Some(offset) = self.offset(line) {
            // A controller that cannot read its outputs leaves no way to wait for a write.
            let _ = self.outputs.value(offset);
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
        let Some(keyboard) = &mut self.pins.keyboard else {
            return;
        };
        if let Err(error) = keyboard.report(held) {
            log!("cannot pass keys to uinput: {error}");
            self.pins.keyboard = None;
        }
    }
}

pub fn open(section: &GpioSection, profile: Option<&Profile>) -> Result<Opened, String> {
    let config = gpio_section::wiring(section, profile)?;
    let label = label(section, &config)?;
    warn_of_risky_defaults(&label, &config);
    section.check_lines_differ()?;
    let clock = clock(section, &label, &config)?;

    let mut pins = GpioPins {
        section: section.clone(),
        outputs: request_outputs(section)?,
        data_out: None,
        has_edges: false,
        keyboard: None,
        epoch: Instant::now(),
        waiting_since: None,
        suspended: time_suspended(),
    };
    let mut edges = None;
    if let Some(line) = section.data_out.filter(|_| config.key_rows() > 0) {
        let input = request_input(section, line)?;
        edges = input.edges;
        pins.data_out = Some(input.request);
        pins.has_edges = edges.is_some();
        pins.keyboard = Keyboard::new(&label, profile)
            .inspect_err(|error| log!("{label}: keys are on D-Bus only; /dev/uinput: {error}"))
            .ok();
    }

    let facts = Facts {
        label,
        config,
        backend: "gpio",
        has_keys: pins.data_out.is_some(),
    };
    let reset = match section.reset {
        Some(_) => Reset::Own(0),
        None => Reset::Unwired,
    };
    let engine =
        Engine::new(Bus::new(pins, clock), &facts, reset).map_err(|error| error.to_string())?;
    Ok(engine.start(facts, edges))
}

fn label(section: &GpioSection, config: &ChipConfig) -> Result<String, String> {
    let label = section.label.as_deref().unwrap_or(config.chip().name);
    if label.len() > MAX_LABEL_BYTES || label.contains(char::is_control) {
        return Err(format!(
            "a label has at most {MAX_LABEL_BYTES} bytes, and no control character"
        ));
    }
    Ok(label.into())
}

fn warn_of_risky_defaults(label: &str, config: &ChipConfig) {
    let chip = config.chip();
    for default in config.risky_defaults() {
        let name = default.name();
        log!(
            "{label}: {name} is not given, and {}; write {name} = {} if that is right, or else the panel's value, such as {}",
            default.harm(chip),
            default.value(chip),
            default.value_for_most_glass(chip)
        );
    }
}

fn clock(section: &GpioSection, label: &str, config: &ChipConfig) -> Result<Clock, String> {
    let clock_hz = section.clock_hz.unwrap_or(DEFAULT_CLOCK_HZ);
    if !CLOCK_RANGE_HZ.contains(&clock_hz) {
        return Err(format!("clock-hz is below {}", CLOCK_RANGE_HZ.start()));
    }
    let min_pulse_ns = config.chip().min_pulse_ns;
    let top_hz = Clock::new(u32::MAX, min_pulse_ns).hz();
    if clock_hz > top_hz {
        log!("{label}: clock-hz {clock_hz} is too fast; using {top_hz}");
    }
    Ok(Clock::new(clock_hz, min_pulse_ns))
}

fn request_outputs(section: &GpioSection) -> Result<Request, String> {
    request(section, &section.outputs(), |line| {
        line.as_output(Value::Inactive);
    })
}

struct Input {
    request: Request,
    /// Readable when the line has fallen, if its controller can tell.
    edges: Option<AsyncFd<OwnedFd>>,
}

fn request_input(section: &GpioSection, offset: u32) -> Result<Input, String> {
    let request_with = |edge: Option<EdgeDetection>| {
        request(section, &[offset], |line| {
            line.as_input().with_edge_detection(edge);
        })
    };
    match request_with(Some(EdgeDetection::FallingEdge)) {
        Ok(request) => {
            let edges = wait::readable(&request).map_err(|error| error.to_string())?;
            Ok(Input {
                request,
                edges: Some(edges),
            })
        }
        Err(_) => Ok(Input {
            request: request_with(None)?,
            edges: None,
        }),
    }
}

/// Takes lines, each set up by `configure`.
fn request(
    section: &GpioSection,
    offsets: &[u32],
    configure: impl Fn(&mut Builder),
) -> Result<Request, String> {
    let gpiochip = section.gpiochip.as_deref();
    let mut builder = Request::builder();
    builder.on_chip(gpiochip.unwrap_or(Path::new(DEFAULT_GPIOCHIP)));
    builder.with_consumer("ccb-paneld");
    for &offset in offsets {
        configure(builder.with_line(offset));
        if section.inverted.contains(&offset) {
            builder.as_active_low();
        }
    }
    builder
        .request()
        .map_err(|error| format!("cannot take the GPIO lines: {error}"))
}
