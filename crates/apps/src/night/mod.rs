// SPDX-License-Identifier: MIT

//! The night, when the panel is dark or dim until a key wakes it.

mod schedule;

use crate::bounded::{Bounded, Seconds};
use crate::context::{Context, Failure};
use crate::time_of_day::TimeOfDay;
use crate::wall_clock::{Alarm, Zone};
use crate::{faceplate::Screen, picture::Picture};
use ccb_client::priority;
use ccb_client::{Error, Hold};
use jiff::{civil::time, SignedDuration, Timestamp};
use schedule::Schedule;
use serde::Deserialize;
use std::{collections::BTreeMap, convert::Infallible, time::Instant};

/// Nothing announces a change of the system's time zone.
const LONGEST_WAIT: SignedDuration = SignedDuration::from_mins(15);

#[derive(Deserialize)]
#[serde(deny_unknown_fields, default, rename_all = "kebab-case")]
pub struct Settings {
    from: TimeOfDay,
    until: TimeOfDay,
    wake_seconds: Seconds,
    /// By default, the glass is blank unless it is dimmed.
    blank: Option<bool>,
    dim: BTreeMap<String, Level>,
}

/// A setting's value, as `ccbctl control` takes it.
#[derive(Deserialize)]
#[serde(try_from = "toml::Value")]
struct Level(String);

impl TryFrom<toml::Value> for Level {
    type Error = &'static str;

    fn try_from(value: toml::Value) -> Result<Self, Self::Error> {
        match value {
            toml::Value::String(text) => Ok(Self(text)),
            toml::Value::Integer(number) => Ok(Self(number.to_string())),
            toml::Value::Boolean(on) => Ok(Self(u8::from(on).to_string())),
            _ => Err("a setting is a number, a text, true or false"),
        }
    }
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            from: TimeOfDay(time(23, 0, 0, 0)),
            until: TimeOfDay(time(7, 0, 0, 0)),
            wake_seconds: Bounded(30),
            blank: None,
            dim: BTreeMap::new(),
        }
    }
}

pub async fn run(
    settings: &Settings,
    context: &Context,
    zone: &Zone,
) -> Result<Infallible, Failure> {
    let (panel, alarm) = (&context.panel, Alarm::new()?);
    let schedule = Schedule {
        from: settings.from.0,
        until: settings.until.0,
    };
    // A screen, unlike the chip's own blanking, lets pop-ups through and goes if this program dies.
    let cover = panel.open_screen(priority::NIGHT).await?;
    let (mut keys, mut ringing) = (panel.keys(), context.is_ringing.subscribe());
    let mut awake_until = None;
    // `None` by day.
    let mut dimming: Option<Vec<Hold>> = None;
    loop {
        let now = Timestamp::now().to_zoned_datetime(zone.get());
        let is_awake = awake_until.is_some() || *ringing.borrow_and_update();
        if schedule.is_night(&now) && ccb_wait::is_clock_set() && !is_awake {
            if dimming.is_none() {
                dimming = Some(darken(settings, context, &cover).await?);
            }
        } else if let Some(holds) = dimming.take() {
            cover.update(Picture::cleared()).await?;
            for hold in holds {
                hold.release().await?;
            }
        }
        let next_look = schedule
            .next_change(&now)
            .min(now.timestamp() + LONGEST_WAIT);
        let wake = || Some(Instant::now() + settings.wake_seconds.as_seconds());
        tokio::select! {
            rang = alarm.wait_until(next_look) => rang?,
            key = keys.next() => awake_until = key.map(|_| wake())?,
            changed = ringing.changed() => awake_until = changed.map(|()| wake())?,
            () = ccb_wait::until(awake_until) => awake_until = None,
        }
    }
}

/// A value that the panel refuses is logged, and the others are still held.
async fn darken(
    settings: &Settings,
    context: &Context,
    cover: &Screen,
) -> ccb_client::Result<Vec<Hold>> {
    let mut holds = Vec::new();
    for (name, Level(value)) in &settings.dim {
        match context.panel.hold(name, value).await {
            Err(Error::Refused { why, .. }) => log!("night: dim: {name}: {why}"),
            held => holds.extend(held?),
        }
    }
    if settings.blank.unwrap_or(settings.dim.is_empty()) {
        cover.blank_out().await?;
    }
    Ok(holds)
}
