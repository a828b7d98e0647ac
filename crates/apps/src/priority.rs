// SPDX-License-Identifier: MIT

//! The order of the screens, from the bottom. `docs/apps.md` has the same table.

pub const CLOCK: i32 = 10;
/// The date and the status.
pub const INTERLUDE: i32 = 11;
/// LCDproc's `background` and `info`.
pub const LCDPROC_INFO: i32 = 20;
pub const MUSIC: i32 = 30;
pub const LCDPROC_FOREGROUND: i32 = 40;
pub const NIGHT: i32 = 50;
/// The answer to a key, such as the volume.
pub const POPUP: i32 = 60;
/// LCDproc's `alert` and `input`.
pub const LCDPROC_ALERT: i32 = 70;
