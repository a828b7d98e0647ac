// SPDX-License-Identifier: MIT

//! Where saved settings are kept.

use crate::options::Options;
use std::{env, path::PathBuf};

/// What the unit's `StateDirectory` makes.
const SYSTEM_FOLDER: &str = "/var/lib/ccb-panel";

/// A session with no home has none.
pub fn choose(options: &Options) -> Option<PathBuf> {
    match &options.state {
        Some(folder) => Some(folder.clone()),
        None if options.session => Some(users_state()?.join("ccb-panel")),
        None => Some(SYSTEM_FOLDER.into()),
    }
}

/// As the XDG Base Directory Specification has it.
fn users_state() -> Option<PathBuf> {
    let absolute = |name| Some(PathBuf::from(env::var_os(name)?)).filter(|it| it.is_absolute());
    absolute("XDG_STATE_HOME").or_else(|| Some(absolute("HOME")?.join(".local/state")))
}
