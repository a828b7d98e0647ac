// SPDX-License-Identifier: MIT

//! Generates captures, and decodes them.

use ccb_capture::{decode, Options};
use ccb_protocol::segments::Segments;
use serde_json::Value;
use std::fmt::Write;

pub const CE: usize = 0;
pub const CL: usize = 1;
pub const DI: usize = 2;
pub const DO: usize = 3;

/// A Toyota radio showing "FM 1 CH 1 87.9", as Roger Cheng captured it.
pub const FM: [&str; 3] = [
    "42: 00 00 00 D0 DD 02 00",
    "42: 70 55 00 00 00 00 80",
    "42: 06 04 0B 00 00 00 40",
];
pub const FM_SEGMENTS: &str = "29,31-33,35-37,39-40,42,47-49,51,53,55,57,86-87,95,101-102,104";
pub const ASLEEP: [&str; 3] = [
    "42: 00 00 00 00 00 C0 10",
    "42: 00 00 00 00 00 00 80",
    "42: 00 00 00 00 00 00 40",
];

/// The levels of CE, CL, DI and DO after each change, with the time in microseconds.
#[derive(Clone)]
pub struct Trace {
    pub rows: Vec<(u64, Vec<bool>)>,
    now_us: u64,
    rests_high: bool,
}

impl Trace {
    pub fn new(rests_high: bool) -> Self {
        Self {
            rows: vec![(0, vec![false, rests_high, false, true])],
            now_us: 0,
            rests_high,
        }
    }

    /// Three frames of the Toyota radio and a read of KD25.
    pub fn toyota(rests_high: bool) -> Self {
        let mut trace = Self::new(rests_high);
        trace.frame(&ASLEEP).read(&[25], true).frame(&FM).frame(&FM);
        trace
    }

    pub fn set(&mut self, line: usize, level: bool) {
        let mut levels = self.rows.last().unwrap().1.clone();
        self.now_us += 1;
        if std::mem::replace(&mut levels[line], level) != level {
            self.rows.push((self.now_us, levels));
        }
    }

    pub fn wait_ms(&mut self, ms: u64) -> &mut Self {
        self.now_us += ms * 1000;
        self
    }

    /// One clock, with `line` at `level` for its rising edge.
    pub fn clock(&mut self, line: usize, level: bool) {
        self.set(CL, false);
        self.set(line, level);
        self.set(CL, true);
        self.set(CL, self.rests_high);
    }

    fn byte(&mut self, byte: u8) {
        (0..8).for_each(|i| self.clock(DI, (byte >> i) & 1 != 0));
    }

    /// Writes a transfer given as `42: 00 D0`.
    pub fn write(&mut self, transfer: &str) -> &mut Self {
        for (i, word) in transfer.split(' ').enumerate() {
            self.byte(u8::from_str_radix(&word[..2], 16).unwrap());
            if i == 0 {
                self.set(CE, true);
            }
        }
        self.set(CE, false);
        self
    }

    pub fn frame(&mut self, transfers: &[&str]) -> &mut Self {
        for transfer in transfers {
            self.write(transfer);
        }
        self.wait_ms(1)
    }

    /// A key read, in which SA counts as key 31. With CL resting high it has 33 clocks.
    pub fn read(&mut self, keys: &[u64], requested: bool) -> &mut Self {
        self.set(DO, !requested);
        self.byte(0x43);
        self.set(CE, true);
        self.set(DO, true);
        for n in if self.rests_high { 1..=33 } else { 0..=31 } {
            self.clock(DO, n == 0 || keys.contains(&n));
        }
        self.set(CE, false);
        self.set(DO, true);
        self
    }

    /// The same trace, with the channels that `levels` makes of each row.
    pub fn map(&self, mut levels: impl FnMut(u64, &[bool]) -> Vec<bool>) -> Self {
        let rows = self.rows.iter().map(|(us, row)| (*us, levels(*us, row)));
        Self {
            rows: rows.collect(),
            ..*self
        }
    }

    pub fn vcd(&self) -> String {
        let mut text = String::from("$timescale 1 us $end\n$scope module la $end\n");
        let codes = || ('!'..).take(self.rows[0].1.len());
        for (i, code) in codes().enumerate() {
            writeln!(text, "$var wire 1 {code} Probe {i} $end").unwrap();
        }
        text += "$upscope $end\n$enddefinitions $end\n";
        for (us, levels) in &self.rows {
            let changes = levels.iter().zip(codes());
            let changes = changes.map(|(&level, code)| format!(" {}{code}", u8::from(level)));
            writeln!(text, "#{us}{}", changes.collect::<String>()).unwrap();
        }
        text
    }

    /// `header`, then a row for each change.
    pub fn csv(&self, header: &str, delimiter: &str, time: impl Fn(u64) -> String) -> String {
        let row = |(us, levels): &(u64, Vec<bool>)| {
            format!("{}{delimiter}{}\n", time(*us), join(levels, delimiter))
        };
        format!("{header}\n") + &self.rows.iter().map(row).collect::<String>()
    }

    pub fn logic2(&self) -> String {
        self.csv("Time [s],CE,CL,DI,DO", ",", seconds)
    }

    /// `header`, then a row for each microsecond, with no time.
    pub fn sampled(&self, header: &str) -> String {
        let mut text = String::from(header);
        for (i, (us, levels)) in self.rows.iter().enumerate() {
            let next_us = self.rows.get(i + 1).map_or(us + 1, |row| row.0);
            text += &(join(levels, ",") + "\n").repeat((next_us - us) as usize);
        }
        text
    }
}

fn join(levels: &[bool], delimiter: &str) -> String {
    let digits = levels.iter().map(|&high| if high { "1" } else { "0" });
    digits.collect::<Vec<_>>().join(delimiter)
}

pub fn seconds(us: u64) -> String {
    format!("{:.9}", us as f64 / 1e6)
}

/// The report, or the error's message. The glass is drawn as its list of segments in a box.
pub fn run(file: impl AsRef<[u8]>, options: &Options) -> Result<String, String> {
    let path = tempfile::NamedTempFile::new().unwrap().into_temp_path();
    std::fs::write(&path, file).unwrap();
    let glass = |lit: &Segments| format!("+--+\n|{lit}|");
    let mut out = Vec::new();
    if let Err(error) = decode(&path, options, Some(&glass), &mut out) {
        assert!(out.is_empty(), "a refusal came after output");
        return Err(error.to_string());
    }
    Ok(String::from_utf8(out).unwrap())
}

pub fn text(file: impl AsRef<[u8]>) -> String {
    run(file, &Options::default()).unwrap()
}

pub fn refusal(file: impl AsRef<[u8]>) -> String {
    run(file, &Options::default()).unwrap_err()
}

pub fn json_with(file: impl AsRef<[u8]>, options: Options) -> Value {
    let options = Options {
        json: true,
        ..options
    };
    serde_json::from_str(&run(file, &options).unwrap()).unwrap()
}

pub fn json(file: impl AsRef<[u8]>) -> Value {
    json_with(file, Options::default())
}

/// One member of each event of a type.
pub fn events(report: &Value, kind: &str, member: &str) -> Value {
    let all = report["events"].as_array().unwrap().iter();
    let of_kind = all.filter(|event| event["type"] == kind);
    of_kind.map(|event| event[member].clone()).collect()
}

#[track_caller]
pub fn assert_has(text: &str, part: &str) {
    assert!(text.contains(part), "no {part:?} in:\n{text}");
}
