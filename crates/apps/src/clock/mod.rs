// SPDX-License-Identifier: MIT

//! The clock, with the date in turn.

mod face;
#[cfg(test)]
mod tests;

pub use face::Settings;

use crate::context::{Context, Failure};
use crate::interlude::{Interlude, Turns};
use crate::priority;
use crate::roles::IconRole;
use crate::wall_clock::{Alarm, Zone};
use ccb_client::Update;
use jiff::Timestamp;
use std::convert::Infallible;

pub async fn run(
    settings: &Settings,
    context: &Context,
    zone: &Zone,
    turns: &Turns,
) -> Result<Infallible, Failure> {
    tokio::select! {
        failed = show_time(settings, context, zone) => failed,
        failed = show_date(settings, context, zone, turns), if settings.date => failed,
    }
}

/// A clock that is covered does not tick.
async fn show_time(
    settings: &Settings,
    context: &Context,
    zone: &Zone,
) -> Result<Infallible, Failure> {
    let (roles, alarm) = (&context.roles, Alarm::new()?);
    let digits = context.panel.open_screen(priority::CLOCK).await?;
    // What covers the digits leaves the icons in view, so they have a screen that goes dark.
    let icons = context.panel.open_screen(priority::CLOCK).await?;
    let (mut shown, mut drawn_icons) = (digits.shown(), Update::new().clear());
    loop {
        let is_shown = *shown.borrow_and_update();
        let now = Timestamp::now().to_zoned_datetime(zone.get());
        let time = settings.time(&now, roles);
        digits.update(Update::new().text("", &time)).await?;

        let mut wanted_icons = Update::new().clear();
        if is_shown {
            wanted_icons = roles.with_icon(wanted_icons, IconRole::Clock, true);
            wanted_icons = roles.with_icon(wanted_icons, IconRole::Pm, settings.is_pm(&now));
        }
        if wanted_icons != drawn_icons {
            icons.update(wanted_icons.clone()).await?;
            drawn_icons = wanted_icons;
        }

        tokio::select! {
            rang = alarm.wait_until(settings.next_change(&now)), if is_shown => rang?,
            changed = shown.changed() => changed?,
        }
    }
}

async fn show_date(
    settings: &Settings,
    context: &Context,
    zone: &Zone,
    turns: &Turns,
) -> Result<Infallible, Failure> {
    let interlude = Interlude::open(context, turns).await?;
    loop {
        let _turn = interlude.wait_for_turn().await?;
        let date = settings.date(
            &Timestamp::now().to_zoned_datetime(zone.get()),
            &context.roles,
        );
        interlude.show(&date, settings.date_seconds).await?;
    }
}
