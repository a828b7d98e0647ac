// SPDX-License-Identifier: MIT

//! A mutation fuzzer for every parser of what users write or send. `cargo test` has a short run.
//!
//! ```text
//! CARGO_PROFILE_RELEASE_OVERFLOW_CHECKS=true cargo run --release -p ccb-fuzz -- ROUNDS [SEED]
//! ```
//!
//! No input may panic. A seed always gives the same inputs in the same order.

mod capture;
mod files;
mod lcdproc;
mod protocol;

use ccb_protocol::chips;
use ccb_protocol::segments::{Segments, MAX_SEGMENTS};
use fastrand::Rng;
use std::process::ExitCode;
use std::sync::Mutex;

/// Twice what a list may be.
const MAX_INPUT: usize = 8192;
const MAX_CORPUS: usize = 256;
#[rustfmt::skip]
const WORDS: &[&str] = &[
    " ", "\n", "\r\n", ",", "-", "*", "/", "D", "d", "0", "1", "ff", "0*", "SC", "DT1", "255",
    "256", "960", "961", "65535", "65536", "4294967296", "é", "\u{feff}", "\x1b", "\0",
    "\"", "{", "}", "\\", "[", "]", ":", ";", ".", "=", "#", "$end", "e99", "Time",
];

/// A text, and a number whose meaning is the target's.
type Input = (String, u16);

/// The input being tried, for the panic hook: a release build aborts.
static CURRENT: Mutex<Input> = Mutex::new((String::new(), 0));

/// Checks one input, and tells whether it was accepted.
type Target = fn(&str, u16) -> bool;

fn mutate(rng: &mut Rng, text: &str, other: &str) -> String {
    let mut bytes = text.as_bytes().to_vec();
    for _ in 0..rng.usize(1..4) {
        let start = rng.usize(..=bytes.len());
        let end = bytes.len().min(start + rng.usize(..4));
        let new = match rng.u8(..16) {
            0 => vec![rng.u8(..)],
            1 => bytes[start..end].repeat(1 << rng.u8(..12)),
            2 => other.as_bytes()[rng.usize(..=other.len())..].to_vec(),
            3..6 => Vec::new(),
            6..10 => rng.u16(..300).to_string().into(),
            _ => rng.choice(WORDS).unwrap().as_bytes().to_vec(),
        };
        bytes.splice(start..end, new);
        bytes.truncate(MAX_INPUT);
    }
    String::from_utf8_lossy(&bytes).into()
}

fn main() -> ExitCode {
    let numbers = std::env::args_os()
        .skip(1)
        .map(|arg| arg.to_str()?.parse().ok());
    let (rounds, seed) = match numbers.collect::<Option<Vec<u64>>>().as_deref() {
        Some(&[rounds]) => (rounds, fastrand::u64(..)),
        Some(&[rounds, seed]) => (rounds, seed),
        _ => {
            eprintln!("usage: ccb-fuzz ROUNDS [SEED]");
            return ExitCode::from(2);
        }
    };
    println!("seed {seed}");
    for (name, accepted) in fuzz(rounds, seed) {
        println!("{name}: {rounds} inputs, {accepted} accepted");
    }
    ExitCode::SUCCESS
}

/// Gives each target `rounds` inputs, and returns how many it accepted.
fn fuzz(rounds: u64, seed: u64) -> [(&'static str, u64); 9] {
    std::panic::set_hook(Box::new(|panic| {
        eprintln!("{panic}\ninput: {:?}", CURRENT.lock().unwrap());
    }));

    let modes = chips::ALL.iter().flat_map(|chip| chip.modes);
    let layouts = modes.map(|mode| (mode.layout.join("\n"), 126)).collect();
    let lists = vec![
        ("29,31-33 D40-d42\n".into(), 126),
        ("1-960/7,9".into(), 960),
    ];
    let frames = [1, 53, 126, 960].map(|n| (Segments::first(n).hex(n).to_string(), n));
    let sessions = lcdproc::SEEDS.map(|text| (text.to_owned(), 64));
    let captures = (0..).zip(capture::texts()).map(|(form, text)| (text, form));
    let metadata = vec![(capture::METADATA.into(), 64)];
    let profiles = ccb_profile::BUILT_IN.iter().map(|it| (it.1.into(), 1));
    let mut targets: [(_, Target, Vec<Input>, u64); 9] = [
        ("layout", protocol::layout, layouts, 0),
        ("list", protocol::list, lists, 0),
        ("hex", protocol::hex, frames.into(), 0),
        ("lcdproc", lcdproc::session, sessions.into(), 0),
        ("capture", capture::text, captures.collect(), 0),
        ("sigrok session", capture::session, metadata, 0),
        (
            "profile",
            files::profile,
            profiles
                .filter(|it: &Input| it.0.len() < MAX_INPUT)
                .collect(),
            0,
        ),
        (
            "[[gpio]]",
            files::section,
            vec![(files::SECTION.into(), 1)],
            0,
        ),
        (
            "device tree",
            files::device_tree,
            vec![("20 1".into(), 1)],
            0,
        ),
    ];
    let seeds = targets.each_ref().map(|target| target.2.len());

    let mut rng = Rng::with_seed(seed);
    for _ in 0..rounds {
        for ((_, target, corpus, passed), seeds) in targets.iter_mut().zip(seeds) {
            let [(text, count), (other, _)] = [(); 2].map(|()| &corpus[rng.usize(..corpus.len())]);
            let count = if rng.u8(..8) == 0 {
                rng.u16(1..=MAX_SEGMENTS)
            } else {
                *count
            };
            let input = (mutate(&mut rng, text, other), count);
            CURRENT.lock().unwrap().clone_from(&input);
            // Accepted inputs breed, so that mutations pile up. The seeds are never replaced.
            if target(&input.0, count) {
                *passed += 1;
                match corpus.len() {
                    MAX_CORPUS => corpus[rng.usize(seeds..MAX_CORPUS)] = input,
                    _ => corpus.push(input),
                }
            }
        }
    }
    targets.map(|(name, _, _, passed)| (name, passed))
}

#[test]
fn no_input_panics_and_each_target_both_accepts_and_refuses() {
    for (name, accepted) in fuzz(1000, 1) {
        assert!((1..1000).contains(&accepted), "{name}: {accepted}");
    }
}
