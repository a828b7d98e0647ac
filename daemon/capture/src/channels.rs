// SPDX-License-Identifier: MIT

//! Which channel is which line.
//!
//! Only the edges decide. Names mislead, as people call DI and DO after either end of the wire.

use crate::error::{printable, Error};
use crate::input::Capture;
use crate::Options;
use std::cmp::Reverse;
use std::ops::RangeInclusive;

/// Clocks in an address, with the one that brings CL to rest before the first transfer.
const ADDRESS_CLOCKS: RangeInclusive<u64> = 8..=9;
const MIN_DATA_CLOCKS: u64 = 16;
const READ_CLOCKS: RangeInclusive<u64> = 31..=34;

/// The index of each line's channel.
#[derive(Clone, Copy, Debug)]
pub struct Channels {
    pub ce: usize,
    pub cl: usize,
    pub di: usize,
    pub data_out: Option<usize>,
}

/// The channels that the user named, in the order CE, CL, DI, DO.
struct Given([Option<usize>; 4]);

impl Given {
    fn new(names: &[String], options: &Options) -> Result<Self, Error> {
        let flags = ["--ce", "--cl", "--di", "--do"];
        let values = [&options.ce, &options.cl, &options.di, &options.data_out];
        let mut given = [None; 4];
        for (line, (flag, value)) in flags.into_iter().zip(values).enumerate() {
            let Some(value) = value else { continue };
            let error = |cause| Error::Option(format!("{flag} '{}': {cause}", printable(value)));
            let channel = lookup(names, value.trim()).map_err(error)?;
            if let Some(other) = given.iter().position(|&taken| taken == Some(channel)) {
                return Err(error(format!("{} has that channel", flags[other])));
            }
            given[line] = Some(channel);
        }
        Ok(Self(given))
    }

    /// Whether `channel` may be the line with this place in the order.
    fn allows(&self, line: usize, channel: usize) -> bool {
        self.0[line].map_or(!self.0.contains(&Some(channel)), |given| given == channel)
    }
}

fn lookup(names: &[String], wanted: &str) -> Result<usize, String> {
    let same = |a: &str, b: &str| a.to_lowercase() == b.to_lowercase();
    let named: Vec<_> = (0..names.len())
        .filter(|&i| same(&names[i], wanted))
        .collect();
    match (named.as_slice(), wanted.parse()) {
        (&[channel], _) => Ok(channel),
        ([], Ok(index)) if index < names.len() => Ok(index),
        ([], _) => Err(format!("no such channel; the file has {}", list(names))),
        _ => Err(format!("not unique; give an index of {}", list(names))),
    }
}

fn list(names: &[String]) -> String {
    let entry = |(i, name): (usize, &String)| format!("{i} '{}'", printable(name));
    let entries: Vec<_> = names.iter().enumerate().map(entry).collect();
    entries.join(", ")
}

/// The channels whose bit is set.
fn each_of(mut mask: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let channel = (mask != 0).then_some(mask.trailing_zeros() as usize)?;
        mask &= mask - 1;
        Some(channel)
    })
}

impl Channels {
    pub fn find(capture: &Capture, options: &Options) -> Result<Self, Error> {
        let names = &capture.header.names;
        if names.len() < 3 {
            return Err(Error::NoBus(format!(
                "CE, CL and DI need 3 one-bit channels, and the file has {}",
                names.len()
            )));
        }
        let given = Given::new(names, options)?;
        let (ce, cl) = match given.0 {
            [Some(ce), Some(cl), ..] => (ce, cl),
            _ => enable_and_clock(capture, &given)?,
        };
        let scores = score_data(capture, ce, cl)?;
        let best = |line: usize, taken: &[usize], score: fn(&DataScore) -> i64| {
            let free = (0..names.len()).filter(|c| given.allows(line, *c) && !taken.contains(c));
            let likely = free.filter(|&c| score(&scores[c]) > 0);
            given.0[line].or(likely.min_by_key(|&c| Reverse(score(&scores[c]))))
        };
        let di = best(2, &[ce, cl], |score| score.as_di).ok_or_else(|| {
            Error::NoBus(format!(
                "with CE on channel {ce} and CL on {cl}, no channel carries an address; \
                 name them with --ce, --cl and --di from {}",
                list(names)
            ))
        })?;
        Ok(Self {
            ce,
            cl,
            di,
            data_out: best(3, &[ce, cl, di], |score| score.as_do),
        })
    }
}

/// How one channel's pulses frame another's clocks.
#[derive(Clone, Copy, Default)]
struct Framing {
    /// The clock's count at the last edge of the enable.
    mark: u64,
    address_clocks: u64,
    /// Pulses that could be transfers.
    possible: u64,
    /// Those with just an address before them, less the pulses that cannot be transfers.
    score: i64,
}

/// CE and CL are the pair in which eight clocks come before each pulse and many during it.
fn enable_and_clock(capture: &Capture, given: &Given) -> Result<(usize, usize), Error> {
    let names = &capture.header.names;
    let mut rises = vec![0u64; names.len()];
    let mut pairs = vec![vec![Framing::default(); names.len()]; names.len()];
    let cut_line = capture.replay(|old, new| {
        each_of(new.levels & !old.levels).for_each(|cl| rises[cl] += 1);
        for ce in each_of(old.levels ^ new.levels) {
            for (pair, &count) in pairs[ce].iter_mut().zip(&rises) {
                let clocks = count - std::mem::replace(&mut pair.mark, count);
                if new.is_high(ce) {
                    pair.address_clocks = clocks;
                } else if pair.address_clocks >= 8 && clocks >= MIN_DATA_CLOCKS {
                    pair.possible += 1;
                    pair.score += i64::from(ADDRESS_CLOCKS.contains(&pair.address_clocks));
                } else {
                    pair.score -= 1;
                }
            }
        }
        Ok(())
    })?;
    let all = (0..names.len()).flat_map(|ce| (0..names.len()).map(move |cl| (ce, cl)));
    all.filter(|&(ce, cl)| given.allows(0, ce) && given.allows(1, cl) && pairs[ce][cl].possible > 0)
        .min_by_key(|&(ce, cl)| Reverse((pairs[ce][cl].score, pairs[ce][cl].possible)))
        .ok_or_else(|| {
            Error::NoBus(match cut_line {
                Some(line) => format!("the file is truncated in line {line}, before one ends"),
                None => format!(
                    "no channel pulses after 8 clocks of another, as CE does; the capture may \
                     be truncated, or sampled too slowly. It has {}",
                    list(names)
                ),
            })
        })
}

#[derive(Clone, Copy, Default)]
struct DataScore {
    shift: u8,
    as_di: i64,
    as_do: i64,
}

/// DI moves during every address. DO is low in reads, and stays high through writes.
fn score_data(capture: &Capture, ce: usize, cl: usize) -> Result<Vec<DataScore>, Error> {
    let mut scores = vec![DataScore::default(); capture.header.names.len()];
    let (mut clocks, mut low, mut ever_high) = (0, 0u64, 0u64);
    capture.replay(|old, new| {
        let clocked = new.is_high(cl) && !old.is_high(cl);
        if clocked && old.is_high(ce) {
            clocks += 1;
            // A request's low level may linger into the first clocks of a fast write.
            low |= if clocks > 8 { !new.levels } else { 0 };
            ever_high |= new.levels;
        }
        for (channel, score) in scores.iter_mut().enumerate() {
            match (old.is_high(ce), new.is_high(ce)) {
                (false, selected) => {
                    if clocked {
                        score.shift = (score.shift >> 1) | (u8::from(new.is_high(channel)) << 7);
                    }
                    if selected {
                        // DO may fall in an address, but only DI goes there and back.
                        let moves = ((score.shift ^ (score.shift >> 1)) & 0x7f).count_ones();
                        score.as_di += i64::from(moves.min(3));
                    }
                }
                (true, false) if (low >> channel) & 1 != 0 => {
                    score.as_do += if READ_CLOCKS.contains(&clocks) { 1 } else { -1 };
                }
                _ => {}
            }
        }
        if !new.is_high(ce) {
            (clocks, low) = (0, 0);
        }
        Ok(())
    })?;
    for (channel, score) in scores.iter_mut().enumerate() {
        if (ever_high >> channel) & 1 == 0 {
            score.as_do = 0;
        }
    }
    Ok(scores)
}
