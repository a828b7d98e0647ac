// SPDX-License-Identifier: MIT

//! Waiting for a condition, and working in the background.

use std::{
    fmt::Debug,
    sync::atomic::{AtomicBool, Ordering::Relaxed},
    thread,
    time::{Duration, Instant},
};

/// How long to wait for what should happen at once. It only ends a test that has failed.
pub const PATIENCE: Duration = Duration::from_secs(30);

pub fn pause_ms(ms: u64) {
    thread::sleep(Duration::from_millis(ms));
}

pub(crate) fn becomes_true(mut condition: impl FnMut() -> bool) -> bool {
    let start = Instant::now();
    while !condition() {
        if start.elapsed() > PATIENCE {
            return false;
        }
        pause_ms(5);
    }
    true
}

#[track_caller]
pub fn wait_for(what: &str, condition: impl FnMut() -> bool) {
    assert!(becomes_true(condition), "gave up waiting for {what}");
}

#[track_caller]
pub fn settles<T: PartialEq<U> + Debug, U: Debug>(mut value: impl FnMut() -> T, expected: U) {
    if !becomes_true(|| value() == expected) {
        assert_eq!(value(), expected);
    }
}

/// Runs each of `chores` again and again, on a thread of its own, until `job` ends.
pub fn meanwhile<T>(chores: &[&(dyn Fn() + Sync)], job: impl FnOnce() -> T) -> T {
    struct Stop<'a>(&'a AtomicBool);
    impl Drop for Stop<'_> {
        fn drop(&mut self) {
            self.0.store(true, Relaxed);
        }
    }

    let stopped = &AtomicBool::new(false);
    thread::scope(|scope| {
        let _stop = Stop(stopped);
        for chore in chores {
            scope.spawn(move || {
                while !stopped.load(Relaxed) {
                    chore();
                }
            });
        }
        job()
    })
}
