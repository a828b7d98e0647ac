// SPDX-License-Identifier: GPL-2.0-only

//! The keys as an input device. A key's scan code is its KD number.

use crate::controller::GpioBus;
use crate::protocol::{
    bus::Pins,
    keys::{self, Scanner, KEYS},
    list::Mask,
};
use crate::ratelimit::RateLimit;
use crate::wrappers::{
    input::Keyboard,
    irq::OneShot,
    time::{after_ms, earliest, is_due, now_ns},
};
use kernel::{device::Device, prelude::*};

const SCAN_CODES: usize = KEYS as usize + 1;

/// A key code for each scan code.
pub(crate) type Keymap = [u16; SCAN_CODES];

/// What the device tree says of the keys.
pub(crate) struct KeypadDescription {
    pub(crate) scan: keys::Config,
    pub(crate) keymap: Keymap,
    pub(crate) autorepeat: bool,
    pub(crate) wakeup_source: bool,
}

/// How we learn that DO has fallen.
pub(crate) enum Watch {
    Interrupt(OneShot),
    Poll { period_ms: u32 },
}

pub(crate) struct Keypad {
    /// The display whose chip scans the keys.
    pub(crate) display: usize,
    pub(crate) scanner: Scanner,
    watch: Watch,
    keyboard: Keyboard<SCAN_CODES>,
    /// When to look at DO without being asked to.
    look_at_ns: Option<u64>,
    reported: Mask,
    /// The code that each held key went down with. The keymap may have changed since.
    down: Keymap,
    suspended: bool,
    fault_limit: RateLimit<1, 60>,
    fault_logged: bool,
}

impl Keypad {
    pub(crate) fn new(
        display: usize,
        scan: keys::Config,
        keyboard: Keyboard<SCAN_CODES>,
        watch: Watch,
    ) -> Self {
        Self {
            display,
            scanner: Scanner::new(scan),
            watch,
            keyboard,
            // DO may have fallen already.
            look_at_ns: Some(0),
            reported: Mask(0),
            down: Default::default(),
            suspended: false,
            fault_limit: Default::default(),
            fault_logged: false,
        }
    }

    /// When [`Self::service`] is due even without an interrupt.
    pub(crate) fn deadline_ns(&self) -> Option<u64> {
        earliest([self.look_at_ns, self.scanner.deadline_ns()]).filter(|_| !self.suspended)
    }

    /// Reads and reports the keys if DO has fallen or a deadline has come.
    pub(crate) fn service(&mut self, dev: &Device, bus: &mut GpioBus, asleep: bool) {
        let was_faulty = self.scanner.is_faulty();
        match &mut self.watch {
            _ if self.suspended => return,
            // Arming comes before the look at DO, so that no edge falls between the two.
            Watch::Interrupt(irq) if irq.has_fired() && !was_faulty => {
                self.scanner.note_interrupt(now_ns());
                irq.arm();
            }
            _ => {
                if !is_due(self.deadline_ns()) {
                    return;
                }
            }
        }
        self.scanner.service(bus, asleep);
        self.report();

        let faulty = self.scanner.is_faulty();
        self.look_at_ns = match self.watch {
            _ if faulty => None,
            Watch::Poll { period_ms } => after_ms(period_ms),
            // The interrupt was left off, and the next call arms it.
            Watch::Interrupt(_) => was_faulty.then_some(0),
        };
        if faulty && !was_faulty && self.fault_limit.allows() {
            self.fault_logged = true;
            dev_warn!(
                dev,
                "DO is stuck low or floating; keys are off until it recovers\n"
            );
        } else if !faulty && core::mem::take(&mut self.fault_logged) {
            dev_info!(dev, "DO has recovered\n");
        }
    }

    fn report(&mut self) {
        let (old, new) = (self.reported.0, self.scanner.held().0);
        if old == new {
            return;
        }
        for kd in Iterator::chain(Mask(old & !new).iter(), Mask(new & !old).iter()) {
            let pressed = Mask(new).contains(kd);
            let Some(slot) = self.down.get_mut(usize::from(kd)) else {
                continue;
            };
            let code = if pressed {
                self.keyboard.code(kd)
            } else {
                *slot
            };
            *slot = if pressed { code } else { 0 };
            self.keyboard.report_scan(kd);
            // Two keys may share a code, which is down while either is.
            if code != 0 {
                self.keyboard.report_key(code, self.down.contains(&code));
            }
        }
        self.keyboard.sync();
        self.reported = Mask(new);
    }

    /// Stops using the bus. With `wake`, a key ends the system's sleep where that is allowed.
    pub(crate) fn suspend(&mut self, bus: &mut GpioBus, wake: bool) -> Result {
        if let Watch::Interrupt(irq) = &mut self.watch {
            irq.set_wake(wake && !self.scanner.is_faulty())?;
            irq.arm();
            // A request that is already there holds DO low, so no later key would make an edge.
            if bus.pins.data_out() == Ok(false) {
                irq.wake_system();
            }
        }
        self.suspended = true;
        self.scanner.restart();
        self.report();
        Ok(())
    }

    pub(crate) fn resume(&mut self) -> Result {
        self.suspended = false;
        self.look_at_ns = Some(0);
        match &mut self.watch {
            Watch::Interrupt(irq) => irq.set_wake(false),
            Watch::Poll { .. } => Ok(()),
        }
    }
}
