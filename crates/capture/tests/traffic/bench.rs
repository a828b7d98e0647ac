// SPDX-License-Identifier: MIT

//! A radio's bus in continuous time, the flaws of a workbench, and an analyser that samples it.

use crate::common::{CE, CL, DI, DO, FM};
use ccb_protocol::{config::Config, layout::Frame};
use std::collections::BTreeMap;
use std::fmt::Write;

/// The channel of a second enable.
pub const TUNER_CE: usize = 4;
/// Half of the clock's period.
pub const HALF_NS: u64 = 2400;
/// Twelve samples to each half.
pub const FINE_NS: u64 = 200;

/// Channels that start at some levels, and the times at which each one changes.
#[derive(Clone)]
pub struct Signals {
    first: Vec<bool>,
    levels: Vec<bool>,
    edges: Vec<(u64, usize)>,
    pub now_ns: u64,
}

impl Signals {
    pub fn new(levels: &[bool]) -> Self {
        Self {
            first: levels.to_vec(),
            levels: levels.to_vec(),
            edges: Vec::new(),
            now_ns: 100_000,
        }
    }

    pub fn set(&mut self, channel: usize, level: bool) -> &mut Self {
        self.set_in(0, channel, level)
    }

    fn set_in(&mut self, delay_ns: u64, channel: usize, level: bool) -> &mut Self {
        if std::mem::replace(&mut self.levels[channel], level) != level {
            self.edges.push((self.now_ns + delay_ns, channel));
        }
        self
    }

    pub fn wait(&mut self, ns: u64) -> &mut Self {
        self.now_ns += ns;
        self
    }

    /// The times of a channel's edges.
    pub fn edges(&self, channel: usize) -> Vec<u64> {
        let own = self.edges.iter().filter(|edge| edge.1 == channel);
        own.map(|edge| edge.0).collect()
    }

    /// Turns `channel` over for a while.
    pub fn spike(&mut self, channel: usize, at_ns: u64, width_ns: u64) -> &mut Self {
        self.edges
            .extend([(at_ns, channel), (at_ns + width_ns, channel)]);
        self
    }

    /// Has the edges that `rings` picks by their number bounce back once. Returns how many do.
    pub fn ring(
        &mut self,
        channel: usize,
        width_ns: u64,
        mut rings: impl FnMut(usize) -> bool,
    ) -> usize {
        let edges = self.edges(channel).into_iter().enumerate();
        let picked: Vec<_> = edges.filter(|&(number, _)| rings(number)).collect();
        for &(_, ns) in &picked {
            self.spike(channel, ns + width_ns, width_ns);
        }
        picked.len()
    }

    pub fn skew(&mut self, channel: usize, ns: i64) -> &mut Self {
        for edge in self.edges.iter_mut().filter(|edge| edge.1 == channel) {
            edge.0 = edge.0.saturating_add_signed(ns);
        }
        self
    }

    pub fn invert(&mut self, channel: usize) -> &mut Self {
        self.first[channel] ^= true;
        self
    }

    /// What an analyser with this sample period records.
    pub fn vcd(&self, sample_ns: u64) -> String {
        let code = |channel: usize| char::from(b'a' + channel as u8);
        let mut text = String::from("$timescale 1 ns $end\n");
        for channel in 0..self.first.len() {
            writeln!(text, "$var wire 1 {} D{channel} $end", code(channel)).unwrap();
        }
        text += "$enddefinitions $end\n#0";
        let mut levels = self.first.clone();
        for (channel, &level) in levels.iter().enumerate() {
            write!(text, " {}{}", u8::from(level), code(channel)).unwrap();
        }
        let mut samples = BTreeMap::<u64, u32>::new();
        for &(ns, channel) in &self.edges {
            *samples.entry(ns.next_multiple_of(sample_ns)).or_default() ^= 1 << channel;
        }
        for (ns, moved) in samples {
            write!(text, "\n#{ns}").unwrap();
            for channel in (0..levels.len()).filter(|channel| (moved >> channel) & 1 != 0) {
                levels[channel] ^= true;
                write!(text, " {}{}", u8::from(levels[channel]), code(channel)).unwrap();
            }
        }
        text + "\n"
    }
}

/// A CCB master, with a key scanner and a tuner that answer on DO.
#[derive(Clone)]
pub struct Radio {
    pub bus: Signals,
    rests_high: bool,
    /// From a fall of CL to the next bit on DI.
    pub di_delay_ns: u64,
    /// From the address's last edge to the rise of CE, and from there to the data's first edge.
    pub ce_wait_ns: u64,
    pub ce_setup_ns: u64,
    /// From the data's last edge to the fall of CE.
    pub ce_hold_ns: u64,
}

impl Radio {
    pub fn new(rests_high: bool) -> Self {
        Self {
            bus: Signals::new(&[false, rests_high, false, true, false]),
            rests_high,
            di_delay_ns: HALF_NS / 4,
            ce_wait_ns: HALF_NS,
            ce_setup_ns: HALF_NS,
            ce_hold_ns: HALF_NS,
        }
    }

    /// Shows "FM 1 CH 1 87.9" twice, and reads KD25 in between.
    pub fn toyota(&mut self) -> &mut Self {
        self.frame(&FM).read(&[25], 32).frame(&FM)
    }

    /// Clocks bits out on DI, or in on DO. It ends with CL's last edge.
    fn clock(&mut self, line: usize, bits: &[bool]) {
        let delay_ns = if line == DI {
            self.di_delay_ns
        } else {
            HALF_NS / 4
        };
        for (i, &bit) in bits.iter().enumerate() {
            if i > 0 {
                self.bus.wait(HALF_NS);
            }
            if i > 0 || self.rests_high {
                self.bus
                    .set(CL, false)
                    .set_in(delay_ns, line, bit)
                    .wait(HALF_NS);
            } else {
                // With CL low already, the first bit is there from the start.
                self.bus.set(line, bit);
            }
            self.bus.set(CL, true);
        }
        if !self.rests_high {
            self.bus.wait(HALF_NS).set(CL, false);
        }
    }

    fn transfer(&mut self, ce: usize, address: u8, line: usize, bits: &[bool]) -> &mut Self {
        let address = bits_of(&[address]);
        self.bus.set(DI, address[0]).wait(HALF_NS);
        self.clock(DI, &address);
        self.bus.wait(self.ce_wait_ns).set(ce, true).set(DO, true);
        if !self.rests_high {
            self.bus.set(line, bits[0]);
        }
        self.bus.wait(self.ce_setup_ns);
        self.clock(line, bits);
        self.bus
            .wait(self.ce_hold_ns)
            .set(ce, false)
            .set(DO, true)
            .wait(20 * HALF_NS);
        self
    }

    /// Writes a transfer given as `42: 00 D0`, with the enable on the channel `ce`.
    pub fn write_on(&mut self, ce: usize, transfer: &str) -> &mut Self {
        let byte = |word: &str| u8::from_str_radix(&word[..2], 16).unwrap();
        let bytes: Vec<_> = transfer.split(' ').map(byte).collect();
        self.transfer(ce, bytes[0], DI, &bits_of(&bytes[1..]))
    }

    pub fn frame(&mut self, transfers: &[impl AsRef<str>]) -> &mut Self {
        for transfer in transfers {
            self.write_on(CE, transfer.as_ref());
        }
        self.bus.wait(1_000_000);
        self
    }

    /// A request, and a read of this many clocks.
    pub fn read(&mut self, keys: &[u64], clocks: u64) -> &mut Self {
        let first = u64::from(self.rests_high);
        let bits: Vec<_> = (first..first + clocks)
            .map(|n| n == 0 || keys.contains(&n))
            .collect();
        self.bus.set(DO, false).wait(20 * HALF_NS);
        self.transfer(CE, 0x43, DO, &bits)
    }

    /// Sets a PLL synthesiser at 28h and 29h, and reads its counter at 2Ah.
    pub fn tune(&mut self, ce: usize, step: u8) -> &mut Self {
        self.write_on(ce, &format!("28: {step:02X} 0F 3A"))
            .write_on(ce, "29: 61 94 1B");
        self.transfer(ce, 0x2a, DO, &bits_of(&[0x16, step, 0x02]))
    }

    /// Sets a volume chip.
    pub fn set_volume(&mut self, ce: usize, step: u8) -> &mut Self {
        self.write_on(ce, &format!("82: 13 {step:02X} 00 0C"))
    }

    pub fn vcd(&self) -> String {
        self.bus.vcd(FINE_NS)
    }
}

/// The transfers of a frame.
pub fn transfers(config: &Config, frame: &Frame) -> Vec<String> {
    let all = config.layout().transfers();
    all.map(|transfer| format!("{:02X}: {}", config.address(), transfer.encode(frame)))
        .collect()
}

/// Least significant first.
pub fn bits_of(bytes: &[u8]) -> Vec<bool> {
    let bits = |&byte: &u8| (0..8).map(move |i| (byte >> i) & 1 != 0);
    bytes.iter().flat_map(bits).collect()
}
