// SPDX-License-Identifier: MIT

//! When it is night.

use jiff::{civil::Time, SignedDuration, Timestamp, ZonedDateTime};

const DAY: SignedDuration = SignedDuration::from_hours(24);

/// The night goes by what the clock reads. It lasts all day if it ends when it starts.
#[derive(Clone, Copy, Debug)]
pub struct Schedule {
    pub from: Time,
    pub until: Time,
}

/// More than nothing, and a day at most.
fn time_until(now: Time, then: Time) -> SignedDuration {
    match now.duration_until(then) {
        ahead if ahead.is_positive() => ahead,
        behind => behind + DAY,
    }
}

impl Schedule {
    pub fn is_night(self, now: &ZonedDateTime) -> bool {
        time_until(now.time(), self.until) <= time_until(now.time(), self.from)
    }

    /// [`Self::is_night`] stays as it is until then.
    pub fn next_change(self, now: &ZonedDateTime) -> Timestamp {
        let wait = time_until(now.time(), self.from).min(time_until(now.time(), self.until));
        let by_the_clock = now.timestamp() + wait;
        match now.time_zone().following(now.timestamp()).next() {
            Some(shift) => by_the_clock.min(shift.timestamp()),
            None => by_the_clock,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use jiff::{civil::time, tz::TimeZone};

    fn changes(from: Time, until: Time, start: &str) -> Vec<String> {
        let schedule = Schedule { from, until };
        let zone = TimeZone::get("Europe/Berlin").unwrap();
        let mut now = start
            .parse::<Timestamp>()
            .unwrap()
            .to_zoned_datetime(zone.clone());
        let mut changes = Vec::new();
        while changes.len() < 3 {
            let was_night = schedule.is_night(&now);
            now = schedule.next_change(&now).to_zoned_datetime(zone.clone());
            if schedule.is_night(&now) != was_night {
                let what = if was_night { "day" } else { "night" };
                changes.push(format!("{what} {}", now.strftime("%d %H:%M %Z")));
            }
        }
        changes
    }

    #[test]
    fn a_night_is_an_hour_shorter_or_longer_when_the_clocks_change() {
        let usual = |start| changes(time(23, 0, 0, 0), time(6, 30, 0, 0), start);
        let spring = [
            "night 27 23:00 CET",
            "day 28 06:30 CEST",
            "night 28 23:00 CEST",
        ];
        assert_eq!(usual("2027-03-27T12:00:00Z"), spring);
        let autumn = [
            "night 30 23:00 CEST",
            "day 31 06:30 CET",
            "night 31 23:00 CET",
        ];
        assert_eq!(usual("2027-10-30T12:00:00Z"), autumn);
    }

    #[test]
    fn a_start_in_the_skipped_hour_comes_with_the_skip() {
        let found = changes(time(2, 30, 0, 0), time(5, 0, 0, 0), "2027-03-27T12:00:00Z");
        assert_eq!(
            found,
            [
                "night 28 03:00 CEST",
                "day 28 05:00 CEST",
                "night 29 02:30 CEST"
            ]
        );
    }

    #[test]
    fn nothing_changes_before_the_next_change() {
        let mut random = fastrand::Rng::with_seed(15);
        let zones = [
            "Europe/Berlin",
            "America/St_Johns",
            "Australia/Lord_Howe",
            "UTC",
        ];
        for _ in 0..2000 {
            let [from, until] =
                [(); 2].map(|()| time(random.i8(0..24), 30 * random.i8(0..2), 0, 0));
            let schedule = Schedule { from, until };
            let zone = TimeZone::get(random.choice(zones).unwrap()).unwrap();
            let some_day =
                Timestamp::from_second(random.i64(1_700_000_000..2_400_000_000)).unwrap();
            let shift = zone.following(some_day).next().map(|it| it.timestamp());
            let start =
                shift.unwrap_or(some_day) - SignedDuration::from_mins(random.i64(-600..2000));
            let now = start.to_zoned_datetime(zone.clone());
            let wait = start.duration_until(schedule.next_change(&now)).as_secs();
            for seconds in [0, random.i64(0..wait), wait - 1] {
                let later =
                    (start + SignedDuration::from_secs(seconds)).to_zoned_datetime(zone.clone());
                let expected = match from < until {
                    true => (from..until).contains(&later.time()),
                    false => !(until..from).contains(&later.time()),
                };
                assert_eq!(schedule.is_night(&later), expected, "{schedule:?} {later}");
                assert_eq!(schedule.is_night(&now), expected, "{schedule:?} {now}");
            }
        }
    }
}
