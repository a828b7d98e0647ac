// SPDX-License-Identifier: MIT

//! Waiting for conditions.

use std::{
    fmt::Debug,
    time::{Duration, Instant},
};

/// Only a test that fails waits this long.
pub const TIMEOUT: Duration = Duration::from_secs(30);

#[track_caller]
pub fn until(what: &str, mut done: impl FnMut() -> bool) {
    let start = Instant::now();
    while !done() {
        assert!(start.elapsed() < TIMEOUT, "gave up waiting for {what}");
        std::thread::sleep(Duration::from_millis(10));
    }
}

/// Waits for `look` to find `expected`.
#[track_caller]
pub fn becomes<T: Debug + PartialEq<E>, E: Debug>(mut look: impl FnMut() -> T, expected: E) {
    let start = Instant::now();
    loop {
        let found = look();
        if found == expected {
            return;
        }
        assert!(
            start.elapsed() < TIMEOUT,
            "{found:?} never became {expected:?}"
        );
        std::thread::sleep(Duration::from_millis(10));
    }
}
