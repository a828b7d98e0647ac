// SPDX-License-Identifier: MIT

//! Named keys, and the Linux key codes that a profile may give by name.

use ccb_protocol::list::without_prefix;

/// `KEY_MAX`.
pub(crate) const MAX_CODE: u16 = 0x2ff;

/// One key of the panel.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Key {
    /// The name that applications see.
    pub name: String,
    /// Its KD number.
    pub kd: u16,
    /// The Linux key code for an overlay's keymap.
    pub code: Option<u16>,
}

/// The codes from `linux/input-event-codes.h` that front panels commonly have.
#[rustfmt::skip]
const CODES: &[(&str, u16)] = &[
    ("ESC", 1), ("1", 2), ("2", 3), ("3", 4), ("4", 5), ("5", 6), ("6", 7), ("7", 8), ("8", 9),
    ("9", 10), ("0", 11), ("MINUS", 12), ("BACKSPACE", 14), ("TAB", 15), ("ENTER", 28),
    ("SPACE", 57), ("HOME", 102), ("UP", 103), ("PAGEUP", 104), ("LEFT", 105), ("RIGHT", 106),
    ("END", 107), ("DOWN", 108), ("PAGEDOWN", 109), ("MUTE", 113), ("VOLUMEDOWN", 114),
    ("VOLUMEUP", 115), ("POWER", 116), ("PAUSE", 119), ("MENU", 139), ("SLEEP", 142),
    ("BACK", 158), ("EJECTCD", 161), ("NEXTSONG", 163), ("PLAYPAUSE", 164), ("PREVIOUSSONG", 165),
    ("STOPCD", 166), ("RECORD", 167), ("REWIND", 168), ("PHONE", 169), ("PLAY", 207),
    ("FASTFORWARD", 208), ("OK", 352), ("SELECT", 353), ("INFO", 358), ("MODE", 373), ("CD", 383),
    ("TAPE", 384), ("RADIO", 385), ("TUNER", 386), ("AUX", 390), ("AUDIO", 392),
    ("CHANNELUP", 402), ("CHANNELDOWN", 403), ("NEXT", 407), ("SHUFFLE", 410), ("PREVIOUS", 412),
];

/// The code of a name such as `KEY_VOLUMEUP`. The prefix is required: `"1"` could be either.
pub(crate) fn code_by_name(name: &str) -> Option<u16> {
    let bare = Some(without_prefix(name, "KEY_")).filter(|&bare| bare != name)?;
    let known = CODES.iter().find(|(own, _)| own.eq_ignore_ascii_case(bare));
    known.map(|&(_, code)| code)
}

/// A code's name, without `KEY_`.
pub(crate) fn name_of_code(code: u16) -> Option<&'static str> {
    CODES.iter().find(|it| it.1 == code).map(|it| it.0)
}
