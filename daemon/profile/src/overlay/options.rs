// SPDX-License-Identifier: MIT

//! What an overlay needs besides the profile, and why one may be refused.

use super::MAX_LEDS;
use crate::name;
use ccb_protocol::bus::{CLOCK_RANGE_HZ, DEFAULT_CLOCK_HZ};
use ccb_protocol::list::Quoted;

const MAX_LABEL_BYTES: usize = 64;
/// The Devicetree Specification's limit.
const MAX_NODE_LABEL: usize = 31;
/// A GPIO controller counts its lines in 16 bits.
const MAX_PIN: u32 = 0xffff;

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

/// Why no overlay was written.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Error {
    /// The display's label is empty, too long, or holds a control character.
    #[error(
        "the label {} must be 1 to {MAX_LABEL_BYTES} bytes, with no control characters",
        Quoted(.0)
    )]
    Label(String),
    /// The controller's label cannot be one.
    #[error(
        "{} is not a device-tree label: use up to {MAX_NODE_LABEL} letters, digits and _, \
         as in gpio0",
        Quoted(.0)
    )]
    Controller(String),
    /// No controller has this line.
    #[error("{0} is on pin {1}, but pins end at {MAX_PIN}")]
    Pin(&'static str, u32),
    /// Two signals are on one line.
    #[error("{0} and {1} are both on pin {2}; each needs its own")]
    SharedPin(&'static str, &'static str, u32),
    /// The driver refuses this clock.
    #[error(
        "a clock of {0} Hz is below the slowest, {min} Hz; the default is {DEFAULT_CLOCK_HZ} Hz",
        min = CLOCK_RANGE_HZ.start()
    )]
    Clock(u32),
    /// The profile has more icons than a display has LEDs.
    #[error("the profile has {0} icons, but a display has at most {MAX_LEDS} LEDs")]
    TooManyIcons(usize),
}

impl Options {
    pub(super) fn check(&self) -> Result<(), Error> {
        if !(1..=MAX_LABEL_BYTES).contains(&self.label.len())
            || self.label.contains(name::is_control)
        {
            return Err(Error::Label(self.label.clone()));
        }
        if !(1..=MAX_NODE_LABEL).contains(&self.gpio.len())
            || self.gpio.starts_with(|c: char| c.is_ascii_digit())
            || self
                .gpio
                .contains(|c: char| !c.is_ascii_alphanumeric() && c != '_')
        {
            return Err(Error::Controller(self.gpio.clone()));
        }
        if let Some(hz) = self.clock_hz.filter(|hz| !CLOCK_RANGE_HZ.contains(hz)) {
            return Err(Error::Clock(hz));
        }
        let mut pins = vec![("CE", self.ce), ("CL", self.cl), ("DI", self.di)];
        pins.extend(self.data_out.map(|pin| ("DO", pin)));
        pins.extend(self.reset.map(|pin| ("reset", pin)));
        for (i, &(signal, pin)) in pins.iter().enumerate() {
            if pin > MAX_PIN {
                return Err(Error::Pin(signal, pin));
            }
            if let Some((other, _)) = pins[..i].iter().find(|other| other.1 == pin) {
                return Err(Error::SharedPin(other, signal, pin));
            }
        }
        Ok(())
    }
}
