// SPDX-License-Identifier: MIT

//! Tells candidates apart by what the user sees on the glass.

use crate::candidate::{Candidate, Packets};
use crate::{session::Session, Error};
use ccb_protocol::{segments::Segments, setting::Setting, transport::Transport};
use std::{fmt::Display, time::Duration};

const PHASE: Duration = Duration::from_millis(500);
/// Two minutes' worth, since a trial frame must not stay for long.
const MOST_PHASES: usize = 240;

const ANY_BLINKS: &str = "Does any segment blink, even a single one? [y/n]";
const ALL_BLINK: &str = "Does the whole glass blink, with no part left out? [y/n]";
const TAKE_TURNS: &str = "Do two parts of the glass light in turn, with no part left out? [y/n]";

/// Picks among `candidates`, which differ only in where each transfer's display bits stop.
pub fn split_display_bits<'c, T: Transport<Error: Display>>(
    session: &mut Session<'_, T>,
    mut candidates: Vec<&'c Candidate>,
) -> Result<&'c Candidate, Error> {
    let mut earlier_bits = 0;
    for transfer in 0..candidates[0].layout().len() {
        let size = |candidate: &Candidate| candidate.display_bits(transfer);
        candidates.sort_by_key(|candidate| std::cmp::Reverse(size(candidate)));
        // The bits that only the longest have are padding in the others, and light nothing.
        while let Some(shorter) = candidates
            .iter()
            .position(|it| size(it) < size(candidates[0]))
        {
            let longest = candidates[0];
            let extra = earlier_bits + size(candidates[shorter]) + 1..=earlier_bits + size(longest);
            let phases = [Segments::EMPTY, extra.collect()].map(|lit| longest.showing(lit, &[]));
            match ask(session, ANY_BLINKS, &phases)? {
                true => candidates.truncate(shorter),
                false => candidates = candidates.split_off(shorter),
            }
        }
        earlier_bits += size(candidates[0]);
    }

    // This also tries the blank bit, which lies beyond the port bits.
    let found = candidates[0];
    let all = found.config().usable();
    let phases = [&[Setting::Blank][..], &[]].map(|turned_on| found.showing(all, turned_on));
    if ask(session, ALL_BLINK, &phases)? {
        return Ok(found);
    }
    let nearest = found.layout().join(" | ");
    let seen = format!("its sleep bit fits {nearest}, but its glass does not");
    Err(Error::OutsideFamily(seen))
}

/// Shows one candidate after another. No display bit of one may be a control bit of another.
pub fn try_each<'c, T: Transport<Error: Display>>(
    session: &mut Session<'_, T>,
    candidates: &'c [Candidate],
) -> Result<&'c Candidate, Error> {
    for (tried, candidate) in candidates.iter().enumerate() {
        // Ours is the likeliest, so it goes last.
        let shown = candidates[..=tried].iter().rev();
        session.end_with(shown.flat_map(Candidate::at_rest).collect());

        let (question, pictures) = telling_pictures(candidate);
        let phases = pictures.map(|lit| candidate.showing(lit, &[]));
        if ask(session, question, &phases)? {
            return Ok(candidate);
        }
    }
    Err(Error::OutsideFamily("none lit the whole glass".into()))
}

/// A chip of two transfers that takes one for the other, or runs at the wrong duty, may still blink
/// all over. It cannot light them in turn.
fn telling_pictures(candidate: &Candidate) -> (&'static str, [Segments; 2]) {
    let all = candidate.config().usable();
    if candidate.layout().len() != 2 {
        return (ALL_BLINK, [Segments::EMPTY, all]);
    }
    let split = candidate.display_bits(0);
    let half = |is_first| all.iter().filter(|&d| (d <= split) == is_first).collect();
    (TAKE_TURNS, [half(true), half(false)])
}

/// Shows `phases` in turn until the user answers.
fn ask<T: Transport<Error: Display>>(
    session: &mut Session<'_, T>,
    question: &str,
    phases: &[Packets; 2],
) -> Result<bool, Error> {
    for (shown, phase) in phases.iter().cycle().take(MOST_PHASES).enumerate() {
        session.show(phase)?;
        if shown == 0 {
            session.user.tell(question);
        }
        let Some(answer) = session.user.answer_within(PHASE)? else {
            continue;
        };
        match answer.trim().to_ascii_lowercase().as_str() {
            "y" | "yes" => return Ok(true),
            "n" | "no" => return Ok(false),
            _ => session.user.tell("Type y or n."),
        }
    }
    Err(Error::NoAnswer)
}
