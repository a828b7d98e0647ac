// SPDX-License-Identifier: MIT

//! `org.ccbpanel.Display1`.

use crate::error::Result;

/// Segments, and facts about the chip.
#[zbus::proxy(
    interface = "org.ccbpanel.Display1",
    default_service = "org.ccbpanel.Daemon1",
    gen_blocking = false
)]
pub trait Display {
    /// Lights and clears segments of the base layer, by D number. One in both lists is lit.
    fn set_segments(&self, on: &[u16], off: &[u16]) -> Result<()>;

    /// Replaces the base layer. D1 is bit 0 of the first byte.
    fn set_framebuffer(&self, bytes: &[u8]) -> Result<()>;

    /// Like SetSegments, on one of the caller's screens (see Text1.OpenScreen). Needs no profile.
    fn set_screen_segments(&self, screen: u32, on: &[u16], off: &[u16]) -> Result<()>;

    /// Clears the base layer.
    fn clear(&self) -> Result<()>;

    /// The CCB write address.
    #[zbus(property(emits_changed_signal = "const"))]
    fn address(&self) -> Result<u8>;

    /// What drives the bus: "module", "gpio" or "simulated".
    #[zbus(property(emits_changed_signal = "const"))]
    fn backend(&self) -> Result<String>;

    /// Why the wire is failing; empty while it works.
    #[zbus(property)]
    fn bus_error(&self) -> Result<String>;

    /// The chip, as in "lc75853".
    #[zbus(property(emits_changed_signal = "const"))]
    fn chip(&self) -> Result<String>;

    /// The duty's denominator; 0 if it is not known.
    #[zbus(property(emits_changed_signal = "const"))]
    fn duty(&self) -> Result<u16>;

    /// What the chip holds, with screens and other writers' changes. D1 is bit 0 of the first byte.
    #[zbus(property)]
    fn framebuffer(&self) -> Result<Vec<u8>>;

    /// How many key rows scan; 0 on a chip without keys.
    #[zbus(property(emits_changed_signal = "const"))]
    fn key_rows(&self) -> Result<u16>;

    /// The panel's label, which names its profile.
    #[zbus(property(emits_changed_signal = "const"))]
    fn label(&self) -> Result<String>;

    /// The wire layout, one string per transfer.
    #[zbus(property(emits_changed_signal = "const"))]
    fn layout(&self) -> Result<Vec<String>>;

    /// How well the layout is known: capture, datasheet, code, inferred, assumed or user.
    #[zbus(property(emits_changed_signal = "const"))]
    fn layout_evidence(&self) -> Result<String>;

    /// How many output ports there are.
    #[zbus(property(emits_changed_signal = "const"))]
    fn port_count(&self) -> Result<u16>;

    /// Whether the faceplate is on. What is drawn while it is off shows when it is back.
    #[zbus(property)]
    fn present(&self) -> Result<bool>;

    /// The wiring that was left to a default which can put DC on the glass: "duty", "key-rows".
    #[zbus(property(emits_changed_signal = "const"))]
    fn risky_defaults(&self) -> Result<Vec<String>>;

    /// The highest D number.
    #[zbus(property(emits_changed_signal = "const"))]
    fn segment_count(&self) -> Result<u16>;

    /// The D numbers that reach the glass.
    #[zbus(property(emits_changed_signal = "const"))]
    fn usable_segments(&self) -> Result<Vec<u16>>;

    /// The properties of the wiring that were stated, as in "address=66 key-rows=6".
    #[zbus(property(emits_changed_signal = "const"))]
    fn wiring(&self) -> Result<String>;
}
