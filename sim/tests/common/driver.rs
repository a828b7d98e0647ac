// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! The panel and the scanner on a model, served as by a driver with an interrupt on DO.

use super::{keys, MS};
use ccb_protocol::bus::{Bus, Clock, Line, Pins};
use ccb_protocol::config::Config;
use ccb_protocol::keys::Scanner;
use ccb_protocol::list::Mask;
use ccb_protocol::panel::{Panel, Reset, State};
use ccb_protocol::time::Instant;
use ccb_sim::bench::Bench;
use ccb_sim::model::{Flaws, Model};
use ccb_sim::posted::PostedWrites;
use std::convert::Infallible;

/// What the DO wire does.
pub enum Wire {
    Sound,
    StuckLow,
    Floating(fastrand::Rng),
    /// The faceplate comes off after this many more samples.
    PulledAfter(u32),
}

pub struct Cable {
    pub bench: Bench,
    pub wire: Wire,
    /// CE pulses so far.
    pub transfers: u32,
    /// Whether a read-back lands the writes before it. Without that, only a look at DO does.
    pub reads_back: bool,
    posted: PostedWrites<(Line, bool)>,
}

impl Cable {
    /// A cable whose writes land only when something is read.
    pub fn to(model: Model) -> Self {
        Self {
            bench: Bench { model, now_ns: 0 },
            wire: Wire::Sound,
            transfers: 0,
            reads_back: true,
            posted: PostedWrites::default(),
        }
    }

    fn land_writes(&mut self) {
        for (line, level) in self.posted.take() {
            self.bench.set(line, level).unwrap();
        }
    }
}

impl Pins for Cable {
    type Error = Infallible;

    fn set(&mut self, line: Line, level: bool) -> Result<(), Infallible> {
        self.transfers += u32::from(line == Line::Ce && level);
        if self.posted.is_full() {
            self.land_writes();
        }
        self.posted.push((line, level));
        Ok(())
    }

    fn read_back(&mut self, _: Line) {
        if self.reads_back {
            self.land_writes();
        }
    }

    fn data_out(&mut self) -> Result<bool, Infallible> {
        self.land_writes();
        match &mut self.wire {
            Wire::Sound => {}
            Wire::StuckLow => return Ok(false),
            Wire::Floating(noise) => return Ok(noise.bool()),
            Wire::PulledAfter(0) => self.bench.model.set_power(false, self.bench.now_ns),
            Wire::PulledAfter(samples) => *samples -= 1,
        }
        self.bench.data_out()
    }

    fn delay_ns(&mut self, ns: u32) {
        self.bench.delay_ns(ns);
    }

    fn now_ns(&mut self) -> u64 {
        self.bench.now_ns
    }
}

pub struct Driver {
    pub bus: Bus<Cable>,
    pub panel: Panel,
    pub scanner: Scanner,
    /// Each change of the keys held, with its time.
    pub changes: Vec<(u64, Mask)>,
    /// Whether the display is rewritten whenever the scanner has nothing to do.
    pub keeps_writing: bool,
}

impl Driver {
    /// A chip with keys and every flaw, which has had its first frame.
    pub fn new(config: Config) -> Self {
        Self::with_flaws(config, Flaws::HARSH)
    }

    pub fn with_flaws(config: Config, flaws: Flaws) -> Self {
        let mut model = Model::new(config.clone());
        model.set_flaws(flaws);
        let cable = Cable::to(model);
        let mut driver = Self {
            bus: Bus::new(cable, Clock::new(500_000, 160)),
            scanner: Scanner::new(config.key_config().unwrap()),
            panel: Panel::with_reset(config, Reset::Unwired),
            changes: Vec::new(),
            keeps_writing: false,
        };
        driver.update(|_| {});
        driver.service();
        driver
    }

    pub fn now_ns(&self) -> u64 {
        self.bus.pins.bench.now_ns
    }

    pub fn model(&mut self) -> &mut Model {
        &mut self.bus.pins.bench.model
    }

    pub fn update(&mut self, change: impl FnOnce(&mut State)) {
        self.panel.update(&mut self.bus, change).unwrap();
    }

    pub fn service(&mut self) {
        self.scanner.service(&mut self.bus, self.panel.is_asleep());
        let held = self.scanner.held();
        if held != self.changes.last().map_or(Mask(0), |change| change.1) {
            self.changes.push((self.now_ns(), held));
        }
    }

    pub fn run(&mut self, ns: u64) {
        let end_ns = self.now_ns() + ns;
        while self.now_ns() < end_ns {
            let now_ns = self.now_ns();
            let falls = !self.scanner.is_faulty() && !self.bus.pins.data_out().unwrap();
            if falls || self.scanner.deadline().is_due(Instant::from_nanos(now_ns)) {
                self.service();
            }
            if self.keeps_writing {
                self.update(|state| state.framebuffer.set(20, !state.framebuffer.contains(20)));
                self.bus.settle().unwrap();
            } else {
                let now_ns = self.now_ns();
                let event = self.model().next_event_ns(now_ns);
                let due = [event, self.scanner.deadline_ns(), Some(end_ns)];
                let next_ns = due.into_iter().flatten().fold(now_ns + MS, u64::min);
                self.bus.pins.bench.now_ns = next_ns.max(now_ns);
            }
        }
    }

    /// Holds these keys, and no others, for `ms`.
    pub fn hold(&mut self, list: &str, ms: u64) {
        let now_ns = self.now_ns();
        self.model().set_keys(keys(list), now_ns);
        self.run(ms * MS);
    }

    /// Each set of keys that was reported, in turn.
    pub fn reported(&self) -> Vec<String> {
        self.changes
            .iter()
            .map(|change| change.1.to_string())
            .collect()
    }
}
