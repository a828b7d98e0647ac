// SPDX-License-Identifier: GPL-2.0-only

//! A kernel thread that sleeps until a deadline or until it is woken.
//!
//! Work queues will not do: their delays are whole jiffies, a quarter of a key scan or more.

use super::{ffi, flag::Flag};
use crate::compat::kernel_str;
use crate::protocol::time::Deadline;
use core::ptr::{self, NonNull};
use kernel::{
    bindings,
    error::from_err_ptr,
    prelude::*,
    sync::{aref::ARef, Arc},
    task::Task,
};

/// What the thread does.
pub(crate) trait Job: Send + Sync + 'static {
    /// Does what is due, and returns when more is.
    fn run(&self) -> Deadline;
}

/// Makes the job run again soon. Works from any context, and does nothing once the thread is gone.
#[derive(Clone)]
pub(crate) struct Waker {
    task: ARef<Task>,
    woken: Arc<Flag>,
}

impl Waker {
    pub(crate) fn wake(&self) {
        self.woken.store(true);
        self.task.wake_up();
    }
}

/// What the thread is started with.
struct Argument<T> {
    job: Arc<T>,
    woken: Arc<Flag>,
}

/// A thread that runs its job at once, and again when it is woken or due. It stops on drop.
///
/// # Invariants
///
/// `waker.task` is a kthread that has not been stopped, with `_argument` as its argument.
pub(crate) struct Thread<T: Job> {
    waker: Waker,
    _argument: Arc<Argument<T>>,
}

impl<T: Job> Thread<T> {
    /// Creates the thread at the lowest real-time priority, so that a busy board still has keys.
    pub(crate) fn new(name: &CStr, job: Arc<T>) -> Result<Self> {
        let woken = Arc::new(Flag::new(false), GFP_KERNEL)?;
        let argument = Arc::new(
            Argument {
                job,
                woken: woken.clone(),
            },
            GFP_KERNEL,
        )?;
        // SAFETY: `main` gets the `Argument<T>` that it expects, which lives until `drop` has stopped
        // the thread. The format takes one C string.
        let task = from_err_ptr(unsafe {
            bindings::kthread_create_on_node(
                Some(Self::main),
                Arc::as_ptr(&argument).cast_mut().cast(),
                bindings::NUMA_NO_NODE,
                kernel_str(c"%s").as_char_ptr(),
                name.as_char_ptr(),
            )
        })?;
        let task = NonNull::new(task).ok_or(ENOMEM)?;
        // SAFETY: The task is valid, since it exits only when it is stopped.
        unsafe { bindings::sched_set_fifo_low(task.as_ptr()) };
        // SAFETY: The task is still valid, since nothing has stopped it.
        unsafe { bindings::get_task_struct(task.as_ptr()) };
        // SAFETY: `Task` is transparent over the task, and the `ARef` owns the reference just taken.
        let task = unsafe { ARef::from_raw(task.cast::<Task>()) };
        // Until its first wake-up a kthread sleeps uninterruptibly, which counts as load and as a hang.
        task.wake_up();
        // INVARIANT: Just created.
        Ok(Self {
            waker: Waker { task, woken },
            _argument: argument,
        })
    }

    pub(crate) fn waker(&self) -> Waker {
        self.waker.clone()
    }

    /// # Safety
    ///
    /// Only the new thread may call this, with the data that it was created with.
    unsafe extern "C" fn main(data: *mut c_void) -> c_int {
        // SAFETY: `new` passed an `Argument<T>` that outlives this thread.
        let argument = unsafe { &*data.cast::<Argument<T>>() };
        // SAFETY: This is a kthread.
        let should_stop = || unsafe { bindings::kthread_should_stop() };
        while !should_stop() {
            let deadline = argument.job.run().instant();
            let mut deadline_ns = deadline.map(|at| at.as_nanos() as i64);
            let timeout = deadline_ns.as_mut().map_or(ptr::null_mut(), ptr::from_mut);

            // A wake-up before the state is set leaves one of the two conditions true, and one
            // after it makes `schedule_hrtimeout` return.
            // SAFETY: Nothing sleeps between here and scheduling or setting the state back.
            unsafe { ffi::ccb_helper_set_current_idle() };
            let was_woken = argument.woken.xchg(false);
            if !was_woken && !should_stop() {
                let mode = bindings::hrtimer_mode_HRTIMER_MODE_ABS;
                // SAFETY: The timeout is null or valid, and this thread may sleep.
                unsafe { bindings::schedule_hrtimeout(timeout, mode) };
                argument.woken.xchg(false);
            }
            // SAFETY: A task may always mark itself as running.
            unsafe { ffi::ccb_helper_set_current_running() };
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
