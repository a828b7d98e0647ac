// SPDX-License-Identifier: MIT

//! The clock, with the date in turn.

mod face;
#[cfg(test)]
mod tests;

pub use face::Settings;

use crate::context::{Context, Failure};
use crate::interlude::{Interlude, Turns};
use crate::picture::Picture;
use crate::roles::{FieldRole, IconRole};
use crate::wall_clock::{Alarm, Zone};
use ccb_client::priority;
use ccb_wait::is_clock_set;
use jiff::Timestamp;
use std::convert::Infallible;

const UNSET: &str = "--:--";

pub async fn run(
    settings: &Settings,
    context: &Context,
    zone: &Zone,
    turns: &Turns,
) -> Result<Infallible, Failure> {
    let has_own_digits = context.roles.field(FieldRole::Clock).is_some();
    tokio::select! {
        failed = show_time(settings, context, zone) => failed,
        failed = keep_date(settings, context, zone), if settings.date && has_own_digits => failed,
        failed = show_date_in_turn(settings, context, zone, turns), if settings.date && !has_own_digits => failed,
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
    let field = face::field_of_time(roles);
    let mut shown = digits.shown_on(roles.field(field).map_or(0, |it| it.panel));
    let mut drawn_icons = Picture::cleared();
    loop {
        let is_shown = *shown.borrow_and_update();
        let now = Timestamp::now().to_zoned_datetime(zone.get());
        let is_set = is_clock_set();
        let time = if is_set {
            settings.time(&now, roles)
        } else {
            UNSET.into()
        };
        digits.update(Picture::new().field(field, &time)).await?;
        let mut wanted_icons = Picture::cleared();
        if is_shown {
            let is_pm = is_set && settings.is_pm(&now, roles);
            wanted_icons = wanted_icons
                .icon(IconRole::Clock, true)
                .icon(IconRole::Pm, is_pm);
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

/// Beside digits for the time, the main field has the date for as long as nothing covers it.
async fn keep_date(
    settings: &Settings,
    context: &Context,
    zone: &Zone,
) -> Result<Infallible, Failure> {
    let (screen, alarm) = (
        context.panel.open_screen(priority::CLOCK).await?,
        Alarm::new()?,
    );
    loop {
        let now = Timestamp::now().to_zoned_datetime(zone.get());
        let date = match is_clock_set() {
            true => settings.date(&now, &context.roles),
            false => "NO TIME".into(),
        };
        screen.update(Picture::new().text(&date)).await?;
        alarm
            .wait_until(now.tomorrow()?.start_of_day()?.timestamp())
            .await?;
    }
}

async fn show_date_in_turn(
    settings: &Settings,
    context: &Context,
    zone: &Zone,
    turns: &Turns,
) -> Result<Infallible, Failure> {
    let interlude = Interlude::open(context, turns).await?;
    loop {
        let _turn = interlude.wait_for_turn().await?;
        if !is_clock_set() {
            continue;
        }
        let date = settings.date(
            &Timestamp::now().to_zoned_datetime(zone.get()),
            &context.roles,
        );
        interlude.show(&date, settings.date_seconds).await?;
    }
}
