// SPDX-License-Identifier: GPL-2.0-only

//! Icons as LED class devices.

use crate::controller::Handle;
use crate::wrappers::led::Light;

pub(crate) struct Icon {
    pub(crate) display: Handle,
    pub(crate) index: usize,
}

impl Light for Icon {
    fn set(&self, on: bool) {
        // The LED core would log each failure of a blinking LED. The change is kept and sent later.
        let _ = self
            .display
            .drive(|display, wire| display.set_led(wire, self.index, on));
    }
}
