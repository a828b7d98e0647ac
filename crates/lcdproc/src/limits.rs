// SPDX-License-Identifier: MIT

//! What a client may take of the server.

use std::time::Duration;

/// Connections at one time.
pub const CLIENTS: usize = 16;
/// How long a connection may stay without saying `hello`.
pub const TIME_TO_GREET: Duration = Duration::from_secs(15);
/// Bytes in a line, without its end.
pub const LINE_BYTES: usize = 8192;
/// Words in a line, as in LCDd.
pub const WORDS: usize = 39;
/// Bytes in the name of a screen, a widget or a key.
pub const NAME_BYTES: usize = 64;
/// Screens of one client.
pub const SCREENS: usize = 32;
/// Widgets of one client, over all its screens.
pub const WIDGETS: usize = 512;
/// How many frames a widget may be inside.
pub const FRAME_DEPTH: usize = 4;
/// Keys that one client has reserved.
pub const KEYS: usize = 64;
/// Bytes of UTF-8 that are kept of a widget's text, and shown of a row.
pub const TEXT_BYTES: usize = 1024;
/// Bytes of UTF-8 in all the texts of one client.
pub const ALL_TEXT_BYTES: usize = 32 * 1024;
/// Bytes of replies and events that wait for one client.
pub const OUTPUT_BYTES: usize = 64 * 1024;
/// Columns of the display, a screen or a frame.
pub const COLUMNS: u16 = 256;
