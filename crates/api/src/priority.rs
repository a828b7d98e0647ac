// SPDX-License-Identifier: MIT

//! The order of the screens of `ccb-apps`, from the bottom. `docs/apps.md` has the same table.

/// The time.
pub const CLOCK: i32 = 10;
/// The date and the status.
pub const INTERLUDE: i32 = 11;
/// LCDproc's `background` and `info`.
pub const LCDPROC_INFO: i32 = 20;
/// What is playing.
pub const MUSIC: i32 = 30;
/// LCDproc's `foreground`.
pub const LCDPROC_FOREGROUND: i32 = 40;
/// MQTT's text.
pub const MQTT_TEXT: i32 = 45;
/// The blank glass of the night.
pub const NIGHT: i32 = 50;
/// MQTT's notification.
pub const MQTT_NOTIFICATION: i32 = 55;
/// The answer to a key, such as the volume.
pub const POPUP: i32 = 60;
/// A ringing alarm.
pub const ALARM: i32 = 65;
/// LCDproc's `alert` and `input`.
pub const LCDPROC_ALERT: i32 = 70;

/// What `ccb-apps` shows at a priority.
pub fn purpose(priority: i32) -> Option<&'static str> {
    Some(match priority {
        CLOCK => "clock",
        INTERLUDE => "date or status",
        LCDPROC_INFO | LCDPROC_FOREGROUND | LCDPROC_ALERT => "lcdproc",
        MQTT_TEXT | MQTT_NOTIFICATION => "mqtt",
        MUSIC => "music",
        NIGHT => "night",
        ALARM => "alarm",
        POPUP => "pop-up",
        _ => return None,
    })
}
