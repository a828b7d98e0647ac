// SPDX-License-Identifier: MIT

//! The options of an update, and their limits.

use super::error::{Error, Result};
use super::layer::Edit;
use super::pace::PACE_MS;
use ccb_protocol::list::Quoted;
use std::{ops::RangeInclusive, time::Duration};

const GAP_CELLS: RangeInclusive<i64> = 0..=100;
/// No client has to stay for the panel's pop-up, so it must not last for ever.
const POPUP_MS: RangeInclusive<u64> = 1..=3_600_000;
const TAGS: RangeInclusive<i64> = 0..=u32::MAX as i64;
const PRIORITIES: RangeInclusive<i64> = i32::MIN as i64..=i32::MAX as i64;

#[derive(Clone, Copy)]
pub enum OptionValue<'a> {
    Word(&'a str),
    Flag(bool),
    Number(i64),
    /// Of a type that no option takes.
    Other,
}

/// Adds the options to an edit that has its texts.
pub fn apply(options: &[(&str, OptionValue<'_>)], edit: &mut Edit<'_>) -> Result {
    for &(name, value) in options {
        set(edit, name, value)?;
    }
    let is_popup = edit.popup_time.is_some();
    if edit.popup_priority.is_some() && !is_popup {
        return Err(Error::invalid("popup-priority needs popup-ms"));
    }
    if edit.notify.is_some() && (is_popup || edit.texts.is_empty()) {
        return Err(Error::invalid("notify needs a text, and no popup-ms"));
    }
    // A pop-up replaces the whole of the one before.
    edit.clear |= is_popup;
    Ok(())
}

fn set(edit: &mut Edit<'_>, name: &str, value: OptionValue<'_>) -> Result {
    use OptionValue::{Flag, Number, Word};
    let style = &mut edit.style;
    match (name, value) {
        ("align", Word(word)) => style.align = word.parse().map_err(Error::invalid)?,
        ("blink", Flag(blink)) => edit.blink = blink,
        ("clear", Flag(clear)) => edit.clear = clear,
        ("restart", Flag(restart)) => edit.restart = Some(restart),
        ("blink-ms", Number(ms)) => edit.blink_period = Some(time(name, ms, PACE_MS)?),
        ("scroll-step-ms", Number(ms)) => style.step = Some(time(name, ms, PACE_MS)?),
        ("scroll-rest-ms", Number(ms)) => style.rest = Some(time(name, ms, PACE_MS)?),
        ("scroll-gap", Number(gap)) => style.gap = Some(within(name, gap, GAP_CELLS)? as usize),
        ("notify", Number(tag)) => edit.notify = Some(within(name, tag, TAGS)? as u32),
        ("popup-ms", Number(ms)) => edit.popup_time = Some(time(name, ms, POPUP_MS)?),
        ("popup-priority", Number(priority)) => {
            edit.popup_priority = Some(within(name, priority, PRIORITIES)? as i32);
        }
        _ => {
            return Err(Error::invalid(format!(
                "bad option {}; there are align (s); blink, clear and restart (b); blink-ms, \
                scroll-step-ms, scroll-rest-ms, scroll-gap, notify and popup-ms (u); and \
                popup-priority (i)",
                Quoted(name)
            )))
        }
    }
    Ok(())
}

fn within(name: &str, number: i64, range: RangeInclusive<i64>) -> Result<i64> {
    if !range.contains(&number) {
        let (least, most) = range.into_inner();
        return Err(Error::invalid(format!(
            "{name} takes {least} to {most}, not {number}"
        )));
    }
    Ok(number)
}

fn time(name: &str, ms: i64, range: RangeInclusive<u64>) -> Result<Duration> {
    let ms = within(name, ms, *range.start() as i64..=*range.end() as i64)?;
    Ok(Duration::from_millis(ms as u64))
}
