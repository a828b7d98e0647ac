// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! A model wired straight to a bus master, in simulated time.

use crate::model::Model;
use crate::protocol::bus::{Line, Pins};
use core::convert::Infallible;

/// Pins that take no time at all, as on the fastest CPU there could be: only delays move the clock.
#[derive(Clone, Debug)]
pub struct Bench {
    /// The chip.
    pub model: Model,
    /// The simulated time. Its owner may move it forward.
    pub now_ns: u64,
}

impl Pins for Bench {
    type Error = Infallible;

    fn set(&mut self, line: Line, level: bool) -> Result<(), Infallible> {
        self.model.set(line, level, self.now_ns);
        Ok(())
    }

    fn data_out(&mut self) -> Result<bool, Infallible> {
        Ok(self.model.sample(self.now_ns))
    }

    fn delay_ns(&mut self, ns: u32) {
        self.now_ns += u64::from(ns);
    }

    fn now_ns(&mut self) -> u64 {
        self.now_ns
    }
}
