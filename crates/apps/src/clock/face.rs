// SPDX-License-Identifier: MIT

//! The clock's settings, and what it shows at a given time.

use crate::bounded::{Bounded, Seconds};
use crate::interlude::RestSeconds;
use crate::roles::{FieldRole, IconRole, Roles};
use ccb_client::MAX_TEXT_BYTES;
use jiff::{fmt::strtime, SignedDuration, Timestamp, ZonedDateTime};
use serde::Deserialize;
use std::time::Duration;

const MAX_FORMAT_BYTES: usize = 64;

#[derive(Deserialize)]
#[serde(deny_unknown_fields, default, rename_all = "kebab-case")]
pub struct Settings {
    hours: Hours,
    blink: bool,
    time_seconds: Seconds,
    pub(super) date: bool,
    date_format: Option<DateFormat>,
    pub(super) date_seconds: RestSeconds,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            hours: Hours::TwentyFour,
            blink: true,
            time_seconds: Bounded(15),
            date: true,
            date_format: None,
            date_seconds: Bounded(2),
        }
    }
}

#[derive(Clone, Copy, Deserialize, PartialEq)]
#[serde(try_from = "u64")]
enum Hours {
    Twelve,
    TwentyFour,
}

impl TryFrom<u64> for Hours {
    type Error = String;

    fn try_from(hours: u64) -> Result<Self, String> {
        match hours {
            12 => Ok(Self::Twelve),
            24 => Ok(Self::TwentyFour),
            _ => Err(format!("a clock has 12 or 24 hours, not {hours}")),
        }
    }
}

/// As in the C locale. By default jiff writes `%x` as "2026 M12 25".
fn strftime(format: &str, time: &ZonedDateTime) -> Result<String, jiff::Error> {
    let locale = strtime::Config::new().custom(strtime::PosixCustom::new());
    strtime::BrokenDownTime::from(time).to_string_with_config(&locale, format)
}

#[derive(Deserialize)]
#[serde(try_from = "String")]
struct DateFormat(String);

impl TryFrom<String> for DateFormat {
    type Error = String;

    fn try_from(format: String) -> Result<Self, String> {
        if !(1..=MAX_FORMAT_BYTES).contains(&format.len()) {
            return Err(format!("a date's format has 1 to {MAX_FORMAT_BYTES} bytes"));
        }
        let example = Timestamp::UNIX_EPOCH.to_zoned_datetime(jiff::tz::TimeZone::UTC);
        match strftime(&format, &example) {
            Ok(date) if date.len() <= MAX_TEXT_BYTES => Ok(Self(format)),
            Ok(_) => Err(format!("a date has at most {MAX_TEXT_BYTES} bytes")),
            Err(error) => Err(error.to_string()),
        }
    }
}

impl Settings {
    pub fn time_between_turns(&self) -> Duration {
        self.time_seconds.as_seconds()
    }

    /// The first digit of a 12-hour clock can only be a 1.
    fn hours(&self, roles: &Roles) -> Hours {
        let lacks_a_2 = |digits: &ccb_profile::Field| {
            digits.read(&digits.lay_out("23:59", ccb_profile::Align::Auto).draw(0)) != "23:59"
        };
        match roles.cells(FieldRole::Clock).is_some_and(lacks_a_2) {
            true => Hours::Twelve,
            false => self.hours,
        }
    }

    pub(super) fn is_pm(&self, now: &ZonedDateTime, roles: &Roles) -> bool {
        self.hours(roles) == Hours::Twelve && now.hour() >= 12
    }

    /// The colon is lit for even seconds.
    pub(super) fn time(&self, now: &ZonedDateTime, roles: &Roles) -> String {
        let is_dark = self.blink && now.second() % 2 == 1;
        let colon = if is_dark { ' ' } else { ':' };
        let (hour, minute) = (now.hour(), now.minute());
        match self.hours(roles) {
            Hours::TwentyFour => format!("{hour:02}{colon}{minute:02}"),
            Hours::Twelve => {
                let hour = (hour + 11) % 12 + 1;
                let half = half_of_day(self.is_pm(now, roles), roles);
                format!("{hour:2}{colon}{minute:02}{half}")
            }
        }
    }

    /// When [`Self::time`] next differs.
    pub(super) fn next_change(&self, now: &ZonedDateTime) -> Timestamp {
        let seconds = if self.blink { 1 } else { 60 - now.second() };
        let fraction = SignedDuration::from_nanos(now.subsec_nanosecond().into());
        now.timestamp() + (SignedDuration::from_secs(seconds.into()) - fraction)
    }

    pub(super) fn date(&self, now: &ZonedDateTime, roles: &Roles) -> String {
        let written = |format: &str| strftime(format, now).unwrap_or_default();
        match &self.date_format {
            Some(DateFormat(format)) => written(format),
            None => roles.first_that_fits(["%a %-d %b", "%-d %b"].map(written)),
        }
    }
}

pub(super) fn field_of_time(roles: &Roles) -> FieldRole {
    roles
        .field(FieldRole::Clock)
        .map_or(FieldRole::Main, |_| FieldRole::Clock)
}

/// The longest that leaves the widest time still, with its colon where it would be alone.
fn half_of_day(is_pm: bool, roles: &Roles) -> &'static str {
    let wordings = match is_pm {
        true => [" PM", " P", "P"],
        false => [" AM", " A", "A"],
    };
    let has_room = |half: &&str| {
        let field = roles.cells(FieldRole::Main);
        let marks_lit = |text: &str| {
            let field = field?;
            let lit = field.lay_out(text, ccb_profile::Align::Auto).draw(0);
            Some(field.marks().iter().any(|it| lit.intersects(&it.segments)))
        };
        let widest = format!("12:00{half}");
        roles.fits(&widest) && marks_lit(&widest) == marks_lit("12:00")
    };
    match roles.icon(IconRole::Pm).or(roles.field(FieldRole::Clock)) {
        Some(_) => "",
        None => wordings.into_iter().find(has_room).unwrap_or_default(),
    }
}
