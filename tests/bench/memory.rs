// SPDX-License-Identifier: MIT

//! A program's memory over a long run.

use crate::{target, task::resident_mb};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

pub const WARM_UP_ROUNDS: usize = 1000;

/// `--rounds` changes it.
pub static ROUNDS: AtomicUsize = AtomicUsize::new(100_000);

/// `job` is given the number of the round.
pub fn hold_flat(program: &str, pid: u32, limit_mb: f64, jobs: &str, mut job: impl FnMut(usize)) {
    let rounds = ROUNDS.load(Relaxed);
    (0..WARM_UP_ROUNDS).for_each(&mut job);
    let warm = resident_mb(pid);
    (WARM_UP_ROUNDS..rounds).for_each(job);
    let last = resident_mb(pid);
    let what = format!("Resident memory of {program} after {rounds} {jobs}");
    target(&what, last, "MB", limit_mb);
    let what = format!("  growth since the first {WARM_UP_ROUNDS}");
    target(&what, last - warm, "MB", 0.1);
}
