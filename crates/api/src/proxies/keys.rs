// SPDX-License-Identifier: MIT

//! `org.ccbpanel.Keys1`.

#![allow(
    missing_docs,
    reason = "zbus leaves the arguments of signals undocumented"
)]

use crate::error::Result;
use std::collections::HashMap;

/// Keys.
#[zbus::proxy(
    interface = "org.ccbpanel.Keys1",
    default_service = "org.ccbpanel.Daemon1",
    gen_blocking = false
)]
pub trait Keys {
    /// Grabs the input device and sends new presses to the caller alone, until it leaves the bus.
    fn grab(&self) -> Result<()>;

    /// Ends the caller's grab.
    fn ungrab(&self) -> Result<()>;

    /// A key went down. "key" is its KD number, and "name" the profile's name or "KDn".
    #[zbus(signal)]
    fn pressed(&self, key: u16, name: String) -> zbus::Result<()>;

    /// A key is still down; sent again and again after a delay.
    #[zbus(signal)]
    fn repeated(&self, key: u16, name: String) -> zbus::Result<()>;

    /// A key has been down for long; sent once.
    #[zbus(signal)]
    fn long_pressed(&self, key: u16, name: String) -> zbus::Result<()>;

    /// A key went up, or its device has gone.
    #[zbus(signal)]
    fn released(&self, key: u16, name: String) -> zbus::Result<()>;

    /// Whether DO is stuck low or floating. There are no keys meanwhile.
    #[zbus(property)]
    fn fault(&self) -> Result<bool>;

    /// The KD numbers held.
    #[zbus(property)]
    fn held(&self) -> Result<Vec<u16>>;

    /// The profile's name for each KD number.
    #[zbus(property)]
    fn names(&self) -> Result<HashMap<u16, String>>;

    /// Why the latest read was rejected: request-stayed, no-key, unscanned-row, not-asleep or none.
    #[zbus(property)]
    fn reject_cause(&self) -> Result<String>;

    /// How many reads were not believed, and so gave no keys.
    #[zbus(property)]
    fn rejected_reads(&self) -> Result<u32>;

    /// Whether the chip was asleep when the keys were last read.
    #[zbus(property)]
    fn sleep_ack(&self) -> Result<bool>;
}
