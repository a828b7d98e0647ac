// SPDX-License-Identifier: GPL-2.0-only

//! Everything on one bus, and what its parts mean to each other. The caller has the bus's lock.

use crate::detect::Detector;
use crate::display::Display;
use crate::files::File;
use crate::keypad::Keypad;
use crate::monitor::Monitor;
use crate::protocol::{presence::Event, time::Deadline};
use crate::ratelimit::RateLimit;
use crate::wrappers::time::now;
use kernel::{device::Device, prelude::*};

pub(crate) struct Bus {
    pub(crate) monitor: Monitor,
    pub(crate) displays: KVec<Display>,
    /// Every chip with keys answers at one address, so a bus has at most one.
    pub(crate) keypad: Option<KBox<Keypad>>,
    /// The input core may open the keypad before it is here.
    pub(crate) keypad_is_open: bool,
    pub(crate) detectors: KVec<Detector>,
    /// Why the wire is failing, as last announced.
    pub(crate) error: Option<Error>,
    pub(crate) refusal_limit: RateLimit<10, 5>,
    failure_limit: RateLimit<1, 60>,
}

impl Bus {
    pub(crate) fn new(monitor: Monitor, displays: KVec<Display>) -> Self {
        Self {
            monitor,
            displays,
            keypad: None,
            keypad_is_open: false,
            detectors: KVec::new(),
            error: None,
            refusal_limit: Default::default(),
            failure_limit: Default::default(),
        }
    }

    /// The keypad, if it is that of this display.
    pub(crate) fn keypad_of(&self, display: usize) -> Option<&Keypad> {
        let keypad = self.keypad.as_deref();
        keypad.filter(|keypad| keypad.display == display)
    }

    /// When [`Self::read_inputs`] has something to do.
    pub(crate) fn next_input(&self) -> Deadline {
        let keys = self
            .keypad
            .as_deref()
            .map_or(Deadline::Never, Keypad::deadline);
        let detectors = self.detectors.iter().filter(|_| !self.is_suspended());
        keys.min(Deadline::soonest(detectors.map(Detector::deadline)))
    }

    /// When [`Self::send_due_frames`] has something to do.
    pub(crate) fn next_frame(&self) -> Deadline {
        let soonest = Deadline::soonest(self.displays.iter().map(Display::deadline));
        soonest.not_before(self.monitor.backoff.pause_ends())
    }

    /// The lines' controllers may then be suspended too.
    fn is_suspended(&self) -> bool {
        self.displays.iter().any(|it| it.panel.state().suspended)
    }

    /// Looks at the detect lines and the keys, if they have moved or a deadline has come.
    pub(crate) fn read_inputs(&mut self) {
        if !self.detectors.is_empty() && !self.is_suspended() {
            self.watch_faceplates(|detector| detector.deadline().is_due(now()));
        }
        let Some(keypad) = &mut self.keypad else {
            return;
        };
        if let Some(Display { panel, .. }) = self.displays.get(keypad.display) {
            keypad.set_open(self.keypad_is_open);
            keypad.set_reachable(panel.is_present() && !self.monitor.backoff.keeps_failing());
            keypad.service(&mut self.monitor, panel.is_asleep());
        }
    }

    pub(crate) fn watch_faceplates(&mut self, is_due: fn(&Detector) -> bool) {
        for detector in self.detectors.iter_mut().filter(|it| is_due(it)) {
            let Some(event) = detector.look() else {
                continue;
            };
            for &index in &detector.displays {
                if let Some(display) = self.displays.get_mut(index) {
                    display.set_present(&mut self.monitor, event == Event::Attached);
                }
            }
        }
    }

    /// Scrolls and refreshes what is due, with a look at the inputs after each frame.
    pub(crate) fn send_due_frames(&mut self) {
        for index in 0..self.displays.len() {
            if let Some(display) = self.displays.get_mut(index) {
                display.tick(&mut self.monitor);
            }
            self.read_inputs();
        }
    }

    /// Tells the log and sysfs if the wire has begun or ceased to fail.
    pub(crate) fn announce_error(&mut self, dev: &Device) {
        let writes_fail = self.monitor.backoff.is_failing();
        let reads_fail = self.keypad.as_ref().is_some_and(|it| it.is_wire_failing());
        let error = (writes_fail || reads_fail).then(|| self.monitor.last_error());
        if core::mem::replace(&mut self.error, error) == error {
            return;
        }
        for display in &self.displays {
            display.notify(File::BusError);
        }
        if let Some(error) = error.filter(|_| self.failure_limit.allows()) {
            let what = if writes_fail {
                "write to"
            } else {
                "read keys from"
            };
            dev_err!(dev, "cannot {what} the bus: {:?}\n", error);
        }
    }
}
