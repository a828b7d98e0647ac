// SPDX-License-Identifier: MIT

//! `org.ccbpanel.Simulator1`.

use crate::error::Result;

/// The fingers and eyes of a simulated panel.
#[zbus::proxy(
    interface = "org.ccbpanel.Simulator1",
    default_service = "org.ccbpanel.Daemon1",
    gen_blocking = false
)]
pub trait Simulator {
    /// Holds these KD numbers and lets go of the others.
    fn hold(&self, keys: &[u16]) -> Result<()>;

    /// The D numbers that a person would see.
    #[zbus(property(emits_changed_signal = "false"))]
    fn glass(&self) -> Result<Vec<u16>>;

    /// How often the datasheet's protocol or timing was broken.
    #[zbus(property(emits_changed_signal = "false"))]
    fn violations(&self) -> Result<u32>;
}
