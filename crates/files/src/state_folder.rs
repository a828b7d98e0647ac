// SPDX-License-Identifier: MIT

//! Where a program keeps what it saves.

use std::{
    env,
    path::{Path, PathBuf},
};

/// The folder that the user gave, or else the one called `name` that the unit's `StateDirectory`
/// makes, or the user's own for a session. A session with no home has none.
pub fn state_folder(name: &str, given: Option<&Path>, is_session: bool) -> Option<PathBuf> {
    match given {
        Some(folder) => Some(folder.into()),
        None if is_session => Some(users_state()?.join(name)),
        None => Some(Path::new("/var/lib").join(name)),
    }
}

/// As the XDG Base Directory Specification has it.
fn users_state() -> Option<PathBuf> {
    let absolute = |name| Some(PathBuf::from(env::var_os(name)?)).filter(|it| it.is_absolute());
    absolute("XDG_STATE_HOME").or_else(|| Some(absolute("HOME")?.join(".local/state")))
}
