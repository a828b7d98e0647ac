// SPDX-License-Identifier: GPL-2.0-only

//! The lock that keeps a bus's transfers apart, and the thread that does what is timed.
//!
//! Whoever uses the wire also reads the keys, before and after its own work. So a key waits only
//! for the frame in progress, however many writers are queued for the lock. The lock lends the
//! thread's priority to its holder, so that frame ends even if its writer would get no CPU.
//!
//! A chip keeps DO high during a transfer, so no key can call the thread to a writer that has
//! stalled in one. The thread therefore comes by itself, for as long as there are writers.
//!
//! All that runs at the thread's priority is charged to a budget, and followed by a rest.

use crate::budget::Budget;
use crate::bus::Bus;
use crate::compat::kernel_str;
use crate::display::Display;
use crate::keypad::Keypad;
use crate::monitor::Monitor;
use crate::protocol::time::{Deadline, Instant};
use crate::wrappers::{
    input,
    rt_mutex::{RtMutex, RtMutexBackend},
    thread::{Job, Waker},
    time::{now, sleep_until, CpuTimer},
};
use core::time::Duration;
use kernel::{
    device::Device,
    prelude::*,
    static_lock_class,
    sync::{aref::ARef, lock::Guard, Arc},
};

/// The longest that a writer has the wire before the thread lends it its priority.
const PATIENCE_WITH_A_WRITER: Duration = Duration::from_millis(10);

/// Everything behind the lock.
struct State {
    bus: Bus,
    waker: Option<Waker>,
    /// When the thread next runs by itself.
    planned: Deadline,
    /// When the thread is to wait for the lock, in case the latest writer still has it.
    check_on_writer: Deadline,
    /// For the thread's frames, and those of writers that it lent its priority.
    frames: Budget,
    /// For the keys and the detect lines.
    inputs: Budget,
    /// The CPU time of the latest writer.
    writers_time: Duration,
    /// The end of the rest that follows lent priority.
    writers_rest_until: Instant,
}

impl State {
    fn next_frame(&self) -> Deadline {
        self.bus.next_frame().not_before(self.frames.rest_until())
    }

    /// A press waits for no rest, since fingers are slow. It is charged all the same.
    fn next_input(&self) -> Deadline {
        match self
            .bus
            .keypad
            .as_deref()
            .is_some_and(Keypad::has_new_press)
        {
            true => Deadline::NOW,
            false => self.bus.next_input().not_before(self.inputs.rest_until()),
        }
    }

    /// When the thread next has something to do.
    fn deadline(&self) -> Deadline {
        Deadline::soonest([self.next_frame(), self.next_input(), self.check_on_writer])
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

    /// The thread has waited for the lock since then, and its holder has had its priority.
    fn charge_lent_priority(&mut self, since: Instant) {
        self.frames
            .charge(since, now().since(since).min(self.writers_time));
        self.writers_rest_until = self.frames.rest_until();
    }
}

#[pin_data]
pub(crate) struct Controller {
    pub(crate) dev: ARef<Device>,
    #[pin]
    state: RtMutex<State>,
}

impl Controller {
    pub(crate) fn new(dev: &Device, bus: Bus) -> Result<Arc<Self>> {
        let state = State {
            bus,
            waker: None,
            planned: Deadline::Never,
            check_on_writer: Deadline::Never,
            frames: Budget::new(),
            inputs: Budget::new(),
            writers_time: Duration::ZERO,
            writers_rest_until: Instant::default(),
        };
        // All buses share a lock class, so lockdep wrongly suspects a bus on another's ports.
        let controller = pin_init!(Self {
            dev: dev.into(),
            state <- RtMutex::new(state, kernel_str(c"ccb_bus"), static_lock_class!()),
        });
        Arc::pin_init(controller, GFP_KERNEL)
    }

    pub(crate) fn set_waker(&self, waker: Waker) {
        self.state.lock().waker = Some(waker);
    }

    /// Runs `job` with the lock held. It must not use the wire or change a deadline.
    pub(crate) fn locked<T>(&self, job: impl FnOnce(&mut Bus) -> T) -> T {
        job(&mut self.state.lock().bus)
    }

    /// Runs `job` with the lock held, and reads a waiting key before and after it.
    pub(crate) fn between_key_reads<T>(&self, job: impl FnOnce(&mut Bus) -> T) -> T {
        let (mut state, timer) = self.begin_writing();
        let result = job(&mut state.bus);
        self.end_writing(&mut state, &timer);
        result
    }

    #[inline(never)]
    fn begin_writing(&self) -> (Guard<'_, State, RtMutexBackend>, CpuTimer) {
        let (mut state, mut timer) = (self.state.lock(), CpuTimer::start());
        if timer.start < state.writers_rest_until {
            // Only once, so that no writer is overtaken for ever.
            let end = state.writers_rest_until;
            drop(state);
            sleep_until(end);
            (state, timer) = (self.state.lock(), CpuTimer::start());
        }
        if state.bus.keypad.as_deref().is_some_and(Keypad::is_scanning) {
            state.check_on_writer = Deadline::At(timer.start + PATIENCE_WITH_A_WRITER);
            state.wake_thread_if_planned_too_late();
        }
        state.bus.read_inputs();
        (state, timer)
    }

    #[inline(never)]
    fn end_writing(&self, state: &mut State, timer: &CpuTimer) {
        state.bus.read_inputs();
        state.bus.announce_error(&self.dev);
        state.writers_time = timer.elapsed();
        state.wake_thread_if_planned_too_late();
    }
}

impl Job for Controller {
    fn run(&self) -> Deadline {
        let woken = now();
        let state = &mut *match self.state.try_lock() {
            Some(state) => state,
            None => {
                let mut state = self.state.lock();
                state.charge_lent_priority(woken);
                state
            }
        };
        let timer = CpuTimer::start();
        if state.next_input().is_due(timer.start) {
            state.bus.read_inputs();
            state.inputs.charge(timer.start, timer.elapsed());
        }
        if state.next_frame().is_due(now()) {
            let timer = CpuTimer::start();
            state.bus.send_due_frames();
            state.frames.charge(timer.start, timer.elapsed());
            // A frame that mostly sleeps costs little, and still keeps writers from the wire.
            let end = now();
            state
                .frames
                .rest_at_least_until(end + end.since(timer.start));
        }
        if state.check_on_writer.is_due(now()) {
            state.check_on_writer = Deadline::Never;
        }
        state.bus.announce_error(&self.dev);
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
            .locked(|bus| bus.displays.get(self.index).map(look).ok_or(ENODEV))
    }

    /// Changes the display, between key reads.
    pub(crate) fn drive<T>(
        &self,
        job: impl FnOnce(&mut Display, &mut Monitor) -> Result<T>,
    ) -> Result<T> {
        self.controller.between_key_reads(|bus| {
            bus.monitor.admit_writer();
            job(
                bus.displays.get_mut(self.index).ok_or(ENODEV)?,
                &mut bus.monitor,
            )
        })
    }
}

impl input::Driver for Handle {
    fn set_open(&self, is_open: bool) {
        self.controller
            .between_key_reads(|bus| bus.keypad_is_open = is_open);
    }
}
