// SPDX-License-Identifier: MIT

//! The benchmarks of `docs/figures.md`. `scripts/bench` runs this in the guest.

mod daemon;
mod keys;
mod shell;
mod wire;

use nix::time::{clock_gettime, ClockId};
use std::{
    process::ExitCode,
    sync::atomic::{AtomicBool, Ordering::Relaxed},
    time::Duration,
};

const BENCHMARKS: [(&str, fn()); 9] = [
    ("frame", wire::frame),
    ("partial", wire::partial),
    ("keys", keys::latency),
    ("call", daemon::call),
    ("stdin", shell::stdin),
    ("idle", daemon::idle),
    ("scroll", daemon::scroll),
    ("scale", daemon::scale),
    ("memory", daemon::memory),
];

static MISSED: AtomicBool = AtomicBool::new(false);

/// The clock that the simulator stamps its events with.
fn now_ns() -> u64 {
    Duration::from(clock_gettime(ClockId::CLOCK_MONOTONIC).unwrap()).as_nanos() as u64
}

/// The mean time of `job`, which is given the number of the round.
fn mean_ns(rounds: usize, job: impl FnMut(usize)) -> f64 {
    let start = now_ns();
    (0..rounds).for_each(job);
    (now_ns() - start) as f64 / rounds as f64
}

fn figure(what: &str, value: f64, unit: &str) {
    println!("{what:<58}{value:>10.2} {unit}");
}

fn target(what: &str, value: f64, unit: &str, limit: f64) {
    MISSED.fetch_or(value > limit, Relaxed);
    let verdict = if value > limit { "MISSED" } else { "ok" };
    figure(
        what,
        value,
        &format!("{unit:<4} at most {limit:<8.2} {verdict}"),
    );
}

fn main() -> ExitCode {
    let wanted: Vec<_> = std::env::args().skip(1).collect();
    let names = BENCHMARKS.map(|(name, _)| name);
    if let Some(unknown) = wanted.iter().find(|name| !names.contains(&name.as_str())) {
        eprintln!(
            "there is no benchmark {unknown:?}; there are {}",
            names.join(" ")
        );
        return ExitCode::from(2);
    }
    // The kernel works in the background for a while after it has booted.
    rig::pause_ms(30_000);
    for (name, run) in BENCHMARKS {
        if wanted.is_empty() || wanted.iter().any(|wanted| wanted == name) {
            run();
        }
    }
    ExitCode::from(u8::from(MISSED.load(Relaxed)))
}
