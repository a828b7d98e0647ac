// SPDX-License-Identifier: MIT

use super::Settings;
use crate::roles::Roles;
use ccb_profile::Align;
use jiff::{tz::TimeZone, SignedDuration, Timestamp, ZonedDateTime};

const TOYOTA: &str = "toyota-86120-08010";
const DOTS: &str = "kenwood-kdc-mp6090r";

fn settings(text: &str) -> Settings {
    toml::from_str(text).unwrap()
}

fn in_berlin(time: Timestamp) -> ZonedDateTime {
    time.to_zoned_datetime(TimeZone::get("Europe/Berlin").unwrap())
}

fn at(utc: &str) -> ZonedDateTime {
    in_berlin(utc.parse().unwrap())
}

#[test]
fn the_time_follows_daylight_saving() {
    let (steady, roles) = (settings("blink = false"), Roles::built_in(DOTS));
    for (utc, before, after) in [
        ("2027-03-28T00:59:20.5Z", "01:59", "03:00"),
        ("2027-10-31T00:59:59.999Z", "02:59", "02:00"),
    ] {
        let next = in_berlin(steady.next_change(&at(utc)));
        assert_eq!(steady.time(&at(utc), &roles), before);
        assert_eq!(steady.time(&next, &roles), after);
        assert_eq!((next.second(), next.subsec_nanosecond()), (0, 0));
    }
}

#[test]
fn twelve_hours_say_which_half_as_far_as_there_is_room() {
    let twelve = settings("hours = 12");
    for (panel, utc, expected) in [
        (DOTS, "2027-01-01T23:05:00Z", "12:05 AM"),
        (DOTS, "2027-01-01T11:05:01Z", "12 05 PM"),
        (DOTS, "2027-01-01T20:05:00Z", " 9:05 PM"),
        (TOYOTA, "2027-01-01T20:05:00Z", " 9:05 P"),
    ] {
        assert_eq!(twelve.time(&at(utc), &Roles::built_in(panel)), expected);
    }
}

#[test]
fn the_date_is_as_long_as_fits() {
    let now = at("2026-12-23T23:30:00Z");
    let date = |text, panel| settings(text).date(&now, &Roles::built_in(panel));
    assert_eq!(date("", DOTS), "Thu 24 Dec");
    assert_eq!(date("", TOYOTA), "24 Dec");
    assert_eq!(date("date-format = '%Y-%m-%d'", TOYOTA), "2026-12-24");
}

#[test]
fn on_every_panel_a_blink_changes_one_colon_and_moves_nothing() {
    for name in Roles::text_panels() {
        let roles = Roles::built_in(name);
        let field = roles.cells(super::face::field_of_time(&roles)).unwrap();
        for hours in ["hours = 12", "hours = 24"].map(settings) {
            for minute in (0..24 * 60).step_by(37) {
                let [lit, dark] = [0, 1].map(|second| {
                    let since = SignedDuration::from_secs(minute * 60 + second);
                    hours.time(&in_berlin(Timestamp::UNIX_EPOCH + since), &roles)
                });
                assert!(roles.fits(&lit) && roles.fits(&dark), "{name} {lit}");
                let [on, off] = [&lit, &dark].map(|it| field.lay_out(it, Align::Auto).draw(0));
                assert!((off - on).is_empty() && on != off, "{name} {lit}");
                assert!((on - off).iter().count() <= 8, "{name} {lit}");
            }
        }
    }
}

#[test]
fn the_locales_date_is_that_of_the_c_locale() {
    let (settings, now) = (settings("date-format = '%x'"), at("2026-12-25T12:00:00Z"));
    assert_eq!(settings.date(&now, &Roles::built_in(DOTS)), "12/25/26");
}
