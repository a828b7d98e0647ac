// SPDX-License-Identifier: MIT

//! Waiting for a time or a descriptor. A time of `None` is never.

#![forbid(unsafe_code)]
#![warn(missing_docs)]

mod unset_clock;

pub use unset_clock::is_clock_set;

use std::{
    io,
    os::fd::{AsFd, OwnedFd},
    time::Instant,
};
use tokio::io::{unix::AsyncFd, Interest};

/// Waits until `at`, or for ever.
pub async fn until(at: Option<Instant>) {
    match at {
        Some(at) => tokio::time::sleep_until(at.into()).await,
        None => std::future::pending().await,
    }
}

/// Whichever time comes first.
pub fn sooner(a: Option<Instant>, b: Option<Instant>) -> Option<Instant> {
    match (a, b) {
        (Some(a), Some(b)) => Some(a.min(b)),
        _ => a.or(b),
    }
}

/// Lets tokio wait until `fd` is readable.
#[allow(deprecated)] // The unsoundness is in types whose descriptor can change, which this cannot.
pub fn readable(fd: &impl AsFd) -> io::Result<AsyncFd<OwnedFd>> {
    AsyncFd::with_interest(fd.as_fd().try_clone_to_owned()?, Interest::READABLE)
}
