// SPDX-License-Identifier: MIT

//! A model, and a scripted user who sees only the questions and the glass.

use ccb_identify::{Error, Finding, Test, User, Wired};
use ccb_protocol::{
    bus::{Bus, Clock, Line, Pins},
    chips,
    config::{Config, Wiring},
    list::Mask,
    segments::Segments,
};
use ccb_sim::model::{Flaws, Model};
use std::{cell::RefCell, convert::Infallible, time::Duration};

const NS_PER_MS: u64 = 1_000_000;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Mishap {
    /// The key goes up for good.
    Release,
    /// The key goes up for 300 ms.
    Slip,
    /// No question is answered.
    Leave,
    Interrupt,
}

#[derive(Clone, Debug)]
pub struct Panel {
    pub chip: &'static str,
    pub duty: u16,
    /// The chip's real one, with `|` between transfers.
    pub layout: String,
    pub key_rows: Option<u32>,
    pub has_reset: bool,
    pub oscillator_hz: u32,
    /// What the user holds at each request.
    pub keys: Vec<u16>,
    /// With its time in milliseconds.
    pub mishap: Option<(Mishap, u64)>,
}

pub struct Run {
    pub outcome: Result<Finding, Error>,
    pub told: String,
    pub questions: usize,
    /// Frames that put DC on the glass, which any port bit does here.
    pub harm: u32,
    pub dc_ms: u64,
    model: Model,
}

impl Run {
    #[track_caller]
    pub fn assert_safe_end(&self) {
        assert!(!self.model.has_dc() && self.model.ports().is_empty());
        assert_eq!(self.model.glass(), Segments::EMPTY, "{:?}", self.outcome);
    }
}

impl Panel {
    pub fn new(chip: &'static str, duty: u16, layout: &str) -> Self {
        Self {
            chip,
            duty,
            layout: layout.into(),
            key_rows: None,
            has_reset: true,
            oscillator_hz: 50_000,
            keys: vec![11],
            mishap: None,
        }
    }

    fn config(&self, layout: &[&str]) -> Config {
        let wiring = Wiring {
            duty: Some(self.duty.into()),
            key_rows: self.key_rows,
            layout,
            ..Wiring::default()
        };
        Config::new(chips::find(self.chip).unwrap(), &wiring).unwrap()
    }

    pub fn run(&self) -> Run {
        let mut model = Model::new(self.config(&self.layout.split('|').collect::<Vec<_>>()));
        model.set_flaws(Flaws {
            // It would stay on a chip that takes no frame of ours, and has no reset line.
            garbage_at_power_up: self.has_reset,
            ..Flaws::HARSH
        });
        model.set_oscillator_hz(self.oscillator_hz);
        let world = RefCell::new(World {
            model,
            now_ns: 0,
            dc_ns: 0,
        });
        let mut user = Scripted {
            panel: self,
            world: &world,
            told: Vec::new(),
            key: Mask::NONE,
            seen: Vec::new(),
        };
        let wired = Wired {
            data_out: true,
            reset: self.has_reset,
        };
        let mut bus = Bus::new(Lines(&world, wired), Clock::new(100_000, 250));
        let test = Test::new(&self.config(&[]), wired).unwrap();
        let outcome = test.run(&mut bus, &mut user);
        let told = user.told.join("\n");
        let World { model, dc_ns, .. } = world.into_inner();
        Run {
            outcome,
            questions: told.matches("[y/n]").count(),
            told,
            harm: model.dc_frames(),
            dc_ms: dc_ns / NS_PER_MS,
            model,
        }
    }
}

struct World {
    model: Model,
    now_ns: u64,
    dc_ns: u64,
}

struct Lines<'a>(&'a RefCell<World>, Wired);

impl Pins for Lines<'_> {
    type Error = Infallible;

    fn set(&mut self, line: Line, level: bool) -> Result<(), Infallible> {
        let world = &mut *self.0.borrow_mut();
        if self.1.reset || !matches!(line, Line::Reset(_)) {
            world.model.set(line, level, world.now_ns);
        }
        Ok(())
    }

    fn data_out(&mut self) -> Result<bool, Infallible> {
        let world = &mut *self.0.borrow_mut();
        Ok(world.model.sample(world.now_ns))
    }

    fn delay_ns(&mut self, ns: u32) {
        self.0.borrow_mut().now_ns += u64::from(ns);
    }

    fn now_ns(&mut self) -> u64 {
        self.0.borrow().now_ns
    }
}

struct Scripted<'a> {
    panel: &'a Panel,
    world: &'a RefCell<World>,
    told: Vec<String>,
    key: Mask,
    /// The glass in each phase of the present question.
    seen: Vec<Segments>,
}

impl Scripted<'_> {
    /// For how many milliseconds this mishap has lasted, if it has begun.
    fn since(&self, mishap: Mishap) -> Option<u64> {
        let (_, at_ms) = self.panel.mishap.filter(|it| it.0 == mishap)?;
        (self.world.borrow().now_ns / NS_PER_MS).checked_sub(at_ms)
    }

    fn sees_what_is_asked(&self, question: &str) -> bool {
        let all = self.world.borrow().model.config().usable();
        let (first, second) = (self.seen[0], self.seen[1]);
        let blinking = all
            .iter()
            .filter(|&d| first.contains(d) != second.contains(d));
        let blinking = blinking.count();
        let is_ever_dark = first == Segments::EMPTY || second == Segments::EMPTY;
        match question {
            _ if question.contains("any segment") => blinking > 0,
            _ if question.contains("in turn") => blinking == all.iter().count() && !is_ever_dark,
            _ => blinking == all.iter().count() && is_ever_dark,
        }
    }
}

impl User for Scripted<'_> {
    fn tell(&mut self, line: &str) {
        let requests = self.told.iter().filter(|it| it.contains("Enter")).count();
        self.key = Mask::NONE;
        if line.contains("Enter") {
            let keys = &self.panel.keys;
            self.key.set(keys[requests.min(keys.len() - 1)], true);
        }
        self.told.push(line.into());
        self.seen.clear();
    }

    fn answer_within(&mut self, time: Duration) -> Result<Option<String>, Error> {
        let question = self.told.last().unwrap().clone();
        if question.contains("Enter") {
            self.pause(Duration::from_millis(10))?;
            return Ok(Some(String::new()));
        }
        self.seen.push(self.world.borrow().model.glass());
        self.pause(time)?;
        if self.seen.len() < 2 || self.since(Mishap::Leave).is_some() {
            return Ok(None);
        }
        let is_so = self.sees_what_is_asked(&question);
        Ok(Some(if is_so { "Y\r" } else { "no" }.into()))
    }

    fn pause(&mut self, time: Duration) -> Result<(), Error> {
        if self.since(Mishap::Interrupt).is_some() {
            return Err(Error::Interrupted);
        }
        let has_slipped = self.since(Mishap::Slip).is_some_and(|ms| ms < 300);
        let is_up = has_slipped || self.since(Mishap::Release).is_some();
        let world = &mut *self.world.borrow_mut();
        let held = if is_up { Mask::NONE } else { self.key };
        world.model.set_keys(held, world.now_ns);
        let ns = time.as_nanos() as u64;
        world.now_ns += ns;
        world.dc_ns += if world.model.has_dc() { ns } else { 0 };
        Ok(())
    }
}
