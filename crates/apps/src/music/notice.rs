// SPDX-License-Identifier: MIT

//! What a pop-up can say. Each text but a source's name fits seven cells, so that none scrolls on a car radio.

use std::{fmt, time::Duration};

#[derive(Clone, Debug, PartialEq)]
pub enum Notice {
    Playing,
    Stopped,
    Repeat(bool),
    Random(bool),
    Volume(u8),
    Muted,
    Position(Duration),
    Preset(u8),
    Stored(u8),
    EmptyPreset(u8),
    NoSong,
    NoMixer,
    Away,
    Error,
    /// The source that has the display and the keys now.
    Source(String),
    Tune,
    NoStation,
    /// In minutes, and 0 for none.
    Sleep(u32),
    Alarm(bool),
    Snooze,
}

impl fmt::Display for Notice {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let word = |on: bool| if on { "ON" } else { "OFF" };
        match *self {
            Self::Playing => write!(f, "PLAY"),
            Self::Stopped => write!(f, "STOP"),
            Self::Repeat(on) => write!(f, "RPT {}", word(on)),
            Self::Random(on) => write!(f, "RND {}", word(on)),
            Self::Volume(percent) => write!(f, "VOL {percent}"),
            Self::Muted => write!(f, "MUTE"),
            Self::Position(time) => write!(f, "{}:{:02}", time.as_secs() / 60, time.as_secs() % 60),
            Self::Preset(preset) => write!(f, "P{preset}"),
            Self::Stored(preset) => write!(f, "P{preset} SET"),
            Self::EmptyPreset(preset) => write!(f, "NO P{preset}"),
            Self::NoSong => write!(f, "NO SONG"),
            Self::NoMixer => write!(f, "NO VOL"),
            Self::Away => write!(f, "NO MPD"),
            Self::Error => write!(f, "ERROR"),
            Self::Source(ref name) => f.write_str(name),
            Self::Tune => write!(f, "TUNE"),
            Self::NoStation => write!(f, "NO LIST"),
            Self::Sleep(0) => write!(f, "SLP OFF"),
            Self::Sleep(minutes) => write!(f, "SLP {minutes}"),
            Self::Alarm(on) => write!(f, "AL {}", word(on)),
            Self::Snooze => write!(f, "SNOOZE"),
        }
    }
}
