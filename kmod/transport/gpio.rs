// SPDX-License-Identifier: GPL-2.0-only

//! A bus that is bit-banged on GPIO lines.

use super::{reset_lines::ResetLines, Wire};
use crate::description::BusDescription;
use crate::node::Node;
use crate::protocol::{
    bus::{Bus, Clock, Line, Pins, CLOCK_RANGE_HZ, DEFAULT_CLOCK_HZ},
    panel::Reset,
};
use crate::wrappers::{
    gpio::{Desc, Direction},
    time,
};
use kernel::prelude::*;

struct GpioPins {
    ce: Desc,
    cl: Desc,
    di: Desc,
    data_out: Option<Desc>,
    resets: ResetLines,
}

/// See [`super::Open`].
pub(crate) fn open(bus: &BusDescription<'_>) -> Result<KBox<dyn Wire>> {
    let clock = clock(bus)?;
    let pins = GpioPins {
        ce: output(&bus.node, c"ce")?,
        cl: output(&bus.node, c"cl")?,
        di: output(&bus.node, c"di")?,
        data_out: own_line(&bus.node, c"do", Direction::Input)?,
        resets: ResetLines::take(bus)?,
    };
    Ok(KBox::new(Bus::new(pins, clock), GFP_KERNEL)?)
}

/// gpiolib hands a line that the boot tree names twice to both users, and lets them vote on its
/// level. That suits a reset, but garbles a bus.
fn own_line(bus: &Node<'_>, name: &CStr, direction: Direction) -> Result<Option<Desc>> {
    match bus.gpio(name, direction)? {
        Some(line) if line.is_shared() => Err(bus.fail(
            EBUSY,
            fmt!("{name}-gpios: the tree names this line elsewhere too"),
        )),
        line => Ok(line),
    }
}

fn output(bus: &Node<'_>, name: &CStr) -> Result<Desc> {
    let line = own_line(bus, name, Direction::Output(false))?;
    line.ok_or_else(|| bus.fail(EINVAL, fmt!("{name}-gpios: is required")))
}

fn clock(bus: &BusDescription<'_>) -> Result<Clock> {
    let wanted_hz = bus.node.number_in(c"clock-frequency", CLOCK_RANGE_HZ)?;
    let wanted_hz = wanted_hz.unwrap_or(DEFAULT_CLOCK_HZ);
    let top_hz = Clock::new(u32::MAX, bus.min_pulse_ns()).hz();
    if wanted_hz > top_hz {
        dev_warn!(
            bus.node.dev,
            "clock-frequency: {wanted_hz} Hz is too fast; using {top_hz} Hz\n"
        );
    }
    Ok(Clock::new(wanted_hz, bus.min_pulse_ns()))
}

impl Pins for GpioPins {
    type Error = Error;

    #[inline]
    fn set(&mut self, line: Line, level: bool) -> Result {
        match line {
            Line::Ce => self.ce.set(level),
            Line::Cl => self.cl.set(level),
            Line::Di => self.di.set(level),
            Line::Reset(display) => self.resets.set(display, level),
        }
    }

    #[inline]
    fn read_back(&mut self, line: Line) {
        match line {
            Line::Ce => self.ce.read_back(),
            Line::Cl => self.cl.read_back(),
            Line::Di => self.di.read_back(),
            Line::Reset(display) => self.resets.read_back(display),
        }
    }

    fn data_out(&mut self) -> Result<bool> {
        self.data_out.as_ref().ok_or(ENODEV)?.level()
    }

    #[inline]
    fn delay_ns(&mut self, ns: u32) {
        time::delay_ns(ns);
    }

    fn now_ns(&mut self) -> u64 {
        time::now().as_nanos()
    }
}

impl Wire for Bus<GpioPins> {
    fn request_line(&self) -> Option<&Desc> {
        self.pins.data_out.as_ref()
    }

    fn reset_of(&self, display: usize) -> Reset {
        self.pins.resets.wiring_of(display)
    }
}
