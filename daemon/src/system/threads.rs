// SPDX-License-Identifier: MIT

//! Work that blocks, and the locks that it shares with the tasks.

use std::{
    io,
    sync::{Mutex, MutexGuard, PoisonError},
};

/// Runs `job` without holding up other tasks.
pub async fn blocking<T: Send + 'static>(
    job: impl FnOnce() -> io::Result<T> + Send + 'static,
) -> io::Result<T> {
    tokio::task::spawn_blocking(job).await?
}

/// A panic ends the process, so no lock is ever poisoned.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
