// SPDX-License-Identifier: GPL-2.0-only

//! The keys as an input device. A key's scan code is its KD number.

use crate::description::{Keymap, SCAN_CODES};
use crate::files::File;
use crate::monitor::Monitor;
use crate::protocol::{
    keys::{self, Rejects, Scanner},
    list::Mask,
    panel::KeysInSleep,
    time::Deadline,
    transport::Transport,
};
use crate::ratelimit::RateLimit;
use crate::wrappers::{class::Notifier, input::InputDevice, irq::Irq, time::now};
use kernel::{device::Device, prelude::*, sync::aref::ARef};

/// How we learn that DO has fallen.
pub(crate) enum Watch {
    Interrupt(Irq),
    Poll { period_ms: u32 },
}

#[derive(Clone, Copy, PartialEq)]
enum Mode {
    Running,
    /// The bus is not to be used.
    Stopped,
    /// As `Stopped`, but a key ends the system's sleep.
    WakesSystem,
}

/// What sysfs shows of the keys.
#[derive(Clone, Copy, Default)]
pub(crate) struct KeyStatus {
    pub(crate) faulty: bool,
    pub(crate) sleep_ack: bool,
    pub(crate) rejects: Rejects,
}

pub(crate) struct Keypad {
    /// The display whose chip scans the keys.
    pub(crate) display: usize,
    dev: ARef<Device>,
    notifier: Notifier,
    scanner: Scanner,
    watch: Watch,
    mode: Mode,
    /// Whether the input device has a user, and is not inhibited.
    is_open: bool,
    /// Not while the faceplate is off, or writes keep failing.
    is_reachable: bool,
    /// When to look at DO without being asked to.
    next_look: Deadline,
    input: InputDevice<SCAN_CODES>,
    reported: Mask,
    /// The code that each held key went down with. The keymap may have changed since.
    down: Keymap,
    fault_limit: RateLimit<1, 60>,
    fault_logged: bool,
    reject_limit: RateLimit<1, 60>,
}

impl Keypad {
    pub(crate) fn new(
        display: usize,
        dev: &Device,
        notifier: Notifier,
        scan: keys::Config,
        input: InputDevice<SCAN_CODES>,
        watch: Watch,
    ) -> Self {
        Self {
            display,
            dev: dev.into(),
            notifier,
            scanner: Scanner::new(scan),
            watch,
            mode: Mode::Running,
            is_open: false,
            is_reachable: true,
            // DO may have fallen already.
            next_look: Deadline::NOW,
            input,
            reported: Mask::NONE,
            down: Default::default(),
            fault_limit: Default::default(),
            fault_logged: false,
            reject_limit: Default::default(),
        }
    }

    pub(crate) fn status(&self) -> KeyStatus {
        KeyStatus {
            faulty: self.scanner.is_faulty(),
            sleep_ack: self.scanner.sleep_ack(),
            rejects: self.scanner.rejects(),
        }
    }

    pub(crate) fn is_wire_failing(&self) -> bool {
        self.scanner.is_wire_failing()
    }

    pub(crate) fn set_open(&mut self, is_open: bool) {
        if is_open != self.is_open {
            self.restart();
            self.is_open = is_open;
        }
    }

    pub(crate) fn set_reachable(&mut self, is_reachable: bool) {
        if is_reachable != self.is_reachable {
            self.restart();
            self.is_reachable = is_reachable;
        }
    }

    /// Releases the keys. One that is still down asks again.
    fn restart(&mut self) {
        self.scanner.restart();
        self.report();
        self.next_look = Deadline::NOW;
    }

    /// With no user, DO is not polled. One with an interrupt is still served, so sysfs stays true.
    pub(crate) fn is_scanning(&self) -> bool {
        let is_polled = matches!(self.watch, Watch::Poll { .. });
        self.mode == Mode::Running && self.is_reachable && (self.is_open || !is_polled)
    }

    fn has_interrupt(&self) -> bool {
        let has_fired = matches!(&self.watch, Watch::Interrupt(irq) if irq.has_fired());
        has_fired && self.is_scanning() && !self.scanner.is_faulty()
    }

    /// Whether DO has fallen with no key held.
    pub(crate) fn has_new_press(&self) -> bool {
        self.scanner.is_idle() && self.has_interrupt()
    }

    fn next_timed_look(&self) -> Deadline {
        self.next_look.min(self.scanner.deadline())
    }

    /// When [`Self::service`] has something to do.
    pub(crate) fn deadline(&self) -> Deadline {
        if self.has_interrupt() {
            Deadline::NOW
        } else if self.is_scanning() {
            self.next_timed_look()
        } else {
            Deadline::Never
        }
    }

    /// Reads and reports the keys if DO has fallen or a deadline has come.
    pub(crate) fn service(&mut self, wire: &mut Monitor, asleep: bool) {
        if !self.is_scanning() {
            return;
        }
        let before = self.status();
        // A faulty line's interrupt is left off.
        let interrupted = !before.faulty && self.take_interrupt();
        if !interrupted && !self.next_timed_look().is_due(now()) {
            return;
        }
        self.scanner.service(wire, asleep);
        self.report();
        self.plan_next_look(before);
        self.announce_changes(before);
    }

    /// Tells whether the interrupt has fired. It is armed again before the look at DO, so that no
    /// edge falls between the two.
    fn take_interrupt(&mut self) -> bool {
        let Watch::Interrupt(irq) = &mut self.watch else {
            return false;
        };
        let fired = irq.has_fired();
        if fired {
            irq.arm();
            self.scanner.count_interrupt(now());
        }
        fired
    }

    fn plan_next_look(&mut self, before: KeyStatus) {
        self.next_look = if self.scanner.is_faulty() || self.scanner.is_wire_failing() {
            // The scanner has its own pace for those.
            Deadline::Never
        } else if let Watch::Poll { period_ms } = self.watch {
            Deadline::after_period(now(), period_ms)
        } else if before.faulty {
            // That look arms the interrupt again.
            Deadline::NOW
        } else {
            Deadline::Never
        };
    }

    fn announce_changes(&mut self, before: KeyStatus) {
        let after = self.status();
        if after.sleep_ack != before.sleep_ack {
            self.notifier.notify(File::SleepAck.name());
        }
        if after.faulty != before.faulty {
            self.notifier.notify(File::KeyFault.name());
            self.log_fault(after.faulty);
        }
        if after.rejects.cause != before.rejects.cause {
            self.notifier.notify(File::KeyRejectCause.name());
        }
        if after.rejects.count != before.rejects.count {
            self.notifier.notify(File::KeyRejects.name());
            if self.reject_limit.allows() {
                let cause = after.rejects.cause_name();
                dev_warn!(self.dev, "a key read was rejected: {cause}\n");
            }
        }
    }

    fn log_fault(&mut self, faulty: bool) {
        if faulty && self.fault_limit.allows() {
            self.fault_logged = true;
            dev_warn!(
                self.dev,
                "DO is stuck low or floating; keys are off until it recovers\n"
            );
        } else if !faulty && self.fault_logged {
            self.fault_logged = false;
            dev_info!(self.dev, "DO has recovered\n");
        }
    }

    /// Reports what has changed, releases first.
    fn report(&mut self) {
        let held = match self.is_open {
            true => self.scanner.held(),
            false => Mask::NONE,
        };
        if held == self.reported {
            return;
        }
        for kd in self.reported.without(held).iter() {
            let code = self.replace_down_code(kd, 0);
            self.report_key(kd, code);
        }
        for kd in held.without(self.reported).iter() {
            let code = self.input.code(kd);
            self.replace_down_code(kd, code);
            self.report_key(kd, code);
        }
        self.input.sync();
        self.reported = held;
    }

    fn replace_down_code(&mut self, kd: u16, code: u16) -> u16 {
        let slot = self.down.get_mut(usize::from(kd));
        slot.map_or(0, |slot| core::mem::replace(slot, code))
    }

    /// Two keys may share a code, which is down while either is.
    fn report_key(&self, kd: u16, code: u16) {
        self.input.report_scan(kd);
        if code != 0 {
            self.input.report_key(code, self.down.contains(&code));
        }
    }

    /// Stops using the bus, and releases the keys.
    pub(crate) fn stop(&mut self) {
        self.mode = Mode::Stopped;
        self.restart();
    }

    /// Stops, and has a key end the system's sleep if it may and can.
    pub(crate) fn suspend(&mut self, wire: &mut Monitor) -> KeysInSleep {
        self.stop();
        let Watch::Interrupt(irq) = &mut self.watch else {
            return KeysInSleep::Off;
        };
        if self.scanner.is_faulty() || !self.is_reachable || !irq.may_wake_system() {
            return KeysInSleep::Off;
        }
        if let Err(error) = irq.enable_wake() {
            dev_warn!(
                self.dev,
                "wakeup-source: DO's interrupt cannot wake the system: {:?}\n",
                error
            );
            return KeysInSleep::Off;
        }
        irq.arm();
        // A request that is already there holds DO low, so no later key would make an edge.
        if wire.settle().and_then(|()| wire.data_out()) == Ok(false) {
            irq.wake_system();
        }
        self.mode = Mode::WakesSystem;
        KeysInSleep::Wake
    }

    /// A key that ended the sleep is reported. One that was tapped during it to no effect is not.
    pub(crate) fn resume(&mut self) {
        if self.mode == Mode::WakesSystem {
            self.scanner.keep_waiting_request();
        }
        if let Watch::Interrupt(irq) = &mut self.watch {
            irq.disable_wake();
        }
        self.mode = Mode::Running;
        self.next_look = Deadline::NOW;
    }
}
