// SPDX-License-Identifier: MIT

//! From samples to transfers.

use crate::channels::Channels;
use crate::input::Capture;
use crate::Error;
use ccb_protocol::bus::Line;
use ccb_protocol::chips;
use ccb_protocol::keys::KEYS;
use ccb_protocol::layout::Packet;
use ccb_protocol::list::Mask;
use ccb_sim::receiver::{self, Event, Receiver};

const READ_BITS: usize = 32;

/// The answer to a key read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Keys {
    /// DO at the first 32 rising edges.
    pub bits: Packet,
    pub held: Mask,
    pub sleep_ack: bool,
    /// Whether DO was low before the read. If not, the data is invalid.
    pub requested: bool,
}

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
}

/// What was amiss in a capture.
#[derive(Debug, Default)]
pub struct Flaws {
    pub cut_line: Option<u64>,
    pub ends_in_transfer: bool,
    /// Rising edges of CL in the same sample as an edge of CE or DI.
    pub unordered_edges: u64,
}

fn is_key_address(address: u8) -> bool {
    let mut with_keys = chips::ALL.iter().filter(|chip| chip.keys.is_some());
    with_keys.any(|chip| chip.address == Some(address.wrapping_sub(1)))
}

fn keys(bits: Packet, clock_rests_high: bool, requested: bool) -> Keys {
    // With CL resting low, the first rising edge comes before the chip has shifted KD1 out.
    let bit = |n: u16| bits.get(usize::from(n) - usize::from(clock_rests_high));
    let held = (1..=KEYS).filter(|&kd| bit(kd));
    Keys {
        bits,
        held: Mask(held.fold(0, |mask, kd| mask | Mask::only(kd).0)),
        sleep_ack: bit(KEYS + 1),
        requested,
    }
}

/// Calls `each` with every transfer of the capture.
pub fn replay(
    capture: &Capture,
    channels: &Channels,
    mut each: impl FnMut(&Transfer) -> Result<(), Error>,
) -> Result<Flaws, Error> {
    let Channels { ce, cl, di, .. } = *channels;
    let mut flaws = Flaws::default();
    let mut receiver = Receiver::default();
    let mut answer = Packet::default();
    // The samples before and after CE rose.
    let mut selected = None;
    flaws.cut_line = capture.replay(|old, new| {
        let (before, after) = *selected.get_or_insert_with(|| {
            // The first level of CL is no edge, so keep it out of the address and the data.
            receiver.set(Line::Ce, true, 0);
            receiver.set(Line::Cl, new.is_high(cl), 0);
            receiver.set(Line::Ce, false, 0);
            (old, new)
        });
        let moved = |channel| old.is_high(channel) != new.is_high(channel);
        flaws.unordered_edges +=
            u64::from(moved(cl) && new.is_high(cl) && (moved(ce) || moved(di)));

        // Within one sample, take the order in which a master moves the lines.
        for (line, channel) in [(Line::Di, di), (Line::Cl, cl), (Line::Ce, ce)] {
            match receiver.set(line, new.is_high(channel), 0) {
                Some(Event::Selected(_)) => {
                    selected = Some((old, new));
                    answer = Packet::default();
                }
                Some(Event::Sampled) if answer.len() < READ_BITS => {
                    answer.push(channels.data_out.is_some_and(|c| new.is_high(c)));
                }
                Some(Event::Latched(receiver::Transfer { address, data })) if !data.is_empty() => {
                    let clock_rests_high = after.is_high(cl);
                    let keys = |channel| keys(answer, clock_rests_high, !before.is_high(channel));
                    let kind = match address {
                        None => Kind::Fragment,
                        Some(address) if is_key_address(address) => {
                            Kind::Read(address, channels.data_out.map(keys))
                        }
                        Some(address) => Kind::Write(address),
                    };
                    each(&Transfer {
                        seconds: after.seconds,
                        kind,
                        data,
                        clock_rests_high,
                    })?;
                }
                _ => {}
            }
        }
        Ok(())
    })?;
    flaws.ends_in_transfer = receiver.is_enabled();
    Ok(flaws)
}
