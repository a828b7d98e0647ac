// SPDX-License-Identifier: MIT

//! How late key events are, on the simulator, whose lines cost more than real ones.

use crate::{figure, mean_ns, now_ns, target};
use rig::{chip, meanwhile, Input, Rig, PATIENCE};
use std::{
    thread::sleep,
    time::{Duration, SystemTime},
};

/// An LC75853N's 615 periods at 38 kHz.
const SCAN_NS: f64 = 615e9 / 38e3;

/// Changes the keys, and returns how long after that the kernel stamped the event.
fn delay_ns(rig: &Rig, input: &mut Input, keys: &str) -> f64 {
    let boot = SystemTime::now() - Duration::from_nanos(now_ns());
    rig.hold(keys);
    let (_, event) = input.event_within(PATIENCE).unwrap();
    let stamp_ns = event.timestamp().duration_since(boot).unwrap().as_nanos() as f64;
    stamp_ns - rig.model.number("keys_changed_ns") as f64
}

/// The worst delays of a press after DO's fall, and of a release.
fn worst_ns(rig: &Rig, rounds: u32) -> (f64, f64) {
    let mut input = rig.input();
    (0..rounds).fold((0.0, 0.0), |(press, release), round| {
        let pressed = delay_ns(rig, &mut input, "25") - SCAN_NS;
        // The key goes up at another place in the chip's scan each time.
        sleep(Duration::from_nanos(SCAN_NS as u64) * round / rounds);
        (
            pressed.max(press),
            delay_ns(rig, &mut input, "").max(release),
        )
    })
}

pub fn latency() {
    let rig = Rig::new(chip("lc75853"));
    let (press, release) = worst_ns(&rig, 50);
    target(
        "DO falls to evdev event, worst of 50",
        press / 1e3,
        "us",
        200.0,
    );
    target(
        "Key let go to evdev event, worst of 50",
        release / 1e6,
        "ms",
        (1.3 * 2.0 + 1.0) * SCAN_NS / 1e6,
    );

    let write = |round: usize| rig.sysfs.set("segments", ["1-120", ""][round % 2]);
    let frame = mean_ns(20, write);
    let flood = || (0..2).for_each(write);
    let (flooded, _) = meanwhile(&[&flood, &flood, &flood, &flood], || worst_ns(&rig, 10));
    figure("A write of one frame", frame / 1e3, "us");
    target(
        "Extra wait of a key under four flooding writers",
        (flooded - press) / frame,
        "frames",
        1.0,
    );
}
