// SPDX-License-Identifier: GPL-2.0-only

//! Suspend, resume and shutdown of one display.

use crate::controller::Handle;
use crate::protocol::panel::KeysInSleep;
use crate::wrappers::class::Power;
use kernel::prelude::*;

impl Power for Handle {
    fn suspend(&self) -> Result {
        self.drive_with_keypad(|display, keypad, wire| {
            let Some(keypad) = keypad else {
                return display.panel.suspend(wire, KeysInSleep::Off);
            };
            let keys = keypad.suspend(wire);
            let suspended = display.panel.suspend(wire, keys);
            if suspended.is_err() {
                // The PM core does not resume a device whose suspend failed.
                keypad.resume();
            }
            suspended
        })
    }

    fn resume(&self) -> Result {
        self.drive_with_keypad(|display, keypad, wire| {
            if let Some(keypad) = keypad {
                keypad.resume();
            }
            display.panel.resume(wire)
        })
    }

    fn shutdown(&self) {
        // There is nobody left to tell of a failure.
        let _ = self.drive_with_keypad(|display, keypad, wire| {
            if let Some(keypad) = keypad {
                keypad.stop();
            }
            display.panel.power_down(wire)
        });
    }
}
