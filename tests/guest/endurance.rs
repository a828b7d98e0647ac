// SPDX-License-Identifier: MIT

//! Many presses. The sanitizers distort time too much for this.

use crate::{list, toyota};
use rig::{meanwhile, pause_ms, Board, Panel};
use std::thread;

/// Each oscillator, and whether the device tree states it.
const OSCILLATORS: [(u32, bool); 5] = [
    (19_000, true),
    (30_400, false),
    (38_000, false),
    (45_600, false),
    (76_000, true),
];
const PRESSES_EACH: usize = 400;

/// A third of the presses are chords, of which one key goes up before the others.
fn press_many(panel: &Panel, seed: u64) {
    let (mut input, mut random) = (panel.input(), fastrand::Rng::with_seed(seed));
    for _ in 0..PRESSES_EACH {
        let count = [1, 1, 1, 1, 2, 3][random.usize(..6)];
        let mut keys = random.choose_multiple(1..=30, count);
        panel.hold(list(&keys));
        input.expect(&keys, true);
        pause_ms(random.u64(..40));
        if count > 1 {
            let first = keys.pop().unwrap();
            panel.hold(list(&keys));
            input.expect(&[first], false);
        }
        panel.hold("");
        input.expect(&keys, false);
    }
    input.expect_none(200);
}

#[test]
fn none_of_2000_presses_under_continuous_writes_is_lost_doubled_or_stuck() {
    let board = &Board::new(&OSCILLATORS.map(|(hz, stated)| {
        let property = format!("onnn,oscillator-hz = <{hz}>;");
        toyota().with(if stated { &property } else { "" }).bus()
    }));
    thread::scope(|scope| {
        for (bus, (hz, _)) in OSCILLATORS.into_iter().enumerate() {
            scope.spawn(move || {
                let panel = board.panel(bus, 0);
                panel.model.set("fault", format!("oscillator-hz {hz}"));
                let write = || {
                    ["1-120", ""]
                        .iter()
                        .for_each(|lit| panel.sysfs.set("segments", lit))
                };
                meanwhile(&[&write], || press_many(&panel, hz.into()));
            });
        }
    });
}
