// SPDX-License-Identifier: GPL-2.0-only

//! The chip's output ports as a GPIO controller. Line 0 is P1.

use crate::controller::Handle;
use crate::display::Display;
use crate::protocol::setting::Setting;
use crate::wrappers::gpio_chip::Lines;
use kernel::prelude::*;

pub(crate) struct Ports(pub(crate) Handle);

fn port_of(line: u32) -> u16 {
    line as u16 + 1
}

impl Lines for Ports {
    fn is_input(&self, _line: u32) -> bool {
        false
    }

    fn get(&self, line: u32) -> Result<bool> {
        Ok(self.0.inspect(Display::ports)?.contains(port_of(line)))
    }

    fn set(&self, line: u32, level: bool) -> Result {
        self.0.drive(|display, wire| {
            let mut high = display.ports();
            high.set(port_of(line), level);
            display.set(wire, Setting::Ports, high.0 as u16)
        })
    }

    fn set_requested(&self, line: u32, requested: bool) {
        self.0.controller.locked(|bus| {
            if let Some(display) = bus.displays.get_mut(self.0.index) {
                display.claimed_ports.set(port_of(line), requested);
            }
        });
    }
}
