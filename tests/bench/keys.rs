// SPDX-License-Identifier: MIT

//! How late key events are, on the simulator, whose lines cost more than real ones.

use crate::{now_ns, target};
use ccb_api::names::KEYS;
use rig::{chip, meanwhile, pause_ms, Client, Gadget, Input, Rig, Service, PATIENCE};
use std::{
    thread::sleep,
    time::{Duration, SystemTime},
};

/// An LC75853N's 615 periods at 38 kHz.
const SCAN_NS: f64 = 615e9 / 38e3;
const ROUNDS: u32 = 50;

/// Changes the keys, and returns how long after the model's time `since` the event was stamped.
fn delay_ns(rig: &Rig, input: &mut Input, keys: &str, since: &str) -> f64 {
    let boot = SystemTime::now() - Duration::from_nanos(now_ns());
    rig.hold(keys);
    let (_, event) = input.event_within(PATIENCE).unwrap();
    let stamp_ns = event.timestamp().duration_since(boot).unwrap().as_nanos() as f64;
    stamp_ns - rig.model.number(since) as f64
}

/// The worst delay of a press, count of writes before its read, and delay of a release.
fn worst(rig: &Rig) -> [f64; 3] {
    let mut input = rig.input();
    // The driver measures the scan time while a key is held.
    delay_ns(rig, &mut input, "25", "do_fell_ns");
    sleep(Duration::from_nanos(3 * SCAN_NS as u64));
    delay_ns(rig, &mut input, "", "keys_changed_ns");
    (0..ROUNDS).fold([0.0; 3], |worst, round| {
        let press = delay_ns(rig, &mut input, "25", "do_fell_ns");
        let writes = rig.model.number("writes_before_read") as f64;
        // The key goes up at another place in the chip's scan each time.
        sleep(Duration::from_nanos(SCAN_NS as u64) * round / ROUNDS);
        let release = delay_ns(rig, &mut input, "", "keys_changed_ns");
        [
            press.max(worst[0]),
            writes.max(worst[1]),
            release.max(worst[2]),
        ]
    })
}

pub fn latency() {
    let rig = Rig::on(chip("lc75853").bus().flawless());
    let [press, _, release] = worst(&rig);
    target(
        "DO falls to evdev event, worst of 50",
        press / 1e3,
        "us",
        400.0,
    );
    target(
        "Key let go to evdev event, worst of 50",
        release / 1e6,
        "ms",
        (1.3 * 2.0 + 1.0) * SCAN_NS / 1e6,
    );

    let flood = || {
        ["1-120", ""]
            .iter()
            .for_each(|lit| rig.sysfs.set("segments", lit))
    };
    let [_, writes, _] = meanwhile(&[&flood, &flood, &flood, &flood], || worst(&rig));
    target(
        "Frames a key waits under four writers, worst of 50",
        writes / 3.0,
        "",
        1.0,
    );
}

pub fn detent() {
    let _rig = Rig::on(chip("lc75853").bus().flawless());
    let mut knob = Gadget::relative_knob("knob");
    let service = Service::start("[[input]]\ndevice = 'knob'\nturn = ['down', 'up']");
    let client = Client::new();
    let mut signals = client.signals(KEYS);
    knob.await_reader(&service.daemon);
    let delays = (0..ROUNDS).map(|_| {
        pause_ms(20);
        let start = now_ns();
        knob.turn_by(1);
        signals.message();
        let delay = now_ns() - start;
        assert_eq!(signals.key(), "Released 101 up");
        delay
    });
    target(
        "A detent to its signal at a D-Bus client, worst of 50",
        delays.max().unwrap() as f64 / 1e3,
        "us",
        1000.0,
    );
}
