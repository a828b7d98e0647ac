// SPDX-License-Identifier: MIT

//! Why an overlay may be refused, and the limits behind that.

use crate::key::MAX_CODE;
use ccb_protocol::bus::{CLOCK_RANGE_HZ, DEFAULT_CLOCK_HZ, MAX_CHIPS};
use ccb_protocol::{list::Quoted, spi::NotWholeBytes};

pub(super) const MAX_LABEL_BYTES: usize = 64;
/// The Devicetree Specification's limit.
pub(super) const MAX_NODE_LABEL: usize = 31;
/// A GPIO controller counts its lines in 16 bits.
pub(super) const MAX_PIN: u32 = 0xffff;
/// The most LEDs that the driver registers for a display.
pub(super) const MAX_LEDS: usize = 128;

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
    /// There are more profiles than a bus has displays.
    #[error("{0} profiles were given, but a bus has at most {MAX_CHIPS} displays")]
    TooManyDisplays(usize),
    /// Two displays, by their labels, answer at this address.
    #[error(
        "{} and {} both answer at address {:#04x}, so they cannot share a bus",
        Quoted(.0), Quoted(.1), .2
    )]
    SharedAddress(String, String, u8),
}

/// Why no overlay was written, for a bus that may be on SPI.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum SpiError {
    /// What any overlay may be refused for.
    #[error(transparent)]
    Overlay(#[from] Error),
    /// The display with this label has a layout that SPI cannot send.
    #[error("{}: {}", Quoted(.0), .1)]
    Layout(String, NotWholeBytes),
    /// Only one of a knob's contacts has a line.
    #[error("a knob needs two lines")]
    HalfKnob,
    /// Linux has no key with this code.
    #[error("a button has the key code {0}, but key codes are 1 to {MAX_CODE}")]
    KeyCode(u16),
}
