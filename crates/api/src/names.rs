// SPDX-License-Identifier: MIT

//! The daemon's names, on the bus and in the file system.

/// The daemon's name on the bus.
pub const BUS_NAME: &str = "org.ccbpanel.Daemon1";
/// The ObjectManager, under which each panel is `ccbN`.
pub const ROOT_PATH: &str = "/org/ccbpanel";
/// How the daemon was started, at [`ROOT_PATH`].
pub const DAEMON: &str = "org.ccbpanel.Daemon1";
/// Segments, and facts about the chip.
pub const DISPLAY: &str = "org.ccbpanel.Display1";
/// Control settings.
pub const CONTROL: &str = "org.ccbpanel.Control1";
/// Keys.
pub const KEYS: &str = "org.ccbpanel.Keys1";
/// Text, icons, meters and screens.
pub const TEXT: &str = "org.ccbpanel.Text1";
/// The fingers and eyes of a simulated panel.
pub const SIMULATOR: &str = "org.ccbpanel.Simulator1";

/// What the daemon says, as `DeviceFailed`, to a call that arrives while it gives a panel up.
pub const PANEL_GONE: &str = "the panel has gone";

/// The daemon's configuration.
pub const CONFIG_FILE: &str = "/etc/ccb-panel/ccb-paneld.toml";
/// The version of that file's format.
pub const CONFIG_FORMAT: u32 = 1;

/// The standard interface that lists the panels.
pub const OBJECT_MANAGER: &str = "org.freedesktop.DBus.ObjectManager";
/// The standard interface of properties.
pub const PROPERTIES: &str = "org.freedesktop.DBus.Properties";
/// The bus itself, as a sender and as an interface.
pub const MESSAGE_BUS: &str = "org.freedesktop.DBus";

/// The N of `ccbN`.
pub fn panel_number(name: &str) -> Option<u32> {
    ccb_protocol::list::number(name.strip_prefix("ccb")?)
}
