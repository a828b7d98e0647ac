// SPDX-License-Identifier: MIT

//! `org.ccbpanel.Simulator1`.

use crate::device::simulated::Faceplate;
use crate::error::{Error, Result};
use ccb_protocol::{keys::KEYS, list::Mask};
use zbus::interface;

pub struct Simulator(pub Faceplate);

#[interface(name = "org.ccbpanel.Simulator1")]
impl Simulator {
    /// Holds these KD numbers and lets go of the others.
    fn hold(&self, keys: Vec<u16>) -> Result<()> {
        if let Some(kd) = keys.iter().find(|kd| !(1..=KEYS).contains(kd)) {
            return Err(Error::invalid(format!("KD{kd} is outside 1-{KEYS}")));
        }
        self.0.hold(Mask(
            keys.iter().fold(0, |mask, &kd| mask | Mask::only(kd).0),
        ));
        Ok(())
    }

    /// The D numbers that a person would see.
    #[zbus(property(emits_changed_signal = "false"))]
    fn glass(&self) -> Vec<u16> {
        self.0.look(|model| model.glass().iter().collect())
    }

    /// How often the datasheet's protocol or timing was broken.
    #[zbus(property(emits_changed_signal = "false"))]
    fn violations(&self) -> u32 {
        self.0.look(|model| model.violations().0)
    }
}
