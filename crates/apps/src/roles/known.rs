// SPDX-License-Identifier: MIT

//! The roles, and the names and key codes by which a profile's keys and icons get them.

use evdev::KeyCode;
use serde::{de::Error, Deserialize, Deserializer};

/// The presets are numbered from 1.
pub const PRESETS: u8 = 9;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum KeyRole {
    /// Play and pause.
    Play,
    Stop,
    Next,
    Previous,
    VolumeUp,
    VolumeDown,
    Mute,
    Repeat,
    Random,
    /// Goes through the title, the station and the time.
    Menu,
    Power,
    /// The push button of a knob, which chooses what a turn does.
    Knob,
    Sleep,
    Alarm,
    Preset(u8),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum IconRole {
    Play,
    Pause,
    Stop,
    Record,
    Repeat,
    Random,
    Mute,
    Clock,
    Pm,
    Alarm,
    Sleep,
}

pub trait Role: Copy + Ord {
    fn all() -> Vec<Self>;

    /// As the file and `--roles` spell it.
    fn name(self) -> String;

    /// What else a profile may call its key or icon, the best first.
    fn other_names(self) -> Vec<String>;

    /// Keys that a radio with no tuner can spare, for a panel that has none by those names.
    fn spare_names(self) -> Vec<String> {
        Vec::new()
    }

    /// In any letter case.
    fn by_name(name: &str) -> Result<Self, String> {
        let mut roles = Self::all().into_iter();
        let found = roles.find(|role| role.name().eq_ignore_ascii_case(name));
        found.ok_or_else(|| {
            let names: Vec<_> = Self::all().into_iter().map(Self::name).collect();
            format!("there is no role {name:?}, only {}", names.join(", "))
        })
    }
}

fn words(list: &str) -> Vec<String> {
    list.split_whitespace().map(String::from).collect()
}

impl KeyRole {
    /// The Linux key codes that mean this role.
    pub(super) fn codes(self) -> Vec<u16> {
        let codes: &[KeyCode] = match self {
            Self::Play => &[
                KeyCode::KEY_PLAYPAUSE,
                KeyCode::KEY_PLAY,
                KeyCode::KEY_PAUSE,
            ],
            Self::Stop => &[KeyCode::KEY_STOPCD],
            Self::Next => &[
                KeyCode::KEY_NEXTSONG,
                KeyCode::KEY_NEXT,
                KeyCode::KEY_FASTFORWARD,
            ],
            Self::Previous => &[
                KeyCode::KEY_PREVIOUSSONG,
                KeyCode::KEY_PREVIOUS,
                KeyCode::KEY_REWIND,
            ],
            Self::VolumeUp => &[KeyCode::KEY_VOLUMEUP],
            Self::VolumeDown => &[KeyCode::KEY_VOLUMEDOWN],
            Self::Mute => &[KeyCode::KEY_MUTE],
            Self::Repeat => &[KeyCode::KEY_MEDIA_REPEAT],
            Self::Random => &[KeyCode::KEY_SHUFFLE],
            Self::Menu => &[KeyCode::KEY_MENU],
            Self::Power => &[KeyCode::KEY_POWER],
            Self::Sleep => &[KeyCode::KEY_SLEEP],
            Self::Knob | Self::Alarm => &[],
            Self::Preset(n) => return vec![KeyCode::KEY_1.code() + u16::from(n) - 1],
        };
        codes.iter().map(|code| code.code()).collect()
    }
}

impl Role for KeyRole {
    fn all() -> Vec<Self> {
        use KeyRole::*;
        let named = [
            Play, Stop, Next, Previous, VolumeUp, VolumeDown, Mute, Repeat, Random, Menu, Power,
            Knob, Sleep, Alarm,
        ];
        named.into_iter().chain((1..=PRESETS).map(Preset)).collect()
    }

    fn name(self) -> String {
        let name = match self {
            Self::Play => "play",
            Self::Stop => "stop",
            Self::Next => "next",
            Self::Previous => "previous",
            Self::VolumeUp => "volume-up",
            Self::VolumeDown => "volume-down",
            Self::Mute => "mute",
            Self::Repeat => "repeat",
            Self::Random => "random",
            Self::Menu => "menu",
            Self::Power => "power",
            Self::Knob => "knob",
            Self::Sleep => "sleep",
            Self::Alarm => "alarm",
            Self::Preset(n) => return format!("preset-{n}"),
        };
        name.into()
    }

    fn other_names(self) -> Vec<String> {
        words(match self {
            Self::Play => "play-pause pause enter ok",
            Self::Stop | Self::Sleep | Self::Alarm => "",
            Self::Power => "on-off standby",
            Self::Knob => "push select",
            Self::Next => "seek-right seek-up tune-up track-up forward right",
            Self::Previous => "prev seek-left seek-down tune-down track-down rewind left",
            Self::VolumeUp => "vol-up vol+ up",
            Self::VolumeDown => "vol-down vol- down",
            Self::Mute => "att",
            Self::Repeat => "rpt rep",
            Self::Random => "shuffle rand rdm shuf mix",
            Self::Menu => "disp display",
            Self::Preset(n) => return words(&format!("{n} ch{n} m{n} p{n}")),
        })
    }

    fn spare_names(self) -> Vec<String> {
        words(match self {
            Self::Play => "cd",
            Self::Stop => "off eject src source band",
            Self::VolumeUp => "fm",
            Self::VolumeDown => "am",
            Self::Repeat => "tape ti",
            Self::Random => "scan audio q",
            Self::Menu => "audio-mode mode",
            _ => "",
        })
    }
}

impl Role for IconRole {
    fn all() -> Vec<Self> {
        use IconRole::*;
        vec![
            Play, Pause, Stop, Record, Repeat, Random, Mute, Clock, Pm, Alarm, Sleep,
        ]
    }

    fn name(self) -> String {
        let name = match self {
            Self::Play => "play",
            Self::Pause => "pause",
            Self::Stop => "stop",
            Self::Record => "record",
            Self::Repeat => "repeat",
            Self::Random => "random",
            Self::Mute => "mute",
            Self::Clock => "clock",
            Self::Pm => "pm",
            Self::Alarm => "alarm",
            Self::Sleep => "sleep",
        };
        name.into()
    }

    fn other_names(self) -> Vec<String> {
        words(match self {
            Self::Play => "cd disc-in cd-in in",
            Self::Record => "rec",
            Self::Repeat => "rpt rep",
            Self::Random => "shuffle rand rdm shuf mix",
            Self::Mute => "att",
            Self::Pause | Self::Stop | Self::Clock | Self::Pm | Self::Alarm | Self::Sleep => "",
        })
    }
}

impl<'de> Deserialize<'de> for KeyRole {
    fn deserialize<D: Deserializer<'de>>(file: D) -> Result<Self, D::Error> {
        Self::by_name(&String::deserialize(file)?).map_err(D::Error::custom)
    }
}

impl<'de> Deserialize<'de> for IconRole {
    fn deserialize<D: Deserializer<'de>>(file: D) -> Result<Self, D::Error> {
        Self::by_name(&String::deserialize(file)?).map_err(D::Error::custom)
    }
}
