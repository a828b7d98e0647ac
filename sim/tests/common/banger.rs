// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! A bus master that shares no code with the protocol crate.

use super::{keys, MS};
use ccb_protocol::bus::Line;
use ccb_protocol::config::Config;
use ccb_sim::model::{Model, Violation};

/// A Toyota radio showing "FM 1 CH 1 87.9", as Roger Cheng captured it.
pub const FM: [&str; 3] = [
    "42: 00 00 00 D0 DD 02 00",
    "42: 70 55 00 00 00 00 80",
    "42: 06 04 0B 00 00 00 40",
];
pub const FM_SEGMENTS: &str = "29,31-33,35-37,39-40,42,47-49,51,53,55,57,86-87,95,101-102,104";

pub struct Banger {
    pub model: Model,
    pub now_ns: u64,
    /// The time between any two calls on the pins.
    pub step_ns: u64,
    rests_high: bool,
}

/// The bits of hex bytes, least significant first.
pub fn bits(hex: &str) -> Vec<bool> {
    let bytes = hex
        .split_whitespace()
        .map(|byte| u8::from_str_radix(byte, 16).unwrap());
    bytes
        .flat_map(|byte| (0..8).map(move |i| (byte >> i) & 1 != 0))
        .collect()
}

impl Banger {
    pub fn new(config: Config, rests_high: bool) -> Self {
        let mut banger = Self {
            model: Model::new(config),
            now_ns: MS,
            step_ns: 2_000,
            rests_high,
        };
        banger.set(Line::Cl, rests_high);
        banger
    }

    pub fn set(&mut self, line: Line, level: bool) {
        self.now_ns += self.step_ns;
        self.model.set(line, level, self.now_ns);
    }

    /// One clock. Returns DO at its rising edge.
    pub fn clock(&mut self, bit: bool) -> bool {
        if self.rests_high {
            self.set(Line::Cl, false);
        }
        self.set(Line::Di, bit);
        let level = self.model.sample(self.now_ns + self.step_ns);
        self.set(Line::Cl, true);
        if !self.rests_high {
            self.set(Line::Cl, false);
        }
        level
    }

    /// Returns DO at each data bit.
    pub fn transfer(&mut self, address: &[bool], data: &[bool]) -> Vec<bool> {
        for &bit in address {
            self.clock(bit);
        }
        self.set(Line::Ce, true);
        let answer = data.iter().map(|&bit| self.clock(bit)).collect();
        self.set(Line::Ce, false);
        answer
    }

    /// Writes transfers given as `42: 00 D0`.
    pub fn write(&mut self, transfers: &[&str]) {
        for (address, data) in transfers.iter().map(|t| t.split_once(':').unwrap()) {
            self.transfer(&bits(address), &bits(data));
        }
    }

    pub fn read(&mut self, clocks: usize) -> Vec<bool> {
        self.transfer(&bits("43"), &vec![false; clocks])
    }

    pub fn hold(&mut self, list: &str) {
        self.model.set_keys(keys(list), self.now_ns);
    }

    /// Whether DO is low after `us` more microseconds.
    pub fn requests_after(&mut self, us: u64) -> bool {
        self.now_ns += us * 1000;
        !self.model.data_out(self.now_ns)
    }

    pub fn glass(&self) -> String {
        self.model.glass().to_string()
    }

    #[track_caller]
    pub fn assert_clean(&self) {
        assert_eq!(self.model.violations(), (0, None));
    }

    #[track_caller]
    pub fn assert_only(&self, violation: Violation) {
        assert_eq!(self.model.violations(), (1, Some(violation)));
    }
}
