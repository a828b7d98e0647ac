// SPDX-License-Identifier: GPL-2.0-only

//! A bus that is bit-banged on GPIO lines.

use super::properties::{clock, own_line};
use super::{reset_lines::ResetLines, DataOut, Wire};
use crate::compat::kernel_str;
use crate::description::BusDescription;
use crate::node::Node;
use crate::protocol::{
    bus::{Bus, Line, Pins},
    panel::Reset,
};
use crate::wrappers::{
    gpio::{Desc, Direction},
    time,
};
use core::ffi::CStr;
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
    let clock = clock(bus, c"clock-frequency")?;
    let pins = GpioPins {
        ce: output(&bus.node, c"ce")?,
        cl: output(&bus.node, c"cl")?,
        di: output(&bus.node, c"di")?,
        data_out: own_line(&bus.node, c"do", Direction::Input)?,
        resets: ResetLines::take(bus)?,
    };
    Ok(KBox::new(Bus::new(pins, clock), GFP_KERNEL)?)
}

fn output(bus: &Node<'_>, name: &CStr) -> Result<Desc> {
    let line = own_line(bus, name, Direction::Output(false))?;
    line.ok_or_else(|| bus.fail(EINVAL, fmt!("{}-gpios: is required", kernel_str(name))))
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
    fn data_out_wiring(&self) -> DataOut<'_> {
        let line = self.pins.data_out.as_ref();
        line.map_or(DataOut::Unwired, DataOut::Line)
    }

    fn reset_of(&self, display: usize) -> Reset {
        self.pins.resets.wiring_of(display)
    }
}
