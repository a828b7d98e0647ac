// SPDX-License-Identifier: MIT

//! The night, when the panel is dark or dim until a key wakes it.

mod dimmer;
mod schedule;

pub use dimmer::Dimmer;

use crate::bounded::{Bounded, Seconds};
use crate::context::{Context, Failure};
use crate::priority;
use crate::wall_clock::{Alarm, Zone};
use ccb_client::{Screen, Update};
use ccb_protocol::segments::Segments;
use dimmer::Level;
use jiff::{civil::time, SignedDuration, Timestamp};
use schedule::{Schedule, TimeOfDay};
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
    dimmer: &Dimmer,
) -> Result<Infallible, Failure> {
    let (panel, alarm) = (&context.panel, Alarm::new()?);
    let schedule = Schedule {
        from: settings.from.0,
        until: settings.until.0,
    };
    // A screen, unlike the chip's own blanking, lets pop-ups through and goes if this program dies.
    let cover = panel.open_screen(priority::NIGHT).await?;
    let (mut keys, mut returns) = (panel.keys(), panel.profile_changes());
    let mut awake_until = None;
    // `None` when the panel's state is not known.
    let mut was_dark = None;
    loop {
        let now = Timestamp::now().to_zoned_datetime(zone.get());
        let is_dark = schedule.is_night(&now) && awake_until.is_none();
        if was_dark != Some(is_dark) {
            let outcome = match is_dark {
                true => darken(settings, context, &cover, dimmer).await,
                false => brighten(&cover, dimmer).await,
            };
            match outcome {
                // The panel's return makes up for it.
                Err(error) if !error.is_absence() => return Err(error.into()),
                _ => was_dark = Some(is_dark),
            }
        }

        let next_look = schedule
            .next_change(&now)
            .min(now.timestamp() + LONGEST_WAIT);
        tokio::select! {
            rang = alarm.wait_until(next_look) => rang?,
            key = keys.next() => {
                key?;
                awake_until = Some(Instant::now() + settings.wake_seconds.as_seconds());
            }
            () = ccb_wait::until(awake_until) => awake_until = None,
            returned = returns.next() => {
                returned?;
                was_dark = None;
            }
        }
    }
}

async fn darken(
    settings: &Settings,
    context: &Context,
    cover: &Screen,
    dimmer: &Dimmer,
) -> ccb_client::Result {
    dimmer.dim(&context.panel, &settings.dim).await?;
    if settings.blank.unwrap_or(settings.dim.is_empty()) {
        let whole_glass = context.panel.info().await?.usable;
        cover.set_segments(Segments::EMPTY, whole_glass).await?;
    }
    Ok(())
}

async fn brighten(cover: &Screen, dimmer: &Dimmer) -> ccb_client::Result {
    cover.update(Update::new().clear()).await?;
    dimmer.restore().await
}
