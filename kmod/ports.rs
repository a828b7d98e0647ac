// SPDX-License-Identifier: GPL-2.0-only

//! The chip's output ports as a GPIO controller. Line 0 is P1.

use crate::controller::Handle;
use crate::protocol::{list::Mask, setting::Setting};
use crate::wrappers::gpio_chip::Lines;
use kernel::prelude::*;

pub(crate) struct Ports(pub(crate) Handle);

fn with_line(mask: u32, line: u32, level: bool) -> u32 {
    let bit = Mask::only(line as u16 + 1).0;
    if level {
        mask | bit
    } else {
        mask & !bit
    }
}

impl Lines for Ports {
    fn is_input(&self, _line: u32) -> bool {
        false
    }

    fn get(&self, line: u32) -> Result<bool> {
        let levels = self
            .0
            .with(|display, _| Ok(display.setting(Setting::Ports)))?;
        Ok(Mask(levels.into()).contains(line as u16 + 1))
    }

    fn set(&self, line: u32, level: bool) -> Result {
        self.0.with(|display, bus| {
            let levels = with_line(display.setting(Setting::Ports).into(), line, level);
            display.set(bus, Setting::Ports, levels as u16)
        })
    }

    fn set_requested(&self, line: u32, requested: bool) {
        // This fails only for a display that does not exist.
        let _ = self.0.with(|display, _| {
            display.claimed_ports.0 = with_line(display.claimed_ports.0, line, requested);
            Ok(())
        });
    }
}
