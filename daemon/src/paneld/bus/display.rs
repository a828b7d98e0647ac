// SPDX-License-Identifier: MIT

//! `org.ccbpanel.Display1`.

use super::{finish, sender};
use crate::error::{Error, Result};
use crate::{layer::Edit, panel::Panel, scene::BASE};
use ccb_protocol::segments::{Change, Segments};
use std::sync::Arc;
use zbus::{interface, message::Header};

const MAX_LIST: usize = 4096;

pub struct Display(pub Arc<Panel>);

impl Display {
    fn segments(&self, numbers: &[u16]) -> Result<Segments> {
        let count = self.segment_count();
        if numbers.len() > MAX_LIST {
            return Err(Error::LimitExceeded(format!(
                "a list has at most {MAX_LIST} numbers"
            )));
        }
        match numbers.iter().find(|d| !(1..=count).contains(d)) {
            Some(d) => Err(Error::invalid(format!("D{d} is outside 1-{count}"))),
            None => Ok(numbers.iter().copied().collect()),
        }
    }

    async fn draw(&self, call: &Header<'_>, screen: u32, change: Change) -> Result<()> {
        let edit = Edit {
            changes: vec![change],
            ..Edit::default()
        };
        finish(call, self.0.edit(sender(call), screen, &edit)).await
    }

    fn replace(&self, lit: Segments) -> Change {
        Change::new(lit, Segments::first(self.segment_count()))
    }
}

#[interface(name = "org.ccbpanel.Display1")]
impl Display {
    /// Lights and clears segments of the base layer, by D number. One in both lists is lit.
    async fn set_segments(
        &self,
        #[zbus(header)] call: Header<'_>,
        on: Vec<u16>,
        off: Vec<u16>,
    ) -> Result<()> {
        self.set_screen_segments(call, BASE, on, off).await
    }

    /// Replaces the base layer. D1 is bit 0 of the first byte.
    async fn set_framebuffer(&self, #[zbus(header)] call: Header<'_>, bytes: &[u8]) -> Result<()> {
        let lit = Segments::from_bytes(bytes, self.segment_count()).map_err(Error::invalid)?;
        self.draw(&call, BASE, self.replace(lit)).await
    }

    /// Like SetSegments, on one of the caller's screens (see Text1.OpenScreen). Needs no profile.
    async fn set_screen_segments(
        &self,
        #[zbus(header)] call: Header<'_>,
        screen: u32,
        on: Vec<u16>,
        off: Vec<u16>,
    ) -> Result<()> {
        let change = Change::new(self.segments(&on)?, self.segments(&off)?);
        self.draw(&call, screen, change).await
    }

    /// Clears the base layer.
    async fn clear(&self, #[zbus(header)] call: Header<'_>) -> Result<()> {
        self.draw(&call, BASE, self.replace(Segments::EMPTY)).await
    }

    /// What the chip holds, with screens and other writers' changes. D1 is bit 0 of the first byte.
    #[zbus(property)]
    async fn framebuffer(&self) -> Vec<u8> {
        // This holds back InterfacesAdded: see `Link::connect`.
        self.0.signals.wait_for_name().await;
        self.0
            .state()
            .framebuffer
            .bytes(self.segment_count())
            .collect()
    }

    /// The highest D number.
    #[zbus(property(emits_changed_signal = "const"))]
    fn segment_count(&self) -> u16 {
        self.0.facts.config.segments()
    }

    /// The D numbers that reach the glass.
    #[zbus(property(emits_changed_signal = "const"))]
    fn usable_segments(&self) -> Vec<u16> {
        self.0.facts.config.usable().iter().collect()
    }

    /// The chip, as in "lc75853".
    #[zbus(property(emits_changed_signal = "const"))]
    fn chip(&self) -> &str {
        self.0.facts.config.chip().name
    }

    /// The panel's label, which names its profile.
    #[zbus(property(emits_changed_signal = "const"))]
    fn label(&self) -> &str {
        &self.0.facts.label
    }

    /// What drives the bus: "module", "gpio" or "simulated".
    #[zbus(property(emits_changed_signal = "const"))]
    fn backend(&self) -> &str {
        self.0.facts.backend
    }

    /// The CCB write address.
    #[zbus(property(emits_changed_signal = "const"))]
    fn address(&self) -> u8 {
        self.0.facts.config.address()
    }

    /// The duty's denominator; 0 if it is not known.
    #[zbus(property(emits_changed_signal = "const"))]
    fn duty(&self) -> u16 {
        self.0.facts.config.duty().unwrap_or(0)
    }

    /// How many output ports there are.
    #[zbus(property(emits_changed_signal = "const"))]
    fn port_count(&self) -> u16 {
        self.0.facts.config.ports()
    }

    /// How many key rows scan; 0 on a chip without keys.
    #[zbus(property(emits_changed_signal = "const"))]
    fn key_rows(&self) -> u16 {
        self.0.facts.config.key_rows()
    }

    /// The wiring that was left to a default which can put DC on the glass: "duty", "key-rows".
    #[zbus(property(emits_changed_signal = "const"))]
    fn risky_defaults(&self) -> Vec<&str> {
        let defaults = self.0.facts.config.risky_defaults();
        defaults.map(|default| default.name()).collect()
    }

    /// The wire layout, one string per transfer.
    #[zbus(property(emits_changed_signal = "const"))]
    fn layout(&self) -> Vec<String> {
        self.0
            .facts
            .config
            .layout()
            .transfers()
            .map(|transfer| transfer.to_string())
            .collect()
    }

    /// How well the layout is known: capture, datasheet, code, inferred, assumed or user.
    #[zbus(property(emits_changed_signal = "const"))]
    fn layout_evidence(&self) -> &str {
        self.0.facts.config.evidence().name()
    }
}
