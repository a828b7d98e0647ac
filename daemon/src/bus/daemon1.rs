// SPDX-License-Identifier: MIT

//! `org.ccbpanel.Daemon1`.

use crate::system::trouble::Trouble;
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

    /// The faults that the daemon is carrying on with, each as a kind and a sentence.
    #[zbus(property(emits_changed_signal = "false"))]
    fn troubles(&self) -> Vec<(String, String)> {
        let all = Trouble::list().into_iter();
        all.map(|(kind, what)| (kind.into(), what)).collect()
    }
}

/// A path that holds for a client in any folder.
pub fn full_path(path: &Path) -> String {
    let full = absolute(path).unwrap_or_else(|_| path.into());
    full.to_string_lossy().into()
}
