// SPDX-License-Identifier: MIT

//! What the session needs of the panel.

use crate::inputs::Inputs;
use ccb_profile::Wiring;
use ccb_protocol::segments::Segments;
use std::io;
use std::time::Duration;

/// The panel being mapped.
pub trait Panel {
    /// Lights these segments and no others.
    fn light(&mut self, lit: &Segments) -> io::Result<()>;

    /// Waits up to `timeout` for a press on the grabbed keypad, and returns its KD number. With a
    /// timeout of zero it returns a press that has already happened, if there is one.
    fn next_key(&mut self, timeout: Duration) -> io::Result<Option<u16>>;

    /// The rest of the faceplate. Without it, the session ends with the segments and the keys.
    fn faceplate(&mut self) -> Option<&mut dyn Faceplate> {
        None
    }
}

/// What the questions about meters, ports, knobs and buttons need.
pub trait Faceplate {
    /// Gives the user time to see what is lit.
    fn pause(&mut self, time: Duration);

    /// Sets one of the wiring's ports, counted from 1, and the others low as far as it can.
    fn set_port(&mut self, port: u16, is_high: bool) -> io::Result<()>;

    /// Puts the ports back as they were before the session, if any was set.
    fn restore_ports(&mut self) -> io::Result<()>;

    /// The machine's input devices, unless none of them can be on this faceplate.
    fn inputs(&mut self) -> Option<&mut dyn Inputs>;
}

/// What the device says of itself.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Subject {
    /// Its label.
    pub label: String,
    /// Its chip, as far as that is stated.
    pub wiring: Wiring,
    /// The duty's denominator, stated or not; 0 if it is not known.
    pub duty: u16,
    /// The number of key rows that scan, stated or not; 0 if there are no keys.
    pub key_rows: u16,
    /// The segments that reach the glass.
    pub usable: Segments,
}

impl Subject {
    pub(crate) fn chip(&self) -> &str {
        self.wiring.chip.as_deref().unwrap_or_default()
    }
}
