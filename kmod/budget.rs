// SPDX-License-Identifier: GPL-2.0-only

//! Keeps the driver's real-time work within half of a CPU.
//!
//! Every bus has the same share of that half, and splits it between two budgets. So no bus can
//! starve another, and they need no lock between them.

use crate::protocol::time::{duration_from_nanos, nanos_of, Instant};
use core::time::Duration;
use kernel::sync::atomic::{Atomic, Relaxed};

/// How many budgets there are.
static COUNT: Atomic<i32> = Atomic::new(0);

pub(crate) struct Budget {
    rest_until: Instant,
}

impl Budget {
    pub(crate) fn new() -> Self {
        COUNT.add(1, Relaxed);
        Self {
            rest_until: Instant::default(),
        }
    }

    /// When the work so far has been made up for.
    pub(crate) fn rest_until(&self) -> Instant {
        self.rest_until
    }

    /// Pays for work that began at `start` and took this much CPU time.
    pub(crate) fn charge(&mut self, start: Instant, cpu_time: Duration) {
        let parts = 2 * u64::from(COUNT.load(Relaxed).unsigned_abs());
        let span = duration_from_nanos(nanos_of(cpu_time).saturating_mul(parts));
        self.rest_until = self.rest_until.max(start) + span;
    }

    pub(crate) fn rest_at_least_until(&mut self, end: Instant) {
        self.rest_until = self.rest_until.max(end);
    }
}

impl Drop for Budget {
    fn drop(&mut self) {
        COUNT.add(-1, Relaxed);
    }
}
