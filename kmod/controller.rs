// SPDX-License-Identifier: GPL-2.0-only

//! One bus: the lock that keeps its transfers apart, and the thread that does what is timed.
//!
//! Whoever uses the wire also reads the keys, before and after its own work. So a key waits only
//! for the frame in progress, however many writers are queued for the lock. The lock lends the
//! thread's priority to its holder, so that frame ends even if its writer would get no CPU.
//!
//! A chip keeps DO high during a transfer, so no key can call the thread to a writer that has
//! stalled in one. The thread therefore comes by itself, for as long as there are writers.

use crate::compat::kernel_str;
use crate::display::Display;
use crate::keypad::Keypad;
use crate::protocol::time::{Deadline, Instant};
use crate::ratelimit::RateLimit;
use crate::transport::Wire;
use crate::wrappers::{
    rt_mutex::RtMutex,
    thread::{Job, Waker},
    time::now,
};
use core::time::Duration;
use kernel::{
    device::Device,
    prelude::*,
    static_lock_class,
    sync::{aref::ARef, Arc},
};

/// The longest that a writer has the wire before the thread lends it its priority.
const PATIENCE_WITH_A_WRITER: Duration = Duration::from_millis(10);

/// Everything behind the bus's lock.
pub(crate) struct BusState {
    pub(crate) wire: KBox<dyn Wire>,
    pub(crate) displays: KVec<Display>,
    /// Every chip with keys answers at one address, so a bus has at most one.
    pub(crate) keypad: Option<KBox<Keypad>>,
    pub(crate) waker: Option<Waker>,
    pub(crate) refusal_limit: RateLimit<10, 5>,
    failure_limit: RateLimit<1, 60>,
    /// When the thread next runs by itself.
    planned: Deadline,
    /// When the thread is to wait for the lock, in case the latest writer still has it.
    check_on_writer: Deadline,
    /// The thread has real-time priority, so it sends for half of the time at most.
    rest_until: Instant,
}

impl BusState {
    fn read_keys(&mut self) {
        let Some(keypad) = &mut self.keypad else {
            return;
        };
        if let Some(display) = self.displays.get(keypad.display) {
            keypad.service(&mut *self.wire, display.panel.is_asleep());
        }
    }

    /// When a display is next to be scrolled or refreshed.
    fn next_tick(&self) -> Deadline {
        Deadline::soonest(self.displays.iter().map(Display::deadline)).not_before(self.rest_until)
    }

    /// When the thread next has something to do.
    fn deadline(&self) -> Deadline {
        match &self.keypad {
            Some(keypad) => {
                Deadline::soonest([self.next_tick(), keypad.deadline(), self.check_on_writer])
            }
            None => self.next_tick(),
        }
    }

    fn wake_thread_if_planned_too_late(&mut self) {
        let deadline = self.deadline();
        if let Some(waker) = &self.waker {
            if deadline.is_sooner_than(self.planned) {
                self.planned = deadline;
                waker.wake();
            }
        }
    }

    /// Scrolls and refreshes what is due, with a look at the keys after each frame.
    fn tick(&mut self, dev: &Device) {
        let start = now();
        for index in 0..self.displays.len() {
            let display = self.displays.get_mut(index);
            if let Some(Err(error)) = display.map(|display| display.tick(&mut *self.wire)) {
                if self.failure_limit.allows() {
                    dev_err!(dev, "cannot write to the bus: {:?}\n", error);
                }
            }
            self.read_keys();
        }
        let end = now();
        self.rest_until = end + end.since(start);
    }

    /// The keypad, if it is that of this display.
    pub(crate) fn keypad_of(&self, display: usize) -> Option<&Keypad> {
        let keypad = self.keypad.as_deref();
        keypad.filter(|keypad| keypad.display == display)
    }
}

#[pin_data]
pub(crate) struct Controller {
    pub(crate) dev: ARef<Device>,
    #[pin]
    state: RtMutex<BusState>,
}

impl Controller {
    pub(crate) fn new(
        dev: &Device,
        wire: KBox<dyn Wire>,
        displays: KVec<Display>,
    ) -> Result<Arc<Self>> {
        let state = BusState {
            wire,
            displays,
            keypad: None,
            waker: None,
            refusal_limit: Default::default(),
            failure_limit: Default::default(),
            planned: Deadline::Never,
            check_on_writer: Deadline::Never,
            rest_until: Instant::default(),
        };
        // All buses share a lock class, so lockdep wrongly suspects a bus on another's ports.
        let controller = pin_init!(Self {
            dev: dev.into(),
            state <- RtMutex::new(state, kernel_str(c"ccb_bus"), static_lock_class!()),
        });
        Arc::pin_init(controller, GFP_KERNEL)
    }

    /// Runs `job` with the lock held. It must not use the wire or change a deadline.
    pub(crate) fn locked<T>(&self, job: impl FnOnce(&mut BusState) -> T) -> T {
        job(&mut self.state.lock())
    }

    /// Runs `job` with the lock held, and reads a waiting key before and after it.
    pub(crate) fn between_key_reads<T>(&self, job: impl FnOnce(&mut BusState) -> T) -> T {
        self.locked(|state| {
            state.check_on_writer = Deadline::At(now() + PATIENCE_WITH_A_WRITER);
            state.wake_thread_if_planned_too_late();
            state.read_keys();
            let result = job(state);
            state.read_keys();
            state.wake_thread_if_planned_too_late();
            result
        })
    }
}

impl Job for Controller {
    fn run(&self) -> Deadline {
        let state = &mut *self.state.lock();
        state.read_keys();
        if state.next_tick().is_due(now()) {
            state.tick(&self.dev);
        }
        if state.check_on_writer.is_due(now()) {
            state.check_on_writer = Deadline::Never;
        }
        state.planned = state.deadline();
        state.planned
    }
}

/// One display of a bus.
#[derive(Clone)]
pub(crate) struct Handle {
    pub(crate) controller: Arc<Controller>,
    pub(crate) index: usize,
}

impl Handle {
    /// Looks at the display, with nothing on the wire.
    pub(crate) fn inspect<T>(&self, look: impl FnOnce(&Display) -> T) -> Result<T> {
        self.controller
            .locked(|state| state.displays.get(self.index).map(look).ok_or(ENODEV))
    }

    /// Changes the display, between key reads.
    pub(crate) fn drive<T>(
        &self,
        job: impl FnOnce(&mut Display, &mut dyn Wire) -> Result<T>,
    ) -> Result<T> {
        self.drive_with_keypad(|display, _, wire| job(display, wire))
    }

    /// As [`Self::drive`], with the display's keypad if it has one.
    pub(crate) fn drive_with_keypad<T>(
        &self,
        job: impl FnOnce(&mut Display, Option<&mut Keypad>, &mut dyn Wire) -> Result<T>,
    ) -> Result<T> {
        self.controller.between_key_reads(|state| {
            let display = state.displays.get_mut(self.index).ok_or(ENODEV)?;
            let keypad = state.keypad.as_deref_mut();
            let keypad = keypad.filter(|keypad| keypad.display == self.index);
            job(display, keypad, &mut *state.wire)
        })
    }
}
