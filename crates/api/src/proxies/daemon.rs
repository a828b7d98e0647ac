// SPDX-License-Identifier: MIT

//! `org.ccbpanel.Daemon1`.

use crate::error::Result;

/// How the daemon was started.
#[zbus::proxy(
    interface = "org.ccbpanel.Daemon1",
    default_service = "org.ccbpanel.Daemon1",
    default_path = "/org/ccbpanel",
    gen_blocking = false
)]
pub trait Daemon {
    /// The configuration file. The default one need not exist.
    #[zbus(property(emits_changed_signal = "const"))]
    fn config_file(&self) -> Result<String>;

    /// The faults that the daemon is carrying on with, each as a kind and a sentence.
    #[zbus(property(emits_changed_signal = "false"))]
    fn troubles(&self) -> Result<Vec<(String, String)>>;
}
