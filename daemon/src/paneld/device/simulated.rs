// SPDX-License-Identifier: MIT

//! A panel that is the chip model, for people writing applications.

use super::{
    engine::{Engine, Wire},
    Facts, Opened,
};
use ccb_protocol::{
    bus::{Line, Pins, DEFAULT_CLOCK_HZ},
    config::Config,
    list::Mask,
};
use ccb_sim::{bench::Bench, model::Model};
use std::{convert::Infallible, io, sync::Arc, time::Instant};

/// The model on its bench, whose time passes as ours does between transfers.
struct ModelWire {
    bench: Bench,
    caught_up: Instant,
}

impl Pins for ModelWire {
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

impl Wire for ModelWire {
    fn catch_up(&mut self) {
        let before = std::mem::replace(&mut self.caught_up, Instant::now());
        self.bench.now_ns += (self.caught_up - before).as_nanos() as u64;
    }

    fn look_at_ns(&mut self) -> Option<u64> {
        let Bench { model, now_ns } = &mut self.bench;
        if model.data_out(*now_ns) {
            model.next_event_ns(*now_ns)
        } else {
            Some(*now_ns)
        }
    }
}

/// The side of a simulated panel that a person would touch and see.
#[derive(Clone)]
pub struct Faceplate(Arc<Engine<ModelWire>>);

impl Faceplate {
    pub fn hold(&self, keys: Mask) {
        let Bench { model, now_ns } = &mut self.0.lock().bus.pins.bench;
        model.set_keys(keys, *now_ns);
        self.0.wake();
    }

    pub fn look<T>(&self, look: impl FnOnce(&Model) -> T) -> T {
        look(&self.0.lock().bus.pins.bench.model)
    }
}

pub fn open(label: String, config: Config) -> io::Result<(Opened, Faceplate)> {
    let bench = Bench {
        model: Model::new(config.clone()),
        now_ns: 0,
    };
    let facts = Facts {
        label,
        has_keys: config.key_rows() > 0,
        config,
        backend: "simulated",
    };
    let wire = ModelWire {
        bench,
        caught_up: Instant::now(),
    };
    let engine = Engine::new(wire, &facts, DEFAULT_CLOCK_HZ, false)?;
    Ok((engine.clone().start(facts, None), Faceplate(engine)))
}
