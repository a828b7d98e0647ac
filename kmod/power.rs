// SPDX-License-Identifier: GPL-2.0-only

//! Suspend, resume and shutdown of one display.

use crate::controller::Handle;
use crate::display::Display;
use crate::keypad::Keypad;
use crate::monitor::Monitor;
use crate::protocol::panel::KeysInSleep;
use crate::wrappers::class::Power;

impl Handle {
    /// Runs `job` on the display and its keypad. It gets a try at the wire, however that has failed.
    fn change_power(&self, job: impl FnOnce(&mut Display, Option<&mut Keypad>, &mut Monitor)) {
        self.controller.between_key_reads(|bus| {
            bus.monitor.backoff.end_pause();
            let keypad = bus.keypad.as_deref_mut();
            let keypad = keypad.filter(|keypad| keypad.display == self.index);
            if let Some(display) = bus.displays.get_mut(self.index) {
                job(display, keypad, &mut bus.monitor);
            }
        });
    }
}

/// A failure of the wire is logged by the bus.
impl Power for Handle {
    fn suspend(&self) {
        self.change_power(|display, keypad, wire| {
            let keys = keypad.map_or(KeysInSleep::Off, |keypad| keypad.suspend(wire));
            let _ = display.panel.suspend(wire, keys);
        });
    }

    fn resume(&self) {
        // The faceplate may have come or gone with its interrupt off.
        self.controller
            .between_key_reads(|bus| bus.watch_faceplates(|_| true));
        self.change_power(|display, keypad, wire| {
            if let Some(keypad) = keypad {
                keypad.resume();
            }
            display.resume(wire);
        });
    }

    fn shutdown(&self) {
        self.change_power(|display, keypad, wire| {
            if let Some(keypad) = keypad {
                keypad.stop();
            }
            let _ = display.panel.power_down(wire);
        });
    }
}
