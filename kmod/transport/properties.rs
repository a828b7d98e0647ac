// SPDX-License-Identifier: GPL-2.0-only

//! The properties of a bus that every transport reads.

use crate::compat::kernel_str;
use crate::description::BusDescription;
use crate::node::Node;
use crate::protocol::bus::{Clock, CLOCK_RANGE_HZ, DEFAULT_CLOCK_HZ};
use crate::wrappers::gpio::{Desc, Direction};
use core::ffi::CStr;
use kernel::prelude::*;

/// gpiolib hands a line that the boot tree names twice to both users, and lets them vote on its
/// level. That suits a reset, but garbles a bus.
pub(super) fn own_line(bus: &Node<'_>, name: &CStr, direction: Direction) -> Result<Option<Desc>> {
    match bus.gpio(name, direction)? {
        Some(line) if line.is_shared() => Err(bus.fail(
            EBUSY,
            fmt!(
                "{}-gpios: the tree names this line elsewhere too",
                kernel_str(name)
            ),
        )),
        line => Ok(line),
    }
}

/// The clock that the property `name` asks for, or the fastest that the chips take.
pub(super) fn clock(bus: &BusDescription<'_>, name: &CStr) -> Result<Clock> {
    let wanted_hz = bus.node.number_in(name, CLOCK_RANGE_HZ)?;
    let wanted_hz = wanted_hz.unwrap_or(DEFAULT_CLOCK_HZ);
    let top_hz = Clock::new(u32::MAX, bus.min_pulse_ns()).hz();
    if wanted_hz > top_hz {
        dev_warn!(
            bus.node.dev,
            "{}: {wanted_hz} Hz is too fast; using {top_hz} Hz\n",
            kernel_str(name)
        );
    }
    Ok(Clock::new(wanted_hz, bus.min_pulse_ns()))
}
