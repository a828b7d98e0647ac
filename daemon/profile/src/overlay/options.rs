// SPDX-License-Identifier: MIT

//! What an overlay needs besides the profile, where one controller has all the lines.

use super::connection::{Connection, Line, Reference, Signals};
use super::error::{Error, MAX_PIN};

/// How the panel is connected.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Options {
    /// The display's `label`, which picks the daemon's profile.
    pub label: String,
    /// The GPIO controller's label in the board's device tree.
    pub gpio: String,
    /// The line to CE.
    pub ce: u32,
    /// The line to CL.
    pub cl: u32,
    /// The line to DI.
    pub di: u32,
    /// The line from DO. Without it there are no keys.
    pub data_out: Option<u32>,
    /// The line to RES or INH.
    pub reset: Option<u32>,
    /// The bus clock, if not the driver's default.
    pub clock_hz: Option<u32>,
}

/// The controller `gpio`, with a label and pins still to be given.
impl Default for Options {
    fn default() -> Self {
        Self {
            label: String::new(),
            gpio: "gpio".into(),
            ce: 0,
            cl: 0,
            di: 0,
            data_out: None,
            reset: None,
            clock_hz: None,
        }
    }
}

impl Options {
    /// The same in the long form.
    pub fn connection(&self) -> Result<Connection, Error> {
        let pins = Signals {
            ce: self.ce,
            cl: self.cl,
            di: self.di,
            data_out: self.data_out,
            reset: self.reset,
        };
        let lines = pins.try_map(|signal, &pin| match pin {
            0..=MAX_PIN => Ok(Line {
                controller: Reference::Label(self.gpio.clone()),
                cells: vec![pin],
            }),
            _ => Err(Error::Pin(signal, pin)),
        })?;
        if let Some((first, second, &pin)) = pins.clash() {
            return Err(Error::SharedPin(first, second, pin));
        }
        Ok(Connection {
            label: self.label.clone(),
            clock_hz: self.clock_hz,
            bus: 1,
            lines,
        })
    }
}
