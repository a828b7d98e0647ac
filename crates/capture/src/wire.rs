// SPDX-License-Identifier: MIT

//! From samples to transfers.

use crate::bus::Bus;
use crate::catalogue::Catalogue;
use crate::error::Error;
use crate::input::Capture;
use crate::key_read::{self, Keys};
use crate::signal::{Deglitcher, Framer, Pulse, Step};
use ccb_protocol::layout::{Packet, MAX_TRANSFER_BITS};

/// A capture whose clock moves within this many of its pulses may have begun in a transfer.
const START_PULSES: f64 = 16.0;
/// More clocks than this before CE rises are all counted alike.
const MANY_CLOCKS: usize = 32;

/// What a CE pulse was.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Write(u8),
    /// A read at this address. Without a DO channel there is no answer.
    Read(u8, Option<Keys>),
    /// Data after less than a whole address.
    Fragment,
}

/// One CE pulse with at least one clock in it.
#[derive(Clone, Copy, Debug)]
pub struct Transfer {
    /// When CE rose.
    pub seconds: f64,
    pub kind: Kind,
    /// The bits on DI.
    pub data: Packet,
    pub clock_rests_high: bool,
    /// The clocks before CE rose, of which the last eight are the address.
    pub lead_in: usize,
    /// Why the keys of a read cannot be trusted.
    pub damage: Option<&'static str>,
}

impl Transfer {
    /// The answer to a read that was asked for and came through whole.
    pub fn valid_keys(&self) -> Option<Keys> {
        match self.kind {
            Kind::Read(_, keys) if self.damage.is_none() => keys.filter(|keys| keys.requested),
            _ => None,
        }
    }
}

/// What was amiss in a capture.
#[derive(Debug, Default)]
pub struct Flaws {
    pub cut_line: Option<u64>,
    pub ends_in_transfer: bool,
    /// Rising edges of CL in the same sample as an edge of CE or DI.
    pub unordered_edges: u64,
    /// Edges of DI just after a rise of CL, where most are not. They may be bits that came late.
    pub late_bits: u64,
    /// Pulses dropped from CE and CL, and those from DI and DO that would have been taken as bits.
    pub glitches: u64,
    /// Transfers to no device, and fragments that the start of the capture does not explain.
    pub lost_addresses: u64,
}

struct Wire<'a> {
    bus: &'a Bus,
    catalogue: &'a Catalogue,
    /// The mask of the other enables' channels.
    other_enables: u64,
    framer: Framer,
    /// When DI and DO moved since CE rose.
    di_edges: Vec<f64>,
    do_edges: Vec<f64>,
    /// The edges of DI in all writes.
    di_moves: u64,
    first_seconds: Option<f64>,
    /// Whether the pulse under way may have begun before the capture; `None` until CL moves.
    may_be_cut: Option<bool>,
    flaws: Flaws,
}

impl Wire<'_> {
    fn push(&mut self, step: &Step) -> Option<Transfer> {
        let Bus { ce, cl, di, .. } = *self.bus;
        let moved = step.old ^ step.new;
        if self.first_seconds.is_none() && ce.is_high(step.new) {
            self.may_be_cut = Some(true);
        }
        let elapsed = step.seconds - *self.first_seconds.get_or_insert(step.seconds);
        if moved & cl.mask() != 0 {
            self.may_be_cut
                .get_or_insert(elapsed < START_PULSES * self.bus.timing.pulse_seconds);
            if cl.is_high(step.new) {
                self.flaws.unordered_edges += u64::from(moved & (ce.mask() | di.line.mask()) != 0);
            }
        }
        for (line, edges) in [
            (Some(di.line), &mut self.di_edges),
            (self.bus.data_out, &mut self.do_edges),
        ] {
            if self.framer.is_selected() && line.is_some_and(|line| moved & line.mask() != 0) {
                edges.extend((edges.len() < MAX_TRANSFER_BITS).then_some(step.seconds));
            }
        }

        let transfer = self.framer.push(step).map(|pulse| self.transfer(&pulse));
        if !self.framer.is_selected() {
            self.di_edges.clear();
            self.do_edges.clear();
        }
        transfer
    }

    fn transfer(&mut self, pulse: &Pulse) -> Transfer {
        let Bus { ce, di, timing, .. } = *self.bus;
        let data_out = self.bus.data_out;
        let clock_rests_high =
            key_read::clock_rests_high(pulse, timing).unwrap_or(pulse.clock_high_after);
        let (mut damage, mut bit_lines) = (None, di.line.mask());
        let kind = match di.address(pulse) {
            None => Kind::Fragment,
            Some(address) if self.catalogue.is_key_address(address) => {
                damage = key_read::damage(pulse, &self.do_edges, timing);
                bit_lines |= data_out.map_or(0, |line| line.mask());
                let keys = data_out.map(|line| Keys::new(pulse, line, clock_rests_high));
                Kind::Read(address, keys)
            }
            Some(address) => {
                self.di_moves += self.di_edges.len() as u64;
                self.flaws.late_bits += late_bits(pulse, &self.di_edges);
                Kind::Write(address)
            }
        };

        let clocks = pulse.address().into_iter().flatten().chain(&pulse.data);
        let corrected = clocks.filter(|clock| (clock.rise.raw ^ clock.rise.new) & bit_lines != 0);
        self.flaws.glitches += corrected.count() as u64;
        let may_be_cut = self.may_be_cut.replace(false) == Some(true);
        self.flaws.lost_addresses += u64::from(kind == Kind::Fragment && !may_be_cut);
        Transfer {
            seconds: pulse.seconds,
            kind,
            data: di.data(pulse),
            clock_rests_high,
            lead_in: pulse
                .address_clocks(ce, self.other_enables)
                .min(MANY_CLOCKS),
            damage,
        }
    }
}

/// How many of a write's clocks have an edge of DI just after them. The last of each byte is left
/// out, as a master may let go of DI there.
fn late_bits(pulse: &Pulse, di_edges: &[f64]) -> u64 {
    let within_bytes = (1..).zip(&pulse.data).filter(|(number, _)| number % 8 != 0);
    within_bytes
        .filter(|(_, clock)| clock.is_just_before(di_edges))
        .count() as u64
}

/// Calls `each` with every transfer of the capture.
pub fn replay(
    capture: &Capture,
    bus: &Bus,
    catalogue: &Catalogue,
    mut each: impl FnMut(&Transfer) -> Result<(), Error>,
) -> Result<Flaws, Error> {
    let others = bus.other_enables.iter();
    let other_enables = others.fold(0, |all, other| all | other.line.mask());
    let lines = bus.lines().into_iter().filter_map(|(_, line)| line);
    let channels = lines.fold(other_enables, |all, line| all | line.mask());
    let mut deglitcher = Deglitcher::new(bus.timing, channels);
    let mut wire = Wire {
        bus,
        catalogue,
        other_enables,
        framer: Framer::new(bus.ce, bus.cl),
        di_edges: Vec::new(),
        do_edges: Vec::new(),
        di_moves: 0,
        first_seconds: None,
        may_be_cut: None,
        flaws: Flaws::default(),
    };
    let mut drain = |deglitcher: &mut Deglitcher| {
        while let Some(step) = deglitcher.pop() {
            wire.push(&step).iter().try_for_each(&mut each)?;
        }
        Ok(())
    };
    let cut_line = capture.replay(|old, new| {
        deglitcher.push(old, new);
        drain(&mut deglitcher)
    })?;
    deglitcher.finish();
    drain(&mut deglitcher)?;
    let dropped = deglitcher.dropped(bus.ce.channel) + deglitcher.dropped(bus.cl.channel);
    let is_habit = 2 * wire.flaws.late_bits > wire.di_moves;
    Ok(Flaws {
        late_bits: if is_habit { 0 } else { wire.flaws.late_bits },
        cut_line,
        ends_in_transfer: wire.framer.is_selected(),
        glitches: wire.flaws.glitches + dropped,
        ..wire.flaws
    })
}
