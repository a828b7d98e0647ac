// SPDX-License-Identifier: MIT

//! The keys in a read, and whether to believe them.
//!
//! A read has no fixed bits. One clock too many or too few names the neighbouring key, and only
//! its timing can show that.

use crate::signal::{Clock, Line, Pulse, Timing};
use ccb_protocol::keys::KEYS;
use ccb_protocol::layout::Packet;
use ccb_protocol::list::Mask;

pub const READ_BITS: usize = 32;
/// Masters add a clock or a byte to a read. A longer one is a write with a spoilt address.
const MAX_READ_CLOCKS: usize = 48;
/// CL is idle once it has stood still for this many of its pulses.
const IDLE_PULSES: f64 = 8.0;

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

impl Keys {
    pub fn new(pulse: &Pulse, data_out: Line, clock_rests_high: bool) -> Self {
        let clocks = pulse.data.iter().take(READ_BITS);
        let bits: Packet = clocks
            .map(|clock| data_out.is_high(clock.rise.new))
            .collect();
        // With CL resting low, the first rising edge comes before the chip has shifted KD1 out.
        let bit = |n: u16| bits.get(usize::from(n) - usize::from(clock_rests_high));
        // The chip lets go of DO as CE rises, which a probe may see a little early.
        let mut end_of_address = pulse.address().into_iter().flatten().rev().take(2);
        let was_low = end_of_address.any(|clock| !data_out.is_high(clock.rise.old));
        Self {
            bits,
            held: (1..=KEYS).filter(|&kd| bit(kd)).collect(),
            sleep_ack: bit(KEYS + 1),
            requested: was_low || !data_out.is_high(pulse.levels_before),
        }
    }
}

/// Whether CL was high when CE rose, which decides where the keys start; `None` if that is unsure.
///
/// Where CL falls in the same sample, the level at which it idles tells which came first.
pub fn clock_rests_high(pulse: &Pulse, timing: Timing) -> Option<bool> {
    let before = match pulse.longest_rest {
        (seconds, is_high) if seconds > IDLE_PULSES * timing.pulse_seconds => is_high,
        _ => pulse.clock_high_before?,
    };
    let at_start = pulse.clock_high_at_start;
    let Some(gap) = pulse.seconds_to_clock_fall else {
        return (before == pulse.clock_high_after).then_some(before);
    };
    let may_be_skew = timing.is_within_one_sample(gap) || gap < 0.75 * timing.pulse_seconds;
    (!may_be_skew || before == at_start).then_some(at_start)
}

/// What is wrong with a read, if anything. `do_edges` are the times at which DO moved in it.
pub fn damage(pulse: &Pulse, do_edges: &[f64], timing: Timing) -> Option<&'static str> {
    let Some(clocks) = pulse.data.get(..READ_BITS) else {
        return Some("it has fewer than 32 clocks");
    };
    if pulse.data_clocks > MAX_READ_CLOCKS {
        return Some("it is as long as a write");
    }
    let is_unsure = clock_rests_high(pulse, timing).is_none();
    damage_to_clock(clocks, pulse.data_clocks > READ_BITS, timing)
        .or(is_unsure.then_some("CE rises too close to a fall of CL"))
        .or_else(|| damage_to_answer(clocks, do_edges))
}

fn damage_to_clock(clocks: &[Clock], has_extra: bool, timing: Timing) -> Option<&'static str> {
    if timing.is_only_order {
        return None;
    }
    // Masters pause between bytes.
    let within_bytes = clocks.chunks(8).flat_map(|byte| byte.windows(2));
    let period = |pair: &[Clock]| pair[1].rise.seconds - pair[0].rise.seconds;
    let mut periods: Vec<_> = within_bytes.map(period).collect();
    periods.sort_by(f64::total_cmp);
    let (usual, longest) = (periods[periods.len() / 2], periods[periods.len() - 1]);
    let shortest = clocks.windows(2).map(period).fold(usual, f64::min);

    if has_extra && shortest < 0.65 * usual {
        Some("one of its clocks may be ringing")
    } else if longest > 1.6 * usual && may_lose_pulses(clocks, timing) {
        Some("one of its clocks may be lost")
    } else if longest > 1.2 * shortest && usual < 3.5 * timing.sample_seconds {
        Some("its clocks have too few samples")
    } else {
        None
    }
}

fn damage_to_answer(clocks: &[Clock], do_edges: &[f64]) -> Option<&'static str> {
    let edges_until = |clock: &Clock| do_edges.partition_point(|&edge| edge <= clock.rise.seconds);
    let moves_twice = |pair: &[Clock]| edges_until(&pair[1]) > edges_until(&pair[0]) + 1;
    // The last clock carries no key.
    let with_keys = &clocks[..READ_BITS - 1];
    if with_keys.iter().any(|clock| clock.is_just_before(do_edges)) {
        Some("DO moves after CL has risen")
    } else if with_keys.windows(2).any(moves_twice) {
        Some("DO moves twice in one clock")
    } else {
        None
    }
}

/// Whether the high or the low pulses are nearly all one sample long, and so may be shorter.
fn may_lose_pulses(clocks: &[Clock], timing: Timing) -> bool {
    let (mut highs, mut lows) = (0, 0);
    for pair in clocks.windows(2) {
        if let Some((fell, _)) = pair[0].fall {
            highs += usize::from(timing.is_within_one_sample(fell - pair[0].rise.seconds));
            lows += usize::from(timing.is_within_one_sample(pair[1].rise.seconds - fell));
        }
    }
    8 * highs.max(lows) >= 7 * clocks.len()
}
