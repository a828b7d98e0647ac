// SPDX-License-Identifier: MIT

//! The grammar of answers.

use crate::map::{Meaning, Place, Shape, MAIN};
use ccb_profile::{name, stroke_mask, MARKS};
use ccb_protocol::cell::MAX_CELLS;
use ccb_protocol::font::{DOT_COLUMNS, DOT_ROWS};
use ccb_protocol::list::{number, Quoted};
use ccb_protocol::segments::MAX_SEGMENTS;

const MAX_ICONS_ON_A_SEGMENT: usize = 8;

/// The first word in lower case, and the rest as it was typed.
pub(crate) fn split_word(line: &str) -> (String, &str) {
    let (word, rest) = line.split_once(char::is_whitespace).unwrap_or((line, ""));
    (word.to_lowercase(), rest.trim())
}

pub(crate) fn yes_or_no(line: &str) -> Option<bool> {
    match line.to_lowercase().as_str() {
        "y" | "yes" => Some(true),
        "n" | "no" | "none" | "nothing" => Some(false),
        _ => None,
    }
}

pub(crate) fn checked(text: &str) -> Result<String, String> {
    name::check(text).map_err(|fault| format!("The name {fault}."))?;
    Ok(text.into())
}

/// At most `max` different names, with commas between them.
pub(crate) fn names(line: &str, max: usize) -> Result<Vec<String>, String> {
    let mut names: Vec<String> = Vec::new();
    for text in line.split(',').map(str::trim).filter(|it| !it.is_empty()) {
        if names.iter().any(|other| name::same(other, text)) {
            return Err(format!("{} is there twice.", Quoted(text)));
        }
        if names.len() == max {
            return Err(format!("That is more than {max} names."));
        }
        names.push(checked(text)?);
    }
    if names.is_empty() {
        return Err("A name is missing.".into());
    }
    Ok(names)
}

/// What the user saw when one segment lit. `last` is the character they spoke of last.
pub(crate) fn meaning(line: &str, last: Option<&Place>) -> Result<Meaning, String> {
    if yes_or_no(line) == Some(false) {
        return Ok(Meaning::Unused);
    }
    let (word, rest) = split_word(line);
    match word.as_str() {
        "icon" => names(rest, MAX_ICONS_ON_A_SEGMENT).map(Meaning::Icons),
        "meter" => step(rest),
        _ => in_field(line, last),
    }
}

/// Step 0 stands for the one after the meter's last.
fn step(text: &str) -> Result<Meaning, String> {
    let numbered = text
        .rsplit_once(' ')
        .and_then(|(name, n)| Some((name, number(n)?)));
    match numbered {
        None => Ok(Meaning::Step(checked(text)?, 0)),
        Some((name, n)) if (1..=MAX_SEGMENTS.into()).contains(&n) => {
            Ok(Meaning::Step(checked(name.trim_end())?, n))
        }
        Some(_) => Err(format!("A meter's steps count from 1 to {MAX_SEGMENTS}.")),
    }
}

/// `[[FIELD] POSITION] PART...`, where the space after the position is optional.
fn in_field(line: &str, last: Option<&Place>) -> Result<Meaning, String> {
    let numbered = |text: &str| text.starts_with(|c: char| c.is_ascii_digit());
    let (field, rest) = match line.split_once(char::is_whitespace) {
        Some((field, rest)) if !numbered(field) && numbered(rest.trim()) => (field, rest.trim()),
        _ => (MAIN, line),
    };
    let parts = rest.trim_start_matches(|c: char| c.is_ascii_digit());
    let position = number(&rest[..rest.len() - parts.len()]);
    let parts = parts.trim();
    let mark = MARKS
        .iter()
        .find(|(mark, _)| mark.eq_ignore_ascii_case(parts));
    let place = || match position {
        None => last.cloned().ok_or_else(|| {
            format!("Say which character, counting from the left, as in: 1 {parts}")
        }),
        Some(n) if n as usize > MAX_CELLS || n == 0 && mark.is_none() => {
            Err(format!("Characters count from 1 to {MAX_CELLS}."))
        }
        Some(n) => Ok(Place {
            field: checked(field)?,
            position: n as u16,
        }),
    };
    match mark {
        Some((mark, _)) => Ok(Meaning::Mark(place()?, mark)),
        None => shape(parts).and_then(|shape| Ok(Meaning::Part(place()?, shape))),
    }
}

fn shape(text: &str) -> Result<Shape, String> {
    let words = text
        .split([' ', '\t', ',', '+'])
        .filter(|word| !word.is_empty());
    let mut all: Option<Shape> = None;
    for word in words {
        let stroke = stroke_mask(word).map(|mask| (false, mask.into()));
        let (dots, bits) = stroke.or_else(|| Some((true, dot(word)?))).ok_or_else(|| {
            format!(
                "{} is not a stroke or a dot. For a word or symbol, type icon and its name.",
                Quoted(word)
            )
        })?;
        let all = all.get_or_insert(Shape { dots, bits });
        if all.dots != dots {
            return Err("A character has strokes or dots, not both.".into());
        }
        all.bits |= bits;
    }
    all.ok_or_else(|| "Say what lit, as in 3 a, 3 r1c5 or icon FM; or n for nothing.".into())
}

/// `r2c5`.
fn dot(word: &str) -> Option<u64> {
    let word = word.to_ascii_lowercase();
    let (row, column) = word.strip_prefix('r')?.split_once('c')?;
    let index = |text, count| {
        (number(text)? as usize)
            .checked_sub(1)
            .filter(|&i| i < count)
    };
    Some(1 << (index(row, DOT_ROWS)? * DOT_COLUMNS + index(column, DOT_COLUMNS)?))
}
