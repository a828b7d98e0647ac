// SPDX-License-Identifier: MIT

//! The names that this crate has had since they were released. Each now lives in another.

pub use ccb_api::names::{
    panel_number, BUS_NAME, CONFIG_FILE, CONFIG_FORMAT, CONTROL, DAEMON, DISPLAY, KEYS, PANEL_GONE,
    ROOT_PATH, SIMULATOR, TEXT,
};
pub use ccb_api::MAX_TEXT_BYTES;
pub use ccb_files::{config_file, log, state_file, state_folder};
pub use ccb_profile::{name::same_setting, profile_place, PROFILE_FOLDER};
pub use ccb_sysfs::CLASS_FOLDER;
pub use ccb_wait as wait;
