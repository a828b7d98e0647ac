// SPDX-License-Identifier: MIT

//! The benchmarks of `docs/figures.md`. `scripts/bench` runs this in the guest.

mod apps;
mod daemon;
mod faceplate;
mod keys;
mod memory;
mod shell;
mod spi;
mod task;
mod wire;

use memory::WARM_UP_ROUNDS;
use nix::time::{clock_gettime, ClockId};
use std::{
    process::ExitCode,
    sync::atomic::{AtomicBool, Ordering::Relaxed},
    time::Duration,
};

const BENCHMARKS: &[(&str, fn())] = &[
    ("frame", wire::frame),
    ("partial", wire::partial),
    ("keys", keys::latency),
    ("knob", keys::detent),
    ("faceplate", faceplate::comeback),
    ("call", daemon::call),
    ("stdin", shell::stdin),
    ("idle", daemon::idle),
    ("scroll", daemon::scroll),
    ("scale", daemon::scale),
    ("lcdproc", apps::lcdproc),
    ("music", apps::music::latency),
    ("memory", daemon::memory),
    ("apps-memory", apps::memory),
    ("spi", spi::spi),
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
    println!("{what:<58}{value:>10.3} {unit}");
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

/// Takes `--rounds N`, and returns the names of the benchmarks.
fn read_arguments() -> Result<Vec<String>, String> {
    let names = Vec::from_iter(BENCHMARKS.iter().map(|it| it.0));
    let mut arguments = std::env::args().skip(1);
    let mut wanted = Vec::new();
    while let Some(argument) = arguments.next() {
        if argument == "--rounds" {
            let rounds = arguments.next().and_then(|number| number.parse().ok());
            let rounds = rounds.filter(|&rounds| rounds > WARM_UP_ROUNDS);
            let refusal = format!("--rounds takes a number above {WARM_UP_ROUNDS}");
            memory::ROUNDS.store(rounds.ok_or(refusal)?, Relaxed);
        } else if names.contains(&argument.as_str()) {
            wanted.push(argument);
        } else {
            let known = names.join(" ");
            return Err(format!(
                "there is no benchmark {argument:?}; there are {known}"
            ));
        }
    }
    Ok(wanted)
}

fn main() -> ExitCode {
    let wanted = match read_arguments() {
        Ok(wanted) => wanted,
        Err(why) => {
            eprintln!("{why}");
            return ExitCode::from(2);
        }
    };
    // The kernel works in the background for a while after it has booted.
    rig::pause_ms(30_000);
    let has_spi_block = rig::Dir::new("/sys/firmware/devicetree/base/soc").has("spi@7e204000");
    for &(name, run) in BENCHMARKS {
        let is_for_this_machine = (name == "spi") == has_spi_block;
        if is_for_this_machine && (wanted.is_empty() || wanted.iter().any(|it| it == name)) {
            run();
        }
    }
    ExitCode::from(u8::from(MISSED.load(Relaxed)))
}
