// SPDX-License-Identifier: GPL-2.0-only

//! A bus that is bit-banged on GPIO lines.

use super::properties::{clock, own_line};
use super::{reset_lines::ResetLines, DataOut, Wire};
use crate::compat::kernel_str;
use crate::description::BusDescription;
use crate::node::Node;
use crate::protocol::{
    bus::{drive, Bus, Line, Pins},
    panel::Reset,
};
use crate::wrappers::{
    gpio::{Desc, Direction},
    input::BusType,
    time,
};
use core::ffi::CStr;
use kernel::prelude::*;

struct Output {
    desc: Desc,
    /// Whether a write can return before the pin has moved.
    may_be_late: bool,
}

impl Output {
    #[inline]
    fn read_back(&self) {
        if self.may_be_late {
            self.desc.read_back();
        }
    }
}

struct GpioPins {
    ce: Output,
    cl: Output,
    di: Output,
    /// gpiolib's call for several lines pays only where each write is slow.
    sets_together: bool,
    data_out: Option<Desc>,
    resets: ResetLines,
}

/// See [`super::Open`].
pub(crate) fn open(bus: &BusDescription<'_>) -> Result<KBox<dyn Wire>> {
    let clock = clock(bus, c"clock-frequency")?;
    let ce = output(&bus.node, c"ce")?;
    let cl = output(&bus.node, c"cl")?;
    let di = output(&bus.node, c"di")?;
    let pins = GpioPins {
        sets_together: cl.desc.can_sleep() && di.desc.can_sleep(),
        ce,
        cl,
        di,
        data_out: own_line(&bus.node, c"do", Direction::Input)?,
        resets: ResetLines::take(bus)?,
    };
    Ok(KBox::new(Bus::new(pins, clock), GFP_KERNEL)?)
}

fn output(bus: &Node<'_>, name: &CStr) -> Result<Output> {
    let Some(desc) = own_line(bus, name, Direction::Output(false))? else {
        return Err(bus.fail(EINVAL, fmt!("{}-gpios: is required", kernel_str(name))));
    };
    Ok(Output {
        may_be_late: !desc.is_on_an_expander(),
        desc,
    })
}

impl Pins for GpioPins {
    type Error = Error;

    #[inline]
    fn set(&mut self, line: Line, level: bool) -> Result {
        match line {
            Line::Ce => self.ce.desc.set(level),
            Line::Cl => self.cl.desc.set(level),
            Line::Di => self.di.desc.set(level),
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

    #[inline(always)]
    fn lower_clock_and_set_data(&mut self, di: bool) -> Result {
        if !self.sets_together {
            drive(self, Line::Cl, false)?;
            return drive(self, Line::Di, di);
        }
        Desc::set_both([&self.cl.desc, &self.di.desc], [false, di])?;
        self.cl.read_back();
        self.di.read_back();
        Ok(())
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

    fn bus_type(&self) -> BusType {
        BusType::Host
    }
}
