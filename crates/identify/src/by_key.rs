// SPDX-License-Identifier: MIT

//! Finds the control bits, while the user holds a key.
//!
//! The sleep bit is the first of them, and the key tells whether the chip sleeps. So a single 1 is
//! walked along the first transfer, and stops there before it can reach a port or clock bit.

use crate::candidate::{Candidate, Packets};
use crate::{session::Session, Error};
use ccb_protocol::{
    control::Function,
    keys::{COLUMNS, KEYS, ROWS},
    layout::Packet,
    list::Mask,
    transport::Transport,
};
use std::{fmt::Display, time::Duration};

/// How far before the family's earliest sleep bit the walk starts, for a chip that is outside it.
const MARGIN: usize = 8;
const TIME_TO_FIND_A_KEY: Duration = Duration::from_secs(120);
const TIME_TO_CHANGE_KEYS: Duration = Duration::from_secs(30);
/// The rows, from KS1, that S0 takes out of the scan.
const ROWS_SILENT_IN_SLEEP: u16 = 4;

#[derive(Clone, Copy, PartialEq)]
enum Heard {
    Awake(Mask),
    Asleep,
    Nothing,
}

/// Returns the candidates that have the chip's length, and their control bits in its place.
pub fn place_control_bits<'c, T: Transport<Error: Display>>(
    session: &mut Session<'_, T>,
    candidates: &'c [Candidate],
    has_reset: bool,
) -> Result<Vec<&'c Candidate>, Error> {
    let mut lengths: Vec<_> = candidates.iter().map(Candidate::length).collect();
    lengths.sort_unstable();
    lengths.dedup();
    let of_length = |&length: &usize| {
        let alike = candidates.iter().filter(|it| it.length() == length);
        alike.collect::<Vec<_>>()
    };
    let groups: Vec<_> = lengths.iter().map(of_length).collect();
    let all_zeros: Packets = groups.iter().flat_map(|group| group[0].zeros()).collect();
    // The chip may hold a frame of a wrong layout. Zeros are safer, unless they make key rows of
    // pins that go to the glass.
    let panel = candidates[0].config();
    if panel.key_rows() == ROWS {
        session.end_with(all_zeros.clone());
        session.rest()?;
    }

    // A chip with S0 and S1 takes SA at the press, and a held key never changes it. A reset makes
    // it a new press. Without one, only a key that falls silent in sleep can tell.
    let sleep_silences_rows = panel.chip().table(Function::SleepRows).is_some();
    let telling_keys = match sleep_silences_rows && !has_reset {
        true => Mask::first(ROWS_SILENT_IN_SLEEP * COLUMNS),
        false => Mask::first(KEYS),
    };
    let key = ask_for_a_key(session, &all_zeros, telling_keys)?;
    let mut walk = Walk {
        session,
        key,
        sleep_silences_rows,
    };

    for mut group in groups {
        let Some(place) = walk.find_sleep_bit(&group)? else {
            continue;
        };
        let (length, bit) = (group[0].length(), place + 1);
        session.end_with(with_one_at(place, &group[0].zeros()));
        group.retain(|candidate| candidate.sleep_place() == Some(place));
        let Some(likeliest) = group.first() else {
            let seen = format!("bit {bit} of {length} puts it to sleep");
            return Err(Error::OutsideFamily(seen));
        };
        session.end_with(likeliest.at_rest());
        session.user.tell("Let go of the key.");
        return Ok(group);
    }
    Err(Error::OutsideFamily("no bit put it to sleep".into()))
}

/// Returns the key that the user holds.
fn ask_for_a_key<T: Transport<Error: Display>>(
    session: &mut Session<'_, T>,
    zeros: &[Packet],
    telling_keys: Mask,
) -> Result<Mask, Error> {
    let mut request = "Hold down one key of the panel, and press Enter. Keep it down for now.";
    let mut patience = TIME_TO_FIND_A_KEY;
    loop {
        session.user.tell(request);
        let answer = session.user.answer_within(patience)?;
        answer.ok_or(Error::NoAnswer)?;
        session.end_with(zeros.to_vec());
        // From here on the chip holds our zeros, which should not stay for long.
        patience = TIME_TO_CHANGE_KEYS;
        request = match listen(session, zeros)? {
            Heard::Nothing => return Err(Error::NoKey),
            Heard::Awake(keys) if keys.len() == 1 && !keys.within(telling_keys).is_empty() => {
                return Ok(keys)
            }
            Heard::Awake(keys) if keys.len() > 1 => "Hold down only one key, and press Enter.",
            Heard::Awake(_) => "That key's row cannot tell. Hold down another, and press Enter.",
            Heard::Asleep => "Let go, hold down a key again, and press Enter.",
        };
        session.rest()?;
    }
}

/// What the chip says of its keys under `frame`.
fn listen<T: Transport<Error: Display>>(
    session: &mut Session<'_, T>,
    frame: &[Packet],
) -> Result<Heard, Error> {
    session.hold_in_reset(true)?;
    session.show(frame)?;
    // The first scan may be from before the frame.
    let fresh = match session.next_read()? {
        Some(_) => session.next_read()?,
        None => None,
    };
    let word = fresh.unwrap_or(0);
    let keys = Mask(word >> 1).within(Mask::first(KEYS));
    Ok(match word >> (KEYS + 1) {
        _ if keys.is_empty() => Heard::Nothing,
        0 => Heard::Awake(keys),
        _ => Heard::Asleep,
    })
}

fn with_one_at(place: usize, zeros: &[Packet]) -> Packets {
    let mut frame = zeros.to_vec();
    frame[0] = (0..zeros[0].len()).map(|at| at == place).collect();
    frame
}

struct Walk<'s, 'a, T> {
    session: &'s mut Session<'a, T>,
    key: Mask,
    sleep_silences_rows: bool,
}

impl<T: Transport<Error: Display>> Walk<'_, '_, T> {
    /// `candidates` have one length.
    fn find_sleep_bit(&mut self, candidates: &[&Candidate]) -> Result<Option<usize>, Error> {
        let places = || candidates.iter().filter_map(|it| it.sleep_place());
        let first = places().min().unwrap_or(0).saturating_sub(MARGIN);
        let zeros = candidates[0].zeros();
        for place in first..=places().max().unwrap_or(0) {
            // A key that is released for a moment is silent too, so it takes two trials.
            if self.stops_the_chip(place, &zeros)? && self.stops_the_chip(place, &zeros)? {
                return Ok(Some(place));
            }
        }
        Ok(None)
    }

    /// Whether a 1 at `place` puts the chip to sleep. If so, it is woken again.
    fn stops_the_chip(&mut self, place: usize, zeros: &[Packet]) -> Result<bool, Error> {
        let awake = Heard::Awake(self.key);
        let heard = listen(self.session, &with_one_at(place, zeros))?;
        if heard == awake {
            return Ok(false);
        }
        if matches!(heard, Heard::Awake(_)) || listen(self.session, zeros)? != awake {
            return Err(Error::KeyReleased);
        }
        // On such a chip silence is not sleep. The key was up, or the walk has missed the sleep bit.
        if heard == Heard::Nothing && !self.sleep_silences_rows {
            return Err(match listen(self.session, &with_one_at(place, zeros))? {
                Heard::Nothing => Error::OutsideFamily(format!("bit {} stops its keys", place + 1)),
                _ => Error::KeyReleased,
            });
        }
        Ok(true)
    }
}
