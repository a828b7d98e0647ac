// SPDX-License-Identifier: MIT

//! `org.ccbpanel.Simulator1`.

use super::error::BusError;
use crate::{device::Faceplate, panel::Panel};
use ccb_protocol::keys::KEYS;
use std::sync::Arc;
use zbus::interface;

pub struct Simulator1 {
    panel: Arc<Panel>,
    faceplate: Arc<dyn Faceplate>,
}

impl Simulator1 {
    pub fn new(panel: &Arc<Panel>, faceplate: Arc<dyn Faceplate>) -> Self {
        let panel = panel.clone();
        Self { panel, faceplate }
    }
}

#[interface(name = "org.ccbpanel.Simulator1")]
impl Simulator1 {
    /// Holds these KD numbers and lets go of the others.
    fn hold(&self, keys: Vec<u16>) -> Result<(), BusError> {
        let exists = |kd| (1..=KEYS).contains(kd) || self.panel.facts().input_keys.contains_key(kd);
        if let Some(kd) = keys.iter().find(|kd| !exists(kd)) {
            return Err(BusError::InvalidArgument(format!(
                "KD{kd} is outside 1-{KEYS}"
            )));
        }
        self.faceplate.hold(&keys);
        Ok(())
    }

    /// The D numbers that a person would see.
    #[zbus(property(emits_changed_signal = "false"))]
    fn glass(&self) -> Vec<u16> {
        self.faceplate.glass().iter().collect()
    }

    /// How often the datasheet's protocol or timing was broken.
    #[zbus(property(emits_changed_signal = "false"))]
    fn violations(&self) -> u32 {
        self.faceplate.violations()
    }
}
