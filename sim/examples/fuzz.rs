// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! A mutation fuzzer for the layout, segment-list and hex parsers.
//!
//! ```text
//! CARGO_PROFILE_RELEASE_OVERFLOW_CHECKS=true cargo run --release -p ccb-sim --example fuzz -- SECONDS [SEED]
//! ```
//!
//! No input may panic. What is accepted must survive printing and parsing again, and a refusal
//! must be short and printable. A seed always gives the same inputs in the same order.

use ccb_protocol::chips;
use ccb_protocol::control::Bit;
use ccb_protocol::layout::{Frame, Layout};
use ccb_protocol::segments::{Change, Segments, MAX_SEGMENTS};
use fastrand::Rng;
use std::fmt::Display;
use std::process::ExitCode;
use std::sync::Mutex;
use std::time::{Duration, Instant};

const MAX_SECONDS: u64 = 86_400;
/// Twice what a list may be.
const MAX_INPUT: usize = 8192;
const MAX_CORPUS: usize = 256;
#[rustfmt::skip]
const WORDS: &[&str] = &[
    " ", "\n", "\r\n", ",", "-", "*", "/", "D", "d", "0", "1", "ff", "0*", "SC", "DT1", "255",
    "256", "960", "961", "65535", "65536", "4294967296", "é", "\u{feff}", "\x1b", "\0",
];

/// A text, and the number of segments of the chip it is for.
type Input = (String, u16);

/// The input being tried, for the panic hook: a release build aborts.
static CURRENT: Mutex<Input> = Mutex::new((String::new(), 0));

/// Checks one input for a chip with this many segments, and tells whether it was accepted.
type Target = fn(&str, u16) -> bool;

fn accepted<T>(result: Result<T, impl Display>) -> Option<T> {
    let check = |message: String| {
        assert!(message.len() < 600, "{message}");
        assert!(
            message.bytes().all(|b| matches!(b, b' '..=b'~')),
            "{message:?}"
        );
    };
    result.map_err(|error| check(error.to_string())).ok()
}

fn layout(text: &str, count: u16) -> bool {
    let names = Bit::ALL.iter().copied().collect();
    let exact = accepted(Layout::parse(text.lines(), names, Some(count)));
    assert!(exact.is_none_or(|layout| layout.segments() == count));
    let Some(layout) = accepted(Layout::parse(text.lines(), names, None)) else {
        return false;
    };
    let shown = layout.to_string();
    let again = Layout::parse(shown.lines(), names, Some(layout.segments())).unwrap();
    assert_eq!(again.to_string(), shown);
    let frame = Frame {
        display: (1..=layout.segments())
            .filter(|d| d % 3 != count % 3)
            .collect(),
        control: layout.control().iter().step_by(2).collect(),
    };
    let mut latched = Frame::default();
    for (sender, receiver) in layout.transfers().zip(again.transfers()) {
        assert!(receiver.decode(&sender.encode(&frame), &mut latched));
    }
    assert_eq!(latched, frame);
    true
}

fn list(text: &str, count: u16) -> bool {
    if let Some(set) = accepted(Segments::parse(text, count)) {
        assert!(set.iter().all(|d| d <= count));
        assert_eq!(Segments::parse(&set.to_string(), count), Ok(set));
    }
    accepted(Change::parse(text, count))
        .inspect(|&change| assert_eq!(Change::parse(&change.to_string(), count), Ok(change)))
        .is_some()
}

fn hex(text: &str, count: u16) -> bool {
    let Some(set) = accepted(Segments::parse_hex(text, count)) else {
        return false;
    };
    assert!(set.iter().all(|d| d <= count));
    let digits = |text: &str| text.split_ascii_whitespace().collect::<String>();
    assert!(digits(&set.hex(count).to_string()).eq_ignore_ascii_case(&digits(text)));
    true
}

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

fn arguments() -> Option<(u64, u64)> {
    let numbers = std::env::args_os()
        .skip(1)
        .map(|arg| arg.to_str()?.parse().ok());
    match numbers.collect::<Option<Vec<u64>>>()?[..] {
        [seconds @ 1..=MAX_SECONDS] => Some((seconds, fastrand::u64(..))),
        [seconds @ 1..=MAX_SECONDS, seed] => Some((seconds, seed)),
        _ => None,
    }
}

fn main() -> ExitCode {
    let Some((seconds, seed)) = arguments() else {
        eprintln!("usage: fuzz SECONDS [SEED], with SECONDS from 1 to {MAX_SECONDS}");
        return ExitCode::from(2);
    };
    println!("seed {seed}");
    std::panic::set_hook(Box::new(|panic| {
        eprintln!("{panic}\ninput and segments: {:?}", CURRENT.lock().unwrap());
    }));

    let modes = chips::ALL.iter().flat_map(|chip| chip.modes);
    let layouts = modes.map(|mode| (mode.layout.join("\n"), 126)).collect();
    let lists = vec![
        ("29,31-33 D40-d42\n".into(), 126),
        ("1-960/7,9".into(), 960),
    ];
    let frames = [1, 53, 126, 960].map(|n| (Segments::first(n).hex(n).to_string(), n));
    let mut targets: [(_, Target, Vec<Input>, u64); 3] = [
        ("layout", layout, layouts, 0),
        ("list", list, lists, 0),
        ("hex", hex, frames.into(), 0),
    ];
    let seeds = targets.each_ref().map(|target| target.2.len());

    let mut rng = Rng::with_seed(seed);
    let mut rounds = 0u64;
    let end = Instant::now() + Duration::from_secs(seconds);
    while Instant::now() < end {
        rounds += 1;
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
    for (name, _, _, passed) in &targets {
        println!("{name}: {rounds} inputs, {passed} accepted");
    }
    println!("{} inputs in {seconds} s, no failure", 3 * rounds);
    ExitCode::SUCCESS
}
