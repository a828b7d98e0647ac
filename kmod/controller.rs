// SPDX-License-Identifier: GPL-2.0-only

//! One bus: the lock that keeps its transfers apart, and the thread that does what is timed.
//!
//! Whoever holds the bus also reads the keys, before and after its own work. So a key waits only
//! for the frame in progress, however many writers are queued for the lock.

use crate::display::Display;
use crate::keypad::Keypad;
use crate::pins::GpioPins;
use crate::protocol::bus::Bus;
use crate::ratelimit::RateLimit;
use crate::wrappers::{
    thread::{Job, Waker},
    time::{earliest, is_due, now_ns},
};
use kernel::{
    device::Device,
    prelude::*,
    sync::{aref::ARef, new_mutex, Arc, Mutex},
};

pub(crate) type GpioBus = Bus<GpioPins>;

/// Everything behind the bus's lock.
pub(crate) struct Shared {
    pub(crate) bus: GpioBus,
    pub(crate) displays: KVec<Display>,
    /// Every chip with keys answers at one address, so a bus has at most one.
    pub(crate) keypad: Option<Keypad>,
    pub(crate) waker: Option<Waker>,
    pub(crate) refusal_limit: RateLimit<10, 5>,
    failure_limit: RateLimit<1, 60>,
    /// When the thread next runs by itself.
    planned_ns: Option<u64>,
    /// The thread has real-time priority, so it sends for half of the time at most.
    rest_until_ns: u64,
}

impl Shared {
    fn service_keys(&mut self, dev: &Device) {
        let Some(keypad) = &mut self.keypad else {
            return;
        };
        let Some(display) = self.displays.get(keypad.display) else {
            return;
        };
        let (was_faulty, sleep_ack) = (keypad.scanner.is_faulty(), keypad.scanner.sleep_ack());
        keypad.service(dev, &mut self.bus, display.panel.is_asleep());
        if keypad.scanner.is_faulty() != was_faulty {
            display.notify(c"key_fault");
        }
        if keypad.scanner.sleep_ack() != sleep_ack {
            display.notify(c"sleep_ack");
        }
    }

    fn deadline_ns(&self) -> Option<u64> {
        let keys = self.keypad.as_ref().and_then(Keypad::deadline_ns);
        earliest([keys, self.tick_at_ns()])
    }

    fn tick_at_ns(&self) -> Option<u64> {
        earliest(self.displays.iter().map(Display::deadline_ns))
            .map(|at| at.max(self.rest_until_ns))
    }

    /// Scrolls and refreshes what is due, with a look at the keys after each frame.
    fn tick(&mut self, dev: &Device) {
        let start_ns = now_ns();
        for index in 0..self.displays.len() {
            let display = self.displays.get_mut(index);
            if let Some(Err(error)) = display.map(|display| display.tick(&mut self.bus)) {
                if self.failure_limit.allows() {
                    dev_err!(dev, "cannot write to the bus: {:?}\n", error);
                }
            }
            self.service_keys(dev);
        }
        self.rest_until_ns = 2 * now_ns() - start_ns;
    }
}

#[pin_data]
pub(crate) struct Controller {
    pub(crate) dev: ARef<Device>,
    #[pin]
    shared: Mutex<Shared>,
}

impl Controller {
    pub(crate) fn new(dev: &Device, bus: GpioBus, displays: KVec<Display>) -> Result<Arc<Self>> {
        let shared = Shared {
            bus,
            displays,
            keypad: None,
            waker: None,
            refusal_limit: Default::default(),
            failure_limit: Default::default(),
            planned_ns: None,
            rest_until_ns: 0,
        };
        Arc::pin_init(
            pin_init!(Self { dev: dev.into(), shared <- new_mutex!(shared) }),
            GFP_KERNEL,
        )
    }

    /// Runs `job` with the bus held.
    pub(crate) fn with<T>(&self, job: impl FnOnce(&mut Shared) -> T) -> T {
        let shared = &mut *self.shared.lock();
        shared.service_keys(&self.dev);
        let result = job(shared);
        shared.service_keys(&self.dev);
        let deadline_ns = shared.deadline_ns();
        if earliest([deadline_ns, shared.planned_ns]) != shared.planned_ns {
            if let Some(waker) = &shared.waker {
                shared.planned_ns = deadline_ns;
                waker.wake();
            }
        }
        result
    }
}

impl Job for Controller {
    fn run(&self) -> Option<u64> {
        let shared = &mut *self.shared.lock();
        shared.service_keys(&self.dev);
        if is_due(shared.tick_at_ns()) {
            shared.tick(&self.dev);
        }
        shared.planned_ns = shared.deadline_ns();
        shared.planned_ns
    }
}

/// One display of a bus.
#[derive(Clone)]
pub(crate) struct Handle {
    pub(crate) controller: Arc<Controller>,
    pub(crate) index: usize,
}

impl Handle {
    /// Runs `job` on the display with the bus held.
    pub(crate) fn with<T>(
        &self,
        job: impl FnOnce(&mut Display, &mut GpioBus) -> Result<T>,
    ) -> Result<T> {
        self.controller.with(|shared| {
            job(
                shared.displays.get_mut(self.index).ok_or(ENODEV)?,
                &mut shared.bus,
            )
        })
    }

    /// Runs `job` on the display's keypad, if it has one.
    pub(crate) fn with_keypad<T>(
        &self,
        job: impl FnOnce(&mut Keypad, &mut GpioBus) -> T,
    ) -> Option<T> {
        self.controller.with(|shared| {
            shared
                .keypad
                .as_mut()
                .filter(|keypad| keypad.display == self.index)
                .map(|keypad| job(keypad, &mut shared.bus))
        })
    }
}
