// SPDX-License-Identifier: GPL-2.0-only

//! An SPI controller on the wire's CL, DI and DO. Its chip selects are GPIO lines.

use crate::node::Node;
use crate::spi_wrapper::{Controller, Description, Shifter};
use crate::wire::{WireLines, CL, DI, DO};
use crate::wrappers::{gpio_chip::Lines, time::delay_ns};
use kernel::prelude::*;

/// Adds the controller that `node` describes.
pub(crate) fn register(node: &Node<'_>, lines: WireLines) -> Result<Controller<WireLines>> {
    let bus_number = node.number_in(c"sim,spi-bus", 0..=i16::MAX as u32)?;
    let description = Description {
        parent: node.dev,
        node: &node.fw,
        bus_number: bus_number.unwrap_or(0) as i16,
        min_hz: node.number(c"sim,min-hz")?.unwrap_or(0),
        runs_own_messages: node.flag(c"sim,own-messages")?,
        needs_chip_select: node.flag(c"sim,needs-chip-select")?,
        ignores_speed: node.flag(c"sim,ignores-speed")?,
        mosi_idles_high: node.flag(c"sim,mosi-idles-high")?,
        has_short_messages: node.flag(c"sim,short-messages")?,
    };
    Controller::register(description, lines)
}

impl Shifter for WireLines {
    fn shift(&self, byte: u8, listens: bool, hz: u32) -> Result<u8> {
        let half_period_ns = 500_000_000u32.div_ceil(hz.max(1));
        let mut received = 0;
        for bit in (0..u8::BITS).rev() {
            self.set(DI, (byte >> bit) & 1 != 0)?;
            delay_ns(half_period_ns);
            received |= u8::from(listens && self.get(DO)?) << bit;
            self.set(CL, true)?;
            delay_ns(half_period_ns);
            self.set(CL, false)?;
        }
        Ok(received)
    }

    fn idle(&self, level: bool) -> Result {
        self.set(DI, level)
    }
}
