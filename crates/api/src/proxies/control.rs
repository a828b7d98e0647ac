// SPDX-License-Identifier: MIT

//! `org.ccbpanel.Control1`.

use crate::error::Result;
use std::collections::HashMap;

/// Control settings.
#[zbus::proxy(
    interface = "org.ccbpanel.Control1",
    default_service = "org.ccbpanel.Daemon1",
    gen_blocking = false
)]
pub trait Control {
    /// Changes a setting by its sysfs name and text, or a named port.
    fn set(&self, name: &str, value: &str) -> Result<()>;

    /// Changes a setting as `set` does, until the caller releases it or leaves the bus.
    fn hold(&self, name: &str, value: &str) -> Result<()>;

    /// Gives back a setting that the caller holds, or all for an empty name.
    fn release(&self, name: &str) -> Result<()>;

    /// Keeps the settings as they are over restarts, reboots and rebinds.
    fn save(&self) -> Result<()>;

    /// Changes one setting as `set` does and saves it, or does neither.
    fn set_and_save(&self, name: &str, value: &str) -> Result<()>;

    /// Forgets a saved setting, or all for an empty name. The panel stays as it is.
    fn forget(&self, name: &str) -> Result<()>;

    /// The properties below that this chip has. GetAll leaves out the others.
    #[zbus(property(emits_changed_signal = "const"))]
    fn available(&self) -> Result<Vec<String>>;

    /// The bias's denominator.
    #[zbus(property)]
    fn bias(&self) -> Result<u16>;

    /// Changes `Bias`.
    #[zbus(property)]
    fn set_bias(&self, value: u16) -> Result<()>;

    /// All segments off. The framebuffer is kept.
    #[zbus(property)]
    fn blank(&self) -> Result<bool>;

    /// Changes `Blank`.
    #[zbus(property)]
    fn set_blank(&self, value: bool) -> Result<()>;

    /// The lamp's, from 0 to 100.
    #[zbus(property)]
    fn brightness(&self) -> Result<u32>;

    /// Changes `Brightness`.
    #[zbus(property)]
    fn set_brightness(&self, value: u32) -> Result<()>;

    /// Each held setting's name, its holder, and the value that it goes back to.
    #[zbus(property)]
    fn held(&self) -> Result<Vec<(String, String, String)>>;

    /// The values that each setting takes, for a person to read.
    #[zbus(property(emits_changed_signal = "const"))]
    fn choices(&self) -> Result<HashMap<String, String>>;

    /// The datasheet's contrast step, or -1 for the contrast circuit off.
    #[zbus(property)]
    fn contrast(&self) -> Result<i16>;

    /// Changes `Contrast`.
    #[zbus(property)]
    fn set_contrast(&self, value: i16) -> Result<()>;

    /// Oscillator periods in an LCD frame.
    #[zbus(property)]
    fn frame_divider(&self) -> Result<u16>;

    /// Changes `FrameDivider`.
    #[zbus(property)]
    fn set_frame_divider(&self, value: u16) -> Result<()>;

    /// Whether keys are scanned.
    #[zbus(property)]
    fn key_scan(&self) -> Result<bool>;

    /// Changes `KeyScan`.
    #[zbus(property)]
    fn set_key_scan(&self, value: bool) -> Result<()>;

    /// Low-current drive.
    #[zbus(property)]
    fn low_current(&self) -> Result<bool>;

    /// Changes `LowCurrent`.
    #[zbus(property)]
    fn set_low_current(&self, value: bool) -> Result<()>;

    /// The value of each named port; empty for a mixture of ports that has no name.
    #[zbus(property)]
    fn named_port_values(&self) -> Result<HashMap<String, String>>;

    /// The profile's names for ports, each with the values that it takes.
    #[zbus(property)]
    fn named_ports(&self) -> Result<Vec<(String, Vec<String>)>>;

    /// The ports that are high.
    #[zbus(property)]
    fn ports(&self) -> Result<Vec<u16>>;

    /// Changes `Ports`.
    #[zbus(property)]
    fn set_ports(&self, value: &[u16]) -> Result<()>;

    /// The period of the full resend; 0 for never.
    #[zbus(property)]
    fn refresh_ms(&self) -> Result<u32>;

    /// Changes `RefreshMs`.
    #[zbus(property)]
    fn set_refresh_ms(&self, value: u32) -> Result<()>;

    /// The saved settings, by name and text.
    #[zbus(property)]
    fn saved(&self) -> Result<HashMap<String, String>>;

    /// What is wrong with the saved settings or their file; empty if nothing is.
    #[zbus(property)]
    fn saved_error(&self) -> Result<String>;

    /// Each setting that this chip has, by its sysfs name and text.
    #[zbus(property)]
    fn settings(&self) -> Result<HashMap<String, String>>;

    /// The oscillator and the LCD drive are stopped. The framebuffer is kept.
    #[zbus(property)]
    fn sleep(&self) -> Result<bool>;

    /// Changes `Sleep`.
    #[zbus(property)]
    fn set_sleep(&self, value: bool) -> Result<()>;

    /// The KS numbers whose keys work in sleep.
    #[zbus(property)]
    fn wake_rows(&self) -> Result<Vec<u16>>;

    /// Changes `WakeRows`.
    #[zbus(property)]
    fn set_wake_rows(&self, value: &[u16]) -> Result<()>;
}
