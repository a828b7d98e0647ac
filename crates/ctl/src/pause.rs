// SPDX-License-Identifier: MIT

//! A wait that the user can cut short.

use std::{io, time::Duration};
use tokio::signal::unix::{signal, SignalKind};

/// An interruption ends the wait and not the program, so the caller can undo what it did.
pub async fn pause(time: Duration) -> io::Result<()> {
    tokio::select! {
        biased;
        interrupted = interruption() => interrupted,
        () = tokio::time::sleep(time) => Ok(()),
    }
}

/// Waits for SIGINT or SIGTERM.
pub async fn interruption() -> io::Result<()> {
    let mut interrupt = signal(SignalKind::interrupt())?;
    let mut terminate = signal(SignalKind::terminate())?;
    tokio::select! {
        _ = interrupt.recv() => {}
        _ = terminate.recv() => {}
    }
    Ok(())
}
