// SPDX-License-Identifier: GPL-2.0-only

//! A kernel thread that sleeps until a deadline or until it is woken.
//!
//! Work queues will not do: their delays are whole jiffies, a quarter of a key scan or more.

use super::ffi;
use core::ptr::{self, NonNull};
use kernel::{
    bindings,
    error::from_err_ptr,
    prelude::*,
    sync::{
        aref::ARef,
        atomic::{Atomic, Full, Release},
        Arc,
    },
    task::Task,
};

/// What the thread does.
pub(crate) trait Job: Send + Sync + 'static {
    /// Does what is due, and returns the monotonic time at which more is.
    fn run(&self) -> Option<u64>;
}

/// Makes the job run again soon. Works from any context, and does nothing once the thread is gone.
#[derive(Clone)]
pub(crate) struct Waker {
    task: ARef<Task>,
    woken: Arc<Atomic<bool>>,
}

impl Waker {
    pub(crate) fn wake(&self) {
        self.woken.store(true, Release);
        self.task.wake_up();
    }
}

struct Shared<T> {
    job: Arc<T>,
    woken: Arc<Atomic<bool>>,
}

/// A thread that first runs its job when it is woken. It stops on drop.
///
/// # Invariants
///
/// `waker.task` is a kthread that has not been stopped, with `_shared` as its argument.
pub(crate) struct Thread<T: Job> {
    waker: Waker,
    _shared: Arc<Shared<T>>,
}

impl<T: Job> Thread<T> {
    /// Creates the thread at the lowest real-time priority, so that a busy board still has keys.
    pub(crate) fn new(name: &CStr, job: Arc<T>) -> Result<Self> {
        let woken = Arc::new(Atomic::new(false), GFP_KERNEL)?;
        let shared = Arc::new(
            Shared {
                job,
                woken: woken.clone(),
            },
            GFP_KERNEL,
        )?;
        // SAFETY: `main` gets the `Shared<T>` that it expects, which lives until `drop` has stopped
        // the thread. The format takes one C string.
        let task = from_err_ptr(unsafe {
            bindings::kthread_create_on_node(
                Some(Self::main),
                Arc::as_ptr(&shared).cast_mut().cast(),
                bindings::NUMA_NO_NODE,
                c"%s".as_char_ptr(),
                name.as_char_ptr(),
            )
        })?;
        // SAFETY: The task is valid, since it exits only when it is stopped. `Task` is transparent
        // over it, and the `ARef` owns the reference that we take.
        let task = unsafe {
            bindings::sched_set_fifo_low(task);
            bindings::get_task_struct(task);
            ARef::from_raw(NonNull::new_unchecked(task.cast::<Task>()))
        };
        // INVARIANT: Just created.
        Ok(Self {
            waker: Waker { task, woken },
            _shared: shared,
        })
    }

    pub(crate) fn waker(&self) -> Waker {
        self.waker.clone()
    }

    /// # Safety
    ///
    /// Only the new thread may call this, with the data that it was created with.
    unsafe extern "C" fn main(data: *mut c_void) -> c_int {
        // SAFETY: `new` passed a `Shared<T>` that outlives this thread.
        let shared = unsafe { &*data.cast::<Shared<T>>() };
        // SAFETY: This is a kthread.
        let should_stop = || unsafe { bindings::kthread_should_stop() };
        while !should_stop() {
            let mut deadline = shared.job.run().map(|ns| ns as i64);
            let deadline = deadline.as_mut().map_or(ptr::null_mut(), ptr::from_mut);
            // SAFETY: Nothing sleeps between setting the state and scheduling, and the deadline is
            // null or valid. A wake-up before the state is set leaves one of the two conditions
            // true, and one after it makes `schedule_hrtimeout` return.
            unsafe {
                ffi::ccb_helper_set_current_idle();
                if !shared.woken.xchg(false, Full) && !should_stop() {
                    bindings::schedule_hrtimeout(deadline, bindings::hrtimer_mode_HRTIMER_MODE_ABS);
                    shared.woken.xchg(false, Full);
                }
                ffi::ccb_helper_set_current_running();
            }
        }
        0
    }
}

impl<T: Job> Drop for Thread<T> {
    fn drop(&mut self) {
        // SAFETY: By the invariant the task is a kthread that has not been stopped.
        unsafe { bindings::kthread_stop(self.waker.task.as_ptr()) };
    }
}
