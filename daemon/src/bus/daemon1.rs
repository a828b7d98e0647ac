// SPDX-License-Identifier: MIT

//! `org.ccbpanel.Daemon1`.

use std::path::{absolute, Path, PathBuf};
use zbus::interface;

/// How the daemon was started.
#[derive(Clone)]
pub struct Daemon1 {
    pub config_file: PathBuf,
}

#[interface(name = "org.ccbpanel.Daemon1")]
impl Daemon1 {
    /// The configuration file. The default one need not exist.
    #[zbus(property(emits_changed_signal = "const"))]
    fn config_file(&self) -> String {
        full_path(&self.config_file)
    }
}

/// A path that holds for a client in any folder.
pub fn full_path(path: &Path) -> String {
    let full = absolute(path).unwrap_or_else(|_| path.into());
    full.to_string_lossy().into()
}
