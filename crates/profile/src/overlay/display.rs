// SPDX-License-Identifier: MIT

//! The displays of a bus, and whether the driver would take them together.

use super::error::{Error, MAX_LABEL_BYTES, MAX_LEDS};
use crate::{name, Profile};
use ccb_protocol::bus::MAX_CHIPS;

/// One chip on a bus.
#[derive(Clone, Copy, Debug)]
pub struct Display<'a> {
    /// Its `label`, which picks the daemon's profile.
    pub label: &'a str,
    /// Its wiring, keys, cells and icons.
    pub profile: &'a Profile,
}

impl Display<'_> {
    fn check(&self) -> Result<(), Error> {
        let Self { label, profile } = *self;
        if !(1..=MAX_LABEL_BYTES).contains(&label.len()) || label.contains(name::is_control) {
            return Err(Error::Label(label.into()));
        }
        match profile.icons.len() {
            0..=MAX_LEDS => Ok(()),
            count => Err(Error::TooManyIcons(count)),
        }
    }
}

pub(super) fn check_bus(displays: &[Display<'_>]) -> Result<(), Error> {
    if displays.len() > MAX_CHIPS {
        return Err(Error::TooManyDisplays(displays.len()));
    }
    for (i, display) in displays.iter().enumerate() {
        display.check()?;
        for earlier in &displays[..i] {
            if let Some(address) = earlier.profile.config().clash(&display.profile.config()) {
                let [first, second] = [earlier.label, display.label].map(String::from);
                return Err(Error::SharedAddress(first, second, address));
            }
        }
    }
    Ok(())
}
