// SPDX-License-Identifier: MIT

//! A panel that is the chip model, for people writing applications.

use super::contract::{Faceplate, Facts, FirstControls, Opened};
use super::engine::Engine;
use super::wire::{Edges, Wire};
use ccb_protocol::{
    bus::{Bus, Clock, Line, Pins, DEFAULT_CLOCK_HZ},
    config::Config as ChipConfig,
    keys::KEYS,
    list::Mask,
    panel::Reset,
    segments::Segments,
    time::{Deadline, Instant},
};
use ccb_sim::{bench::Bench, model::Model};
use std::{convert::Infallible, io};

/// The model on its bench, whose time passes as ours does between transfers.
struct ModelPins {
    bench: Bench,
    caught_up: std::time::Instant,
}

impl Pins for ModelPins {
    type Error = Infallible;

    fn set(&mut self, line: Line, level: bool) -> Result<(), Infallible> {
        self.bench.set(line, level)
    }

    fn data_out(&mut self) -> Result<bool, Infallible> {
        self.bench.data_out()
    }

    fn delay_ns(&mut self, ns: u32) {
        self.bench.delay_ns(ns);
    }

    fn now_ns(&mut self) -> u64 {
        self.bench.now_ns
    }
}

impl Wire for Bus<ModelPins> {
    fn catch_up(&mut self) {
        let now = std::time::Instant::now();
        let passed = now - self.pins.caught_up;
        self.pins.bench.now_ns += passed.as_nanos() as u64;
        self.pins.caught_up = now;
    }

    fn next_look(&mut self) -> Deadline {
        let Bench { model, now_ns } = &mut self.pins.bench;
        let asks_for_a_read = !model.data_out(*now_ns);
        if asks_for_a_read {
            return Deadline::NOW;
        }
        match model.next_event_ns(*now_ns) {
            Some(ns) => Deadline::At(Instant::from_nanos(ns)),
            None => Deadline::Never,
        }
    }
}

impl Faceplate for Engine<Bus<ModelPins>> {
    fn hold(&self, keys: &[u16]) {
        let keys: Mask = keys.iter().copied().filter(|&kd| kd <= KEYS).collect();
        self.with_wire(|bus| {
            let Bench { model, now_ns } = &mut bus.pins.bench;
            model.set_keys(keys, *now_ns);
        });
        self.wake();
    }

    fn glass(&self) -> Segments {
        self.with_wire(|bus| bus.pins.bench.model.glass())
    }

    fn violations(&self) -> u32 {
        let (count, _) = self.with_wire(|bus| bus.pins.bench.model.violations());
        count
    }
}

pub fn open(
    label: String,
    place: String,
    config: ChipConfig,
    first: FirstControls<'_>,
) -> io::Result<Opened> {
    let pins = ModelPins {
        bench: Bench {
            model: Model::new(config.clone()),
            now_ns: 0,
        },
        caught_up: std::time::Instant::now(),
    };
    let clock = Clock::new(DEFAULT_CLOCK_HZ, config.chip().min_pulse_ns);
    let facts = Facts::new(label, config, "simulated", place);
    let engine = Engine::new(
        Bus::new(pins, clock),
        &facts,
        Reset::Unwired,
        &first(&facts),
    )?;
    Ok(Opened {
        faceplate: Some(engine.clone()),
        ..engine.start(facts, Edges::default())?
    })
}
