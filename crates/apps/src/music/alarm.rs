// SPDX-License-Identifier: MIT

//! The file's `[[alarm]]` sections, and when each is due.

use super::station::Station;
use crate::bounded::Bounded;
use crate::roles::PRESETS;
use crate::time_of_day::TimeOfDay;
use jiff::{SignedDuration, Timestamp, ZonedDateTime};
use serde::Deserialize;

const MAX_ALARMS: usize = 32;
/// An alarm whose time was missed by less, in a reboot or a step of the clock, still rings.
const LATEST: SignedDuration = SignedDuration::from_mins(5);
/// Nothing announces a change of the system's time zone.
const LONGEST_WAIT: SignedDuration = SignedDuration::from_mins(15);
const DAYS: [&str; 7] = [
    "monday",
    "tuesday",
    "wednesday",
    "thursday",
    "friday",
    "saturday",
    "sunday",
];

/// From Monday, which is 0.
#[derive(Clone, Copy, Deserialize, PartialEq)]
#[serde(try_from = "String")]
struct Day(usize);

impl TryFrom<String> for Day {
    type Error = String;

    fn try_from(name: String) -> Result<Self, String> {
        let is_meant = |day: &&str| {
            [day, &day[..3]]
                .iter()
                .any(|it| it.eq_ignore_ascii_case(&name))
        };
        let fault = || format!("{name:?} is no day, such as \"mon\" or \"sunday\"");
        DAYS.iter().position(is_meant).map(Self).ok_or_else(fault)
    }
}

#[derive(Clone, Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
pub struct Alarm {
    at: TimeOfDay,
    /// Every day if there is no list.
    days: Option<Vec<Day>>,
    /// The last station if there is none.
    pub preset: Option<Bounded<1, { PRESETS as u32 }>>,
    pub fallback: Option<Station>,
    pub volume: Option<Bounded<1, 100>>,
    pub ramp_seconds: Option<Bounded<0, 600>>,
    pub snooze_minutes: Option<Bounded<1, 60>>,
    pub ring_minutes: Option<Bounded<1, 240>>,
}

impl Alarm {
    /// Its times from yesterday to tomorrow. One that daylight saving skips comes an hour later by
    /// the clock, and one that it repeats comes the first time.
    fn times_around(&self, now: &ZonedDateTime) -> Vec<Timestamp> {
        let dates = [
            now.date().yesterday(),
            Ok(now.date()),
            now.date().tomorrow(),
        ];
        let dates = dates.into_iter().flatten().filter(|date| {
            let day = Day(date.weekday().to_monday_zero_offset() as usize);
            self.days.as_ref().is_none_or(|days| days.contains(&day))
        });
        let times = dates.filter_map(|date| {
            now.time_zone()
                .to_timestamp(date.to_datetime(self.at.0))
                .ok()
        });
        times.collect()
    }
}

#[derive(Default, Deserialize)]
#[serde(try_from = "Vec<Alarm>")]
pub struct Alarms(Vec<Alarm>);

impl TryFrom<Vec<Alarm>> for Alarms {
    type Error = String;

    fn try_from(alarms: Vec<Alarm>) -> Result<Self, String> {
        match alarms.len() {
            ..=MAX_ALARMS => Ok(Self(alarms)),
            _ => Err(format!("there are at most {MAX_ALARMS} alarms")),
        }
    }
}

impl Alarms {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// The alarm that should ring now. Its time joins those that have `rung`.
    pub fn take_due(&self, now: &ZonedDateTime, rung: &mut Vec<i64>) -> Option<&Alarm> {
        let mut due = None;
        for alarm in &self.0 {
            for time in alarm.times_around(now) {
                let late = time.duration_until(now.timestamp());
                if !late.is_negative() && late < LATEST && !rung.contains(&time.as_second()) {
                    rung.push(time.as_second());
                    due = Some(alarm);
                }
            }
        }
        rung.drain(..rung.len().saturating_sub(2 * MAX_ALARMS));
        due
    }

    pub fn next_look(&self, now: &ZonedDateTime) -> Timestamp {
        let times = self.0.iter().flat_map(|alarm| alarm.times_around(now));
        let coming = times.filter(|&time| time > now.timestamp());
        coming.fold(now.timestamp() + LONGEST_WAIT, Timestamp::min)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use jiff::tz::TimeZone;

    fn in_berlin(time: Timestamp) -> ZonedDateTime {
        time.to_zoned_datetime(TimeZone::get("Europe/Berlin").unwrap())
    }

    /// The first three times that it rings, if the clock is stepped back by ten minutes after each.
    fn rings(section: &str, start: &str) -> [String; 3] {
        let alarms = Alarms(vec![toml::from_str(section).unwrap()]);
        let (mut now, mut rung) = (in_berlin(start.parse().unwrap()), Vec::new());
        [(); 3].map(|()| {
            while alarms.take_due(&now, &mut rung).is_none() {
                now = in_berlin(alarms.next_look(&now));
            }
            let time = now.strftime("%a %H:%M %Z").to_string();
            now = in_berlin(now.timestamp() - SignedDuration::from_mins(10));
            time
        })
    }

    #[test]
    fn it_rings_once_a_day_through_daylight_saving_and_steps_of_the_clock() {
        let spring = ["Sat 02:30 CET", "Sun 03:30 CEST", "Mon 02:30 CEST"];
        assert_eq!(rings("at = '02:30'", "2027-03-26T12:00:00Z"), spring);
        let autumn = ["Sat 02:30 CEST", "Sun 02:30 CEST", "Mon 02:30 CET"];
        assert_eq!(rings("at = '02:30'", "2027-10-29T12:00:00Z"), autumn);
    }

    #[test]
    fn it_keeps_to_its_days_and_makes_up_for_five_minutes() {
        let section = "at = '06:45'\ndays = ['Fri', 'monday']";
        let just_missed = ["Fri 06:49 CET", "Mon 06:45 CET", "Fri 06:45 CET"];
        assert_eq!(rings(section, "2027-01-01T05:49:00Z"), just_missed);
        assert_eq!(rings(section, "2027-01-01T05:50:00Z")[0], "Mon 06:45 CET");
    }
}
