// SPDX-License-Identifier: MIT

//! What `ccb-paneld` and `ccbctl` both need to know: names on the bus and in the file system.

#![forbid(unsafe_code)]
#![warn(missing_docs)]

use std::path::{Path, PathBuf};

/// The daemon's name on the bus.
pub const BUS_NAME: &str = "org.ccbpanel.Daemon1";
/// The ObjectManager, under which each panel is `ccbN`.
pub const ROOT_PATH: &str = "/org/ccbpanel";
/// Segments, and facts about the chip.
pub const DISPLAY: &str = "org.ccbpanel.Display1";
/// Control settings.
pub const CONTROL: &str = "org.ccbpanel.Control1";
/// Keys.
pub const KEYS: &str = "org.ccbpanel.Keys1";
/// Text, icons, meters and screens.
pub const TEXT: &str = "org.ccbpanel.Text1";
/// The fingers and eyes of a simulated panel.
pub const SIMULATOR: &str = "org.ccbpanel.Simulator1";

/// Where the module's panels appear.
pub const CLASS_FOLDER: &str = "/sys/class/auxdisplay";
/// The administrator's profiles.
pub const PROFILE_FOLDER: &str = "/etc/ccb-panel/panels";
/// The daemon's configuration.
pub const CONFIG_FILE: &str = "/etc/ccb-panel/ccb-paneld.toml";

/// The N of `ccbN`.
pub fn panel_number(name: &str) -> Option<u32> {
    ccb_protocol::list::number(name.strip_prefix("ccb")?)
}

/// The profile that a command-line argument means: a file if it looks like one, else a name in
/// `folder` or among the built-in ones. Returns the folder to look in and the name.
pub fn profile_place(argument: &str, folder: &Path) -> (PathBuf, String) {
    let path = Path::new(argument);
    let is_file = path
        .extension()
        .is_some_and(|end| end.eq_ignore_ascii_case("toml"));
    match (path.parent(), path.file_stem()) {
        (Some(parent), Some(stem)) if is_file => {
            (Path::new(".").join(parent), stem.to_string_lossy().into())
        }
        _ => (folder.into(), argument.into()),
    }
}

/// Whether two spellings name one setting, as `wake_rows`, `wake-rows` and `WakeRows` do.
pub fn same_setting(a: &str, b: &str) -> bool {
    fn letters(name: &str) -> impl Iterator<Item = u8> + '_ {
        name.bytes()
            .filter(|b| !b"_-".contains(b))
            .map(|b| b.to_ascii_lowercase())
    }
    letters(a).eq(letters(b))
}
