// SPDX-License-Identifier: MIT

//! Generates captures, and decodes them.

use ccb_capture::{decode, Options};
use ccb_protocol::config::{Config, Wiring};
use ccb_protocol::{chips, segments::Segments};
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

    pub fn frame(&mut self, transfers: &[impl AsRef<str>]) -> &mut Self {
        for transfer in transfers {
            self.write(transfer.as_ref());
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
            let levels = joined(levels, ["0", "1"]).replace(',', delimiter);
            format!("{}{delimiter}{levels}\n", time(*us))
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
            text += &(joined(levels, ["0", "1"]) + "\n").repeat((next_us - us) as usize);
        }
        text
    }
}

pub fn joined(levels: &[bool], words: [&str; 2]) -> String {
    Vec::from_iter(levels.iter().map(|&high| words[usize::from(high)])).join(",")
}

pub fn seconds(us: u64) -> String {
    format!("{:.9}", us as f64 / 1e6)
}

/// Every built-in chip at each of its duties.
pub fn every_layout() -> impl Iterator<Item = Config> {
    chips::ALL.into_iter().flat_map(|chip| {
        chip.modes.iter().map(|mode| {
            let wiring = Wiring {
                duty: Some(mode.duty.into()),
                ..Wiring::default()
            };
            Config::new(chip, &wiring).unwrap()
        })
    })
}

/// Options that name the channels whose text is not empty.
pub fn flags(ce: &str, cl: &str, di: &str, data_out: &str) -> Options {
    let given = |text: &str| (!text.is_empty()).then(|| text.to_owned());
    Options {
        ce: given(ce),
        cl: given(cl),
        di: given(di),
        data_out: given(data_out),
        ..Options::default()
    }
}

pub fn wish(chip: &str, duty: Option<u32>) -> Options {
    Options {
        chip: chips::find(chip),
        duty,
        ..Options::default()
    }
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

/// As [`run`], with the report parsed.
pub fn try_json(file: impl AsRef<[u8]>, mut options: Options) -> Result<Value, String> {
    options.json = true;
    run(file, &options).map(|report| serde_json::from_str(&report).unwrap())
}

pub fn json_with(file: impl AsRef<[u8]>, options: Options) -> Value {
    try_json(file, options).unwrap()
}

pub fn json(file: impl AsRef<[u8]>) -> Value {
    json_with(file, Options::default())
}

/// The warnings of a report, a line each.
pub fn warnings(report: &Value) -> String {
    let all = report["warnings"].as_array().unwrap().iter();
    all.map(|warning| warning.as_str().unwrap().to_owned() + "\n")
        .collect()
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
