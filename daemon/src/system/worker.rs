// SPDX-License-Identifier: MIT

//! A thread for keys, which must not wait for the bus or for a busy CPU.

use super::trouble::Trouble;
use nix::{
    errno::Errno,
    sys::epoll::{Epoll, EpollCreateFlags, EpollEvent, EpollFlags, EpollTimeout},
    sys::eventfd::{EfdFlags, EventFd},
};
use std::{
    io,
    os::fd::BorrowedFd,
    sync::{
        atomic::{AtomicBool, Ordering::SeqCst},
        Arc,
    },
    time::Instant,
};
use thread_priority::{
    set_thread_priority_and_policy, thread_native_id, RealtimeThreadSchedulePolicy, ThreadPriority,
    ThreadSchedulePolicy,
};
use tokio::task::JoinSet;

/// Why a wait ended.
#[derive(Clone, Copy, PartialEq)]
pub enum Woken {
    /// A descriptor is readable, or the time has come.
    Ready,
    /// By [`Worker::wake`].
    Asked,
    /// The process stood still for a time that no clock may show, as in a suspend.
    Thawed,
    /// A descriptor's device has gone, so that it would end every wait at once.
    Broken,
    ToStop,
}

pub struct Worker {
    /// Unlike `poll`, `epoll_wait` returns when a frozen process thaws.
    epoll: Epoll,
    wake: EventFd,
    must_stop: AtomicBool,
}

struct StopOnDrop(Arc<Worker>);

impl Drop for StopOnDrop {
    fn drop(&mut self) {
        self.0.must_stop.store(true, SeqCst);
        self.0.wake();
    }
}

impl Worker {
    pub fn new() -> io::Result<Arc<Self>> {
        let epoll = Epoll::new(EpollCreateFlags::EPOLL_CLOEXEC)?;
        let wake = EventFd::from_flags(EfdFlags::EFD_NONBLOCK | EfdFlags::EFD_CLOEXEC)?;
        epoll.add(&wake, EpollEvent::new(EpollFlags::EPOLLIN, 0))?;
        Ok(Arc::new(Self {
            epoll,
            wake,
            must_stop: AtomicBool::new(false),
        }))
    }

    /// Runs `job` on a thread of its own, which is told to stop when `tasks` are.
    pub fn spawn(
        self: &Arc<Self>,
        tasks: &mut JoinSet<()>,
        job: impl FnOnce() + Send + 'static,
    ) -> io::Result<()> {
        std::thread::Builder::new().name("keys".into()).spawn(job)?;
        let stop = StopOnDrop(self.clone());
        tasks.spawn(async move {
            let _stop = stop;
            std::future::pending().await
        });
        Ok(())
    }

    pub fn wake(&self) {
        // It fails only if it has been woken 2^64 times already.
        let _ = self.wake.write(1);
    }

    pub fn wait(&self, readable: &[BorrowedFd<'_>], until: Option<Instant>) -> Woken {
        let timeout = until.map_or(EpollTimeout::NONE, |at| {
            let left = at.saturating_duration_since(Instant::now());
            EpollTimeout::try_from(left.as_micros().div_ceil(1000)).unwrap_or(EpollTimeout::MAX)
        });
        let mut events = [EpollEvent::empty()];
        let watch = |fd| self.epoll.add(fd, EpollEvent::new(EpollFlags::EPOLLIN, 0));
        let outcome = (readable.iter().try_for_each(watch))
            .and_then(|()| self.epoll.wait(&mut events, timeout));
        for fd in readable {
            let _ = self.epoll.delete(fd);
        }
        let has_gone = EpollFlags::EPOLLERR | EpollFlags::EPOLLHUP;
        match outcome {
            _ if self.must_stop.load(SeqCst) => Woken::ToStop,
            Err(Errno::EINTR) => Woken::Thawed,
            Err(_) => Woken::Broken,
            Ok(_) if events[0].events().intersects(has_gone) => Woken::Broken,
            Ok(_) if self.wake.read().is_err() => Woken::Ready,
            // The read may have taken the wake-up that came with a stop.
            Ok(_) if self.must_stop.load(SeqCst) => Woken::ToStop,
            Ok(_) => Woken::Asked,
        }
    }
}

/// Gives the calling thread the lowest real-time priority, as the module's has. If it may not have
/// that, the result says so.
pub fn take_real_time_priority(panel: &str) -> Option<Trouble> {
    let fifo = ThreadSchedulePolicy::Realtime(RealtimeThreadSchedulePolicy::Fifo);
    set_thread_priority_and_policy(thread_native_id(), ThreadPriority::Min, fifo).err()?;
    let what = format!("{panel}: its keys have no real-time priority, so a busy CPU can lose one");
    Some(Trouble::reported("priority", what))
}
