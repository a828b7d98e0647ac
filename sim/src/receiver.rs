// SPDX-License-Identifier: GPL-2.0-only OR MIT

//! From pin edges to transfers, with every timing checked.

use crate::protocol::bus::Line;
use crate::protocol::layout::Packet;
use core::fmt;

/// A datasheet timing that an edge broke.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Timing {
    /// CL was high too briefly.
    ClockHigh,
    /// CL was low too briefly.
    ClockLow,
    /// DI changed too soon before CL rose.
    DataSetup,
    /// DI changed too soon after CL rose.
    DataHold,
    /// CE rose too soon after the address.
    CeWait,
    /// CL moved too soon after CE rose.
    CeSetup,
    /// CE fell too soon after the data.
    CeHold,
}

/// What one CE pulse carried on DI.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Transfer {
    /// The last eight bits before CE rose, if there were that many.
    pub address: Option<u8>,
    /// The bits while CE was high.
    pub data: Packet,
}

/// Shows the transfer as in `42: 00 00 00 D0 DD 02 00`.
impl fmt::Display for Transfer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.address {
            Some(address) => write!(f, "{address:02X}: {}", self.data)?,
            None => write!(f, "??: {}", self.data)?,
        }
        match self.data.len() % 8 {
            0 => Ok(()),
            _ => write!(f, " ({} bits)", self.data.len()),
        }
    }
}

/// What an edge meant.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Event {
    /// CE rose after this address.
    Selected(Option<u8>),
    /// CL rose while CE was high.
    Sampled,
    /// CL fell while CE was high.
    Shifted,
    /// CE fell.
    Latched(Transfer),
}

#[derive(Clone, Copy, Debug, Default)]
struct Pin {
    high: bool,
    changed_ns: Option<u64>,
}

/// A chip's serial interface.
#[derive(Clone, Debug, Default)]
pub struct Receiver {
    ce: Pin,
    cl: Pin,
    di: Pin,
    cl_rose_ns: Option<u64>,
    shift: u8,
    address_bits: u8,
    transfer: Transfer,
}

impl Receiver {
    /// Whether CE is high.
    pub fn is_enabled(&self) -> bool {
        self.ce.high
    }

    /// The timing that setting `line` to `high` now would break.
    pub fn check(&self, line: Line, high: bool, now_ns: u64, min_ns: u32) -> Option<Timing> {
        let recent =
            |at: Option<u64>| at.is_some_and(|at| now_ns.saturating_sub(at) < min_ns.into());
        let (ce, cl, di) = (self.ce, self.cl, self.di);
        match line {
            Line::Cl if high == cl.high => None,
            Line::Cl if recent(cl.changed_ns) => Some(if high {
                Timing::ClockLow
            } else {
                Timing::ClockHigh
            }),
            Line::Cl if high && recent(di.changed_ns) => Some(Timing::DataSetup),
            Line::Cl if ce.high && recent(ce.changed_ns) => Some(Timing::CeSetup),
            Line::Di if high != di.high && recent(self.cl_rose_ns) => Some(Timing::DataHold),
            Line::Ce if high != ce.high && recent(cl.changed_ns) => {
                Some(if high { Timing::CeWait } else { Timing::CeHold })
            }
            _ => None,
        }
    }

    /// Takes a line's new level.
    pub fn set(&mut self, line: Line, high: bool, now_ns: u64) -> Option<Event> {
        let pin = match line {
            Line::Ce => &mut self.ce,
            Line::Cl => &mut self.cl,
            Line::Di => &mut self.di,
            Line::Reset(_) => return None,
        };
        if pin.high == high {
            return None;
        }
        *pin = Pin {
            high,
            changed_ns: Some(now_ns),
        };
        match (line, high) {
            (Line::Ce, true) => {
                let address = (self.address_bits >= 8).then_some(self.shift);
                self.transfer = Transfer {
                    address,
                    data: Packet::default(),
                };
                self.address_bits = 0;
                Some(Event::Selected(address))
            }
            (Line::Ce, false) => Some(Event::Latched(self.transfer)),
            (Line::Cl, true) => {
                self.cl_rose_ns = Some(now_ns);
                if self.ce.high {
                    self.transfer.data.push(self.di.high);
                    return Some(Event::Sampled);
                }
                self.shift = (self.shift >> 1) | (u8::from(self.di.high) << 7);
                self.address_bits = self.address_bits.saturating_add(1);
                None
            }
            (Line::Cl, false) => self.ce.high.then_some(Event::Shifted),
            _ => None,
        }
    }
}
