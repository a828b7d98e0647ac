// SPDX-License-Identifier: GPL-2.0-only

//! The bus's GPIO lines.

use crate::node::Node;
use crate::protocol::bus::{Line, Pins, MAX_CHIPS};
use crate::wrappers::{
    gpio::{Desc, Direction, SleepOrder},
    time,
};
use kernel::{prelude::*, str::CString};

pub(crate) struct GpioPins {
    ce: Desc,
    cl: Desc,
    di: Desc,
    pub(crate) data_out: Option<Desc>,
    resets: [Option<(SleepOrder, Desc)>; MAX_CHIPS],
}

fn request(node: &Node<'_>, name: &CStr, direction: Direction) -> Result<Option<Desc>> {
    let label = CString::try_from_fmt(fmt!("ccb-{name}"))?;
    let property = CString::try_from_fmt(fmt!("{name}-gpios"))?;
    match Desc::get(&node.fw, name, direction, &label) {
        Ok(None) if node.has(&property) => Err(node.refuse(&property, fmt!("names no line"))),
        Err(error) => Err(node.fail(error, fmt!("{name}-gpios: cannot get the line"))),
        desc => desc,
    }
}

impl GpioPins {
    /// Takes the bus's lines, low.
    pub(crate) fn new(bus: &Node<'_>) -> Result<Self> {
        let output = |name: &CStr| {
            request(bus, name, Direction::Output(false))?
                .ok_or_else(|| bus.fail(EINVAL, fmt!("{name}-gpios: is required")))
        };
        Ok(Self {
            ce: output(c"ce")?,
            cl: output(c"cl")?,
            di: output(c"di")?,
            data_out: request(bus, c"do", Direction::Input)?,
            resets: Default::default(),
        })
    }

    /// Takes and asserts the reset line of display `index`, if it has one.
    pub(crate) fn add_reset(&mut self, index: usize, display: &Node<'_>) -> Result<Option<Line>> {
        let slot = self.resets.get_mut(index).ok_or(EINVAL)?;
        let line = request(display, c"reset", Direction::Output(true))?;
        // The driver core orders only the lines of the bus's own node.
        *slot = line.map(|line| (SleepOrder::new(display.dev, &line), line));
        Ok(slot.as_ref().map(|_| Line::Reset(index)))
    }
}

impl Pins for GpioPins {
    type Error = Error;

    #[inline]
    fn set(&mut self, line: Line, level: bool) -> Result {
        match line {
            Line::Ce => &self.ce,
            Line::Cl => &self.cl,
            Line::Di => &self.di,
            Line::Reset(index) => {
                &self
                    .resets
                    .get(index)
                    .and_then(Option::as_ref)
                    .ok_or(ENODEV)?
                    .1
            }
        }
        .set(level)
    }

    fn data_out(&mut self) -> Result<bool> {
        self.data_out.as_ref().ok_or(ENODEV)?.level()
    }

    #[inline]
    fn delay_ns(&mut self, ns: u32) {
        time::delay_ns(ns);
    }

    fn now_ns(&mut self) -> u64 {
        time::now_ns()
    }
}
