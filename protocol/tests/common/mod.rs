// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! Pins that write down what a chip would receive.

use ccb_protocol::bus::{Bus, Clock, Line, Pins};
use ccb_protocol::chip::Chip;
use ccb_protocol::config::{Config, Wiring};
use ccb_protocol::panel::{Panel, State};
use ccb_protocol::segments::Segments;
use ccb_protocol::setting::Setting;

/// The segments of "FM 1 CH 1 87.9" on the Toyota 86120-08010.
pub const FM: &str = "29,31-33,35-37,39-40,42,47-49,51,53,55,57,86-87,95,101-102,104";

#[derive(Default)]
pub struct Probe {
    /// Transfers as in `42: 00 D0`, and changes of the reset line.
    pub log: Vec<String>,
    /// The data of each transfer as `0` and `1`, in wire order.
    pub bits: Vec<String>,
    /// How many calls of `set` succeed before `failures` of them fail.
    pub fail_after: usize,
    pub failures: usize,
    ce: bool,
    cl: bool,
    di: bool,
    address: String,
    data: String,
}

fn hex(bits: &str) -> String {
    let byte = |bits: &[u8]| {
        bits.iter()
            .rev()
            .fold(0, |byte, bit| (byte << 1) | (bit - b'0'))
    };
    let bytes = bits
        .as_bytes()
        .chunks(8)
        .map(|bits| format!("{:02X}", byte(bits)));
    bytes.collect::<Vec<_>>().join(" ")
}

impl Pins for Probe {
    type Error = &'static str;

    fn set(&mut self, line: Line, level: bool) -> Result<(), Self::Error> {
        if self.fail_after == 0 && self.failures > 0 {
            self.failures -= 1;
            return Err("EIO");
        }
        self.fail_after = self.fail_after.saturating_sub(1);
        match line {
            Line::Di => self.di = level,
            Line::Cl => {
                if level && !self.cl {
                    let bits = if self.ce {
                        &mut self.data
                    } else {
                        &mut self.address
                    };
                    bits.push(if self.di { '1' } else { '0' });
                }
                self.cl = level;
            }
            Line::Ce => {
                if self.ce && !level {
                    let address = hex(&self.address[self.address.len() - 8..]);
                    self.log.push(format!("{address}: {}", hex(&self.data)));
                    self.bits.push(std::mem::take(&mut self.data));
                    self.address.clear();
                }
                self.ce = level;
            }
            Line::Reset(_) => self.log.push(if level { "reset" } else { "run" }.into()),
        }
        Ok(())
    }

    fn data_out(&mut self) -> Result<bool, Self::Error> {
        Ok(true)
    }

    fn delay_ns(&mut self, _: u32) {}

    fn now_ns(&mut self) -> u64 {
        0
    }
}

/// A wiring from properties such as `duty=3 ports=2`.
pub fn wiring(properties: &str) -> Wiring<'static> {
    let mut wiring = Wiring::default();
    for property in properties.split_whitespace() {
        let (name, value) = property.split_once('=').unwrap_or((property, ""));
        let value = value.parse().ok();
        match name {
            "reg" => wiring.address = value,
            "duty" => wiring.duty = value,
            "bias" => wiring.bias = value,
            "ports" => wiring.ports = value,
            "key-rows" => wiring.key_rows = value,
            "oscillator-hz" => wiring.oscillator_hz = value,
            "external-clock" => wiring.external_clock = true,
            "ghost-filter" => wiring.ghost_filter = true,
            _ => panic!("no property {name}"),
        }
    }
    wiring
}

pub fn config(chip: &'static Chip, properties: &str) -> Config {
    Config::new(chip, &wiring(properties)).unwrap()
}

pub fn segments(list: &str) -> Segments {
    Segments::parse(list, 960).unwrap()
}

/// A panel on a bus of its own. Each action returns what it put on the wire.
pub struct Rig {
    pub panel: Panel,
    pub bus: Bus<Probe>,
}

impl Rig {
    /// A panel that has sent nothing yet.
    pub fn new(config: Config, reset: Option<Line>) -> Self {
        Self {
            panel: Panel::new(config, reset),
            bus: Bus::new(Probe::default(), Clock::new(500_000, 250)),
        }
    }

    /// A panel with no reset line that has sent its first frame.
    pub fn running(chip: &'static Chip, properties: &str) -> Self {
        let mut rig = Self::new(config(chip, properties), None);
        rig.refresh();
        rig
    }

    pub fn take(&mut self) -> Vec<String> {
        std::mem::take(&mut self.bus.pins.log)
    }

    pub fn refresh(&mut self) -> Vec<String> {
        self.take();
        self.bus.pins.bits.clear();
        self.panel.refresh(&mut self.bus).unwrap();
        self.take()
    }

    pub fn update(&mut self, change: impl FnOnce(&mut State)) -> Vec<String> {
        self.panel.update(&mut self.bus, change).unwrap();
        self.take()
    }

    pub fn light(&mut self, list: &str) -> Vec<String> {
        self.update(|state| state.framebuffer = segments(list))
    }

    /// Takes settings such as `sleep=1 wake_rows=5-6`, each of which the chip must allow.
    pub fn set(&mut self, settings: &str) -> Vec<String> {
        let mut values = self.panel.state().settings;
        for (name, text) in settings
            .split_whitespace()
            .map(|s| s.split_once('=').unwrap())
        {
            let setting = Setting::ALL.into_iter().find(|s| s.name() == name).unwrap();
            values[setting] = setting.parse(text).unwrap();
            let choices = self.panel.config().choices(setting).unwrap();
            assert!(choices.allows(values[setting]), "{name}={text} is refused");
        }
        self.update(|state| state.settings = values)
    }
}
