// SPDX-License-Identifier: MIT

//! What the programs share: names on the bus and in the file system, and the ways of their files.

#![forbid(unsafe_code)]
#![warn(missing_docs)]

pub mod config_file;
// These two serve the programs alone, and may change in any release.
#[doc(hidden)]
pub mod gpio;
mod log;
#[doc(hidden)]
pub mod module_panel;
pub mod state_file;
mod state_folder;
pub mod wait;

use std::path::{Path, PathBuf};

pub use ccb_client::names::{
    panel_number, BUS_NAME, CONTROL, DAEMON, DISPLAY, KEYS, PANEL_GONE, ROOT_PATH, SIMULATOR, TEXT,
};
pub use ccb_client::MAX_TEXT_BYTES;
pub use ccb_profile::name::same_setting;
pub use state_folder::state_folder;

/// Where the module's panels appear.
pub const CLASS_FOLDER: &str = "/sys/class/auxdisplay";
/// The administrator's profiles.
pub const PROFILE_FOLDER: &str = "/etc/ccb-panel/panels";
/// The daemon's configuration.
pub const CONFIG_FILE: &str = "/etc/ccb-panel/ccb-paneld.toml";
/// The version of that file's format.
pub const CONFIG_FORMAT: u32 = 1;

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
