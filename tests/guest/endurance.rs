// SPDX-License-Identifier: MIT

//! Many presses. The sanitizers distort time too much for this.

use crate::{list, toyota};
use rig::{meanwhile, pause_ms, Board, Panel};
use std::thread;

/// Oscillators that the device tree does not state, and the presses that each gets in about the
/// same time.
const PRESSES: [(u32, usize); 5] = [
    (19_000, 200),
    (26_000, 300),
    (38_000, 400),
    (76_000, 500),
    (100_000, 600),
];

/// The fourth corner, if three keys are corners of a rectangle of the matrix.
fn ghost_of(keys: &[i32]) -> Option<i32> {
    let (row, column) = (|kd: i32| (kd - 1) / 5, |kd: i32| (kd - 1) % 5);
    keys.iter().find_map(|&corner| {
        let others = || keys.iter().copied().filter(|&kd| kd != corner);
        let beside = others().find(|&kd| row(kd) == row(corner))?;
        let above = others().find(|&kd| column(kd) == column(corner))?;
        Some(5 * row(above) + column(beside) + 1)
    })
}

/// A third of the presses are chords, of which one key goes up before the others.
fn press_many(panel: &Panel, presses: usize, seed: u64) {
    let (mut input, mut random) = (panel.input(), fastrand::Rng::with_seed(seed));
    for _ in 0..presses {
        let count = [1, 1, 1, 1, 2, 3][random.usize(..6)];
        let mut keys = random.choose_multiple(1..=30, count);
        let ghost = Vec::from_iter(ghost_of(&keys));
        panel.hold(list(&keys));
        input.expect(&[&keys[..], &ghost].concat(), true);
        pause_ms(random.u64(..40));
        if count > 1 {
            let first = keys.pop().unwrap();
            panel.hold(list(&keys));
            input.expect(&[&[first], &ghost[..]].concat(), false);
        }
        panel.hold("");
        input.expect(&keys, false);
    }
    input.expect_none(200);
}

#[test]
fn none_of_2000_presses_under_continuous_writes_is_lost_doubled_or_stuck() {
    let board = &Board::new(&PRESSES.map(|_| toyota().bus()));
    thread::scope(|scope| {
        for (bus, (hz, presses)) in PRESSES.into_iter().enumerate() {
            scope.spawn(move || {
                let panel = board.panel(bus, 0);
                panel.model.set("fault", format!("oscillator-hz {hz}"));
                let write = || {
                    ["1-120", ""]
                        .iter()
                        .for_each(|lit| panel.sysfs.set("segments", lit))
                };
                meanwhile(&[&write], || press_many(&panel, presses, hz.into()));
            });
        }
    });
}
