// SPDX-License-Identifier: MIT

//! Keeping one application running, whatever becomes of the others.

use crate::context::Failure;
use ccb_files::QuietLog;
use futures_lite::FutureExt;
use std::{convert::Infallible, future::Future, panic::AssertUnwindSafe, time::Duration};
use tokio::time::{sleep, Instant};

const FIRST_PAUSE: Duration = Duration::from_secs(1);
const LONGEST_PAUSE: Duration = Duration::from_secs(30);
/// A run that lasts this long had recovered.
const HEALTHY_RUN: Duration = Duration::from_secs(60);

/// Starts the application again each time it fails or panics. A cause that repeats is logged once.
pub async fn keep_running<Run>(name: &str, start: impl Fn() -> Run) -> Infallible
where
    Run: Future<Output = Result<Infallible, Failure>>,
{
    let (mut pause, mut log) = (FIRST_PAUSE, QuietLog::default());
    loop {
        let started = Instant::now();
        let cause = match AssertUnwindSafe(start()).catch_unwind().await {
            Ok(Err(failure)) => failure.to_string(),
            Err(_panic) => "it panicked".into(),
        };
        if started.elapsed() >= HEALTHY_RUN {
            pause = FIRST_PAUSE;
            log.forget();
        }
        log.write(format!("{name}: {cause}; trying again"));
        sleep(pause).await;
        pause = LONGEST_PAUSE.min(pause * 2);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::cell::Cell;

    #[tokio::test]
    async fn an_application_that_panics_is_started_again() {
        let (starts, running) = (Cell::new(0), tokio::sync::Notify::new());
        let application = || async {
            starts.set(starts.get() + 1);
            assert!(starts.get() > 1, "the first run panics");
            running.notify_one();
            std::future::pending().await
        };
        tokio::select! {
            never = keep_running("test", application) => match never {},
            () = running.notified() => assert_eq!(starts.get(), 2),
        }
    }
}
