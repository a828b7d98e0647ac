// SPDX-License-Identifier: MIT

//! A panel on the GPIO character device, with its keys through uinput, for kernels without Rust.

use super::{
    engine::{Engine, Wire},
    wiring, Facts, Opened,
};
use crate::{config::GpioPanel, watch};
use ccb_profile::Profile;
use ccb_protocol::{
    bus::{Clock, Line, Pins, CLOCK_RANGE_HZ, DEFAULT_CLOCK_HZ},
    keys::{DEFAULT_POLL_MS, FIRST_KEY_CODE, KEYS},
    list::Mask,
};
use evdev::{
    uinput::VirtualDevice, AttributeSet, BusType, EventType, InputEvent, InputId, KeyCode, MiscCode,
};
use gpiocdev::{
    line::{EdgeDetection, Value},
    request::{Builder, Request},
};
use nix::time::{clock_gettime, ClockId};
use std::{
    io,
    path::Path,
    time::{Duration, Instant},
};

/// Longer than this, sleeping is cheaper than spinning.
const SPIN_LIMIT: Duration = Duration::from_micros(100);

/// A request that has waited this long is no longer a press that anybody expects an answer to.
const STALE_AFTER: Duration = Duration::from_secs(1);

/// By which `71-ccb-panel-gpio.rules` knows the input device.
const PRODUCT_ID: u16 = 0x0ccb;

struct GpioWire {
    wiring: GpioPanel,
    outputs: Request,
    data_out: Option<Request>,
    has_edges: bool,
    keyboard: Option<Keyboard>,
    epoch: Instant,
    /// Since when DO has been waiting for us, by [`monotonic`]: its last edge, or else our last poll.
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

impl GpioWire {
    fn offset(&self, line: Line) -> Option<u32> {
        match line {
            Line::Ce => Some(self.wiring.ce),
            Line::Cl => Some(self.wiring.cl),
            Line::Di => Some(self.wiring.di),
            Line::Reset(_) => self.wiring.reset,
        }
    }
}

impl Pins for GpioWire {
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

impl Wire for GpioWire {
    fn take_edges(&mut self) -> bool {
        let Some(line) = self.data_out.as_ref().filter(|_| self.has_edges) else {
            return false;
        };
        let mut last_edge = None;
        // The kernel queues 16. On a noisy line there are always more.
        for _ in 0..16 {
            if !line.has_edge_event().unwrap_or(false) {
                break;
            }
            last_edge = line.read_edge_event().ok().or(last_edge);
        }
        self.waiting_since = last_edge
            .as_ref()
            .map(|edge| Duration::from_nanos(edge.timestamp_ns));
        last_edge.is_some()
    }

    fn was_unwatched(&mut self) -> bool {
        let (now, suspended) = (monotonic(), time_suspended());
        let has_waited = self
            .waiting_since
            .is_some_and(|since| now > since + STALE_AFTER);
        let has_slept = suspended > self.suspended + STALE_AFTER;
        self.waiting_since = (!self.has_edges).then_some(now);
        self.suspended = suspended;
        has_waited || has_slept
    }

    fn look_at_ns(&mut self) -> Option<u64> {
        (!self.has_edges).then(|| self.now_ns() + u64::from(DEFAULT_POLL_MS) * 1_000_000)
    }

    fn report(&mut self, held: Mask) {
        if let Some(Err(error)) = self.keyboard.as_mut().map(|keyboard| keyboard.report(held)) {
            log!("cannot pass keys to uinput: {error}");
            self.keyboard = None;
        }
    }
}

/// An input device like the module's.
struct Keyboard {
    device: VirtualDevice,
    codes: Vec<u16>,
    reported: Mask,
}

impl Keyboard {
    fn new(label: &str, profile: Option<&Profile>) -> io::Result<Self> {
        let code = |kd| {
            let key = profile.and_then(|profile| profile.keys().iter().find(|key| key.kd == kd));
            key.and_then(|key| key.code)
                .unwrap_or(FIRST_KEY_CODE + kd - 1)
        };
        let codes: Vec<u16> = (1..=KEYS).map(code).collect();
        let name = format!("{label} keys");
        let device = VirtualDevice::builder()?
            .name(&name)
            .input_id(InputId::new(BusType::BUS_HOST, 0, PRODUCT_ID, 0))
            .with_keys(
                &codes
                    .iter()
                    .copied()
                    .map(KeyCode)
                    .collect::<AttributeSet<_>>(),
            )?
            .with_msc(&AttributeSet::from_iter([MiscCode::MSC_SCAN]))?
            .build()?;
        Ok(Self {
            device,
            codes,
            reported: Mask(0),
        })
    }

    fn report(&mut self, held: Mask) -> io::Result<()> {
        let changed = Mask(std::mem::replace(&mut self.reported, held).0 ^ held.0);
        let code = |kd: u16| self.codes[usize::from(kd - 1)];
        let events = changed.iter().flat_map(|kd| {
            let down = held.iter().any(|other| code(other) == code(kd));
            [
                InputEvent::new(EventType::MISC.0, MiscCode::MSC_SCAN.0, kd.into()),
                InputEvent::new(EventType::KEY.0, code(kd), down.into()),
            ]
        });
        match &events.collect::<Vec<_>>()[..] {
            [] => Ok(()),
            events => self.device.emit(events),
        }
    }
}

fn builder(panel: &GpioPanel, lines: &[u32], direct: impl Fn(&mut Builder)) -> Builder {
    let mut builder = Request::builder();
    builder.on_chip(
        panel
            .gpiochip
            .as_deref()
            .unwrap_or(Path::new("/dev/gpiochip0")),
    );
    builder.with_consumer("ccb-paneld");
    for &line in lines {
        direct(builder.with_line(line));
        if panel.inverted.contains(&line) {
            builder.as_active_low();
        }
    }
    builder
}

pub fn open(panel: &GpioPanel, profile: Option<&Profile>) -> Result<Opened, String> {
    let config = wiring::of(panel, profile)?;
    let label = panel
        .label
        .clone()
        .unwrap_or_else(|| config.chip().name.into());
    if label.len() > 64 || label.contains(char::is_control) {
        return Err("a label has at most 64 bytes, and no control character".into());
    }
    for default in config.risky_defaults() {
        let (name, chip) = (default.name(), config.chip());
        log!(
            "{label}: {name} is not given, and {}; write {name} = {} if that is right, or else the panel's value, such as {}",
            default.harm(chip),
            default.value(chip),
            default.value_for_most_glass(chip)
        );
    }
    let outputs: Vec<_> = [panel.ce, panel.cl, panel.di]
        .into_iter()
        .chain(panel.reset)
        .collect();
    let mut lines: Vec<_> = outputs.iter().copied().chain(panel.data_out).collect();
    lines.sort_unstable();
    if let Some(pair) = lines.windows(2).find(|pair| pair[0] == pair[1]) {
        return Err(format!("line {} is used twice", pair[0]));
    }
    let clock_hz = panel.clock_hz.unwrap_or(DEFAULT_CLOCK_HZ);
    let top_hz = Clock::new(u32::MAX, config.chip().min_pulse_ns).hz();
    if !CLOCK_RANGE_HZ.contains(&clock_hz) {
        return Err(format!("clock-hz is below {}", CLOCK_RANGE_HZ.start()));
    } else if clock_hz > top_hz {
        log!("{label}: clock-hz {clock_hz} is too fast; using {top_hz}");
    }

    let cannot = |error| format!("cannot take the GPIO lines: {error}");
    let outputs = builder(panel, &outputs, |line| _ = line.as_output(Value::Inactive)).request();
    let outputs = outputs.map_err(cannot)?;
    let (mut data_out, mut edges, mut keyboard) = (None, None, None);
    if let Some(line) = panel.data_out.filter(|_| config.key_rows() > 0) {
        let input = |edge| {
            builder(panel, &[line], |line| {
                _ = line.as_input().with_edge_detection(edge)
            })
        };
        data_out = Some(match input(Some(EdgeDetection::FallingEdge)).request() {
            Ok(request) => {
                edges = Some(watch::readable(&request).map_err(|error| error.to_string())?);
                request
            }
            Err(_) => input(None).request().map_err(cannot)?,
        });
        keyboard = Keyboard::new(&label, profile)
            .inspect_err(|error| log!("{label}: keys are on D-Bus only; /dev/uinput: {error}"))
            .ok();
    }

    let facts = Facts {
        label,
        config,
        backend: "gpio",
        has_keys: data_out.is_some(),
    };
    let (wiring, has_edges, epoch) = (panel.clone(), edges.is_some(), Instant::now());
    let wire = GpioWire {
        wiring,
        outputs,
        data_out,
        has_edges,
        keyboard,
        epoch,
        waiting_since: None,
        suspended: time_suspended(),
    };
    let engine = Engine::new(wire, &facts, clock_hz, panel.reset.is_some());
    Ok(engine
        .map_err(|error| error.to_string())?
        .start(facts, edges))
}
