// SPDX-License-Identifier: MIT

//! The time of day, and waiting for one.

use jiff::{tz::TimeZone, Timestamp};
use rustix::io::Errno;
use rustix::time::{
    timerfd_create, timerfd_settime, Itimerspec, TimerfdClockId, TimerfdFlags, TimerfdTimerFlags,
    Timespec,
};
use serde::Deserialize;
use std::{io, os::fd::OwnedFd};
use tokio::io::{unix::AsyncFd, Interest};

/// The file's time zone, or else the system's.
#[derive(Default, Deserialize)]
#[serde(try_from = "String")]
pub struct Zone(Option<TimeZone>);

/// "UTC+2" is east of Greenwich to a person, and west of it to POSIX. This is the person's as a rule.
fn as_people_mean_it(name: &str) -> Option<String> {
    let (prefix, offset) = name.split_at_checked(3)?;
    let (sign, hours) = offset.split_at_checked(1)?;
    let is_utc = ["UTC", "GMT"]
        .iter()
        .any(|it| it.eq_ignore_ascii_case(prefix));
    let is_plain = hours.bytes().all(|it| it.is_ascii_digit() || it == b':');
    match sign {
        "+" if is_utc && is_plain => Some(format!("UTC-{hours}")),
        "-" if is_utc && is_plain => Some(format!("UTC+{hours}")),
        _ => None,
    }
}

impl TryFrom<String> for Zone {
    type Error = String;

    fn try_from(name: String) -> Result<Self, String> {
        let posix_rule = as_people_mean_it(&name).unwrap_or(name.clone());
        match TimeZone::get(&name).or_else(|_| TimeZone::posix(&posix_rule)) {
            Ok(zone) => Ok(Self(Some(zone))),
            Err(_) => Err(format!(
                "there is no time zone {name:?}; timedatectl list-timezones names them"
            )),
        }
    }
}

impl Zone {
    /// A change of the system's zone shows here within five minutes.
    pub fn get(&self) -> TimeZone {
        self.0.clone().unwrap_or_else(TimeZone::system)
    }
}

/// A timer on the system's real-time clock. tokio's would miss the time spent in suspend, and a
/// step of the clock, which is how a board with no RTC first learns the date.
pub struct Alarm(AsyncFd<OwnedFd>);

impl Alarm {
    pub fn new() -> io::Result<Self> {
        let flags = TimerfdFlags::NONBLOCK | TimerfdFlags::CLOEXEC;
        let timer = timerfd_create(TimerfdClockId::Realtime, flags)?;
        let alarm = Self(ccb_wait::readable(&timer)?);
        // From here on the kernel notes steps, even those that come between two waits.
        alarm.set(Timestamp::UNIX_EPOCH)?;
        Ok(alarm)
    }

    /// Returns at `time`, or as soon as the clock has been set or the system has resumed.
    pub async fn wait_until(&self, time: Timestamp) -> io::Result<()> {
        let read = |timer: &OwnedFd| Ok(rustix::io::read(timer, &mut [0u8; 8])?);
        let waited = async {
            self.set(time)?;
            self.0.async_io(Interest::READABLE, read).await
        };
        match waited.await {
            Err(error) if Errno::from_io_error(&error) != Some(Errno::CANCELED) => Err(error),
            _ => Ok(()),
        }
    }

    /// The epoch turns the timer off.
    fn set(&self, time: Timestamp) -> io::Result<()> {
        let setting = Itimerspec {
            it_interval: Timespec::default(),
            it_value: Timespec {
                tv_sec: time.as_second(),
                tv_nsec: time.subsec_nanosecond().into(),
            },
        };
        let flags = TimerfdTimerFlags::ABSTIME | TimerfdTimerFlags::CANCEL_ON_SET;
        timerfd_settime(&self.0, flags, &setting)?;
        Ok(())
    }
}

#[test]
fn an_offset_from_utc_counts_eastwards_and_a_posix_rule_westwards() {
    for (name, at_midnight_utc) in [
        ("UTC+2", "02:00"),
        ("gmt-5", "19:00"),
        ("UTC+05:30", "05:30"),
        ("CET-1CEST,M3.5.0,M10.5.0/3", "01:00"),
        ("Etc/GMT+5", "19:00"),
    ] {
        let zone = Zone::try_from(name.to_owned()).unwrap().get();
        let time = Timestamp::UNIX_EPOCH.to_zoned_datetime(zone);
        assert_eq!(
            format!("{:02}:{:02}", time.hour(), time.minute()),
            at_midnight_utc,
            "{name}"
        );
    }
}
