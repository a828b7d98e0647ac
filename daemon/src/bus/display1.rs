// SPDX-License-Identifier: MIT

//! `org.ccbpanel.Display1`.

use super::call::{finish, sender};
use super::emitter::{Emitter, Properties};
use super::{error::BusError, link::Link};
use crate::device::Facts;
use crate::panel::{Audience, Error, News, Panel, BASE};
use ccb_api::names::DISPLAY;
use ccb_protocol::segments::{Change, Segments};
use std::sync::Arc;
use zbus::{interface, message::Header};

const MAX_LIST: usize = 4096;

pub struct Display1 {
    panel: Arc<Panel>,
    link: Link,
}

impl Display1 {
    pub fn new(panel: &Arc<Panel>, link: &Link) -> Self {
        Self {
            panel: panel.clone(),
            link: link.clone(),
        }
    }

    fn segments(&self, numbers: &[u16]) -> Result<Segments, Error> {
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

    async fn draw(&self, call: &Header<'_>, screen: u32, change: Change) -> Result<(), BusError> {
        let sent = self.panel.draw(sender(call), screen, change)?;
        Ok(finish(call, sent).await?)
    }

    async fn replace_base(&self, call: &Header<'_>, lit: Segments) -> Result<(), BusError> {
        let all = Segments::first(self.segment_count());
        self.draw(call, BASE, Change::new(lit, all)).await
    }
}

#[interface(name = "org.ccbpanel.Display1")]
impl Display1 {
    /// Lights and clears segments of the base layer, by D number. One in both lists is lit.
    async fn set_segments(
        &self,
        #[zbus(header)] call: Header<'_>,
        on: Vec<u16>,
        off: Vec<u16>,
    ) -> Result<(), BusError> {
        self.set_screen_segments(call, BASE, on, off).await
    }

    /// Replaces the base layer. D1 is bit 0 of the first byte.
    async fn set_framebuffer(
        &self,
        #[zbus(header)] call: Header<'_>,
        bytes: &[u8],
    ) -> Result<(), BusError> {
        let lit = Segments::from_bytes(bytes, self.segment_count()).map_err(Error::invalid)?;
        self.replace_base(&call, lit).await
    }

    /// Like SetSegments, on one of the caller's screens (see Text1.OpenScreen). Needs no profile.
    async fn set_screen_segments(
        &self,
        #[zbus(header)] call: Header<'_>,
        screen: u32,
        on: Vec<u16>,
        off: Vec<u16>,
    ) -> Result<(), BusError> {
        let change = Change::new(self.segments(&on)?, self.segments(&off)?);
        self.draw(&call, screen, change).await
    }

    /// Clears the base layer.
    async fn clear(&self, #[zbus(header)] call: Header<'_>) -> Result<(), BusError> {
        self.replace_base(&call, Segments::EMPTY).await
    }

    /// What the chip holds, with screens and other writers' changes. D1 is bit 0 of the first byte.
    #[zbus(property)]
    async fn framebuffer(&self) -> Vec<u8> {
        // A start-up lock, which `Server::serve` explains. It never waits after that.
        self.link.wait_for_name().await;
        self.panel
            .framebuffer()
            .bytes(self.segment_count())
            .collect()
    }

    /// Whether the faceplate is on. What is drawn while it is off shows when it is back.
    #[zbus(property)]
    fn present(&self) -> bool {
        !self.panel.status().is_absent
    }

    /// Why the wire is failing; empty while it works.
    #[zbus(property)]
    fn bus_error(&self) -> String {
        self.panel.status().bus_error.unwrap_or_default()
    }

    /// The highest D number.
    #[zbus(property(emits_changed_signal = "const"))]
    fn segment_count(&self) -> u16 {
        self.panel.facts().config.segments()
    }

    /// The D numbers that reach the glass.
    #[zbus(property(emits_changed_signal = "const"))]
    fn usable_segments(&self) -> Vec<u16> {
        self.panel.facts().config.usable().iter().collect()
    }

    /// The chip, as in "lc75853".
    #[zbus(property(emits_changed_signal = "const"))]
    fn chip(&self) -> &str {
        self.panel.facts().config.chip().name
    }

    /// The panel's label, which names its profile.
    #[zbus(property(emits_changed_signal = "const"))]
    fn label(&self) -> &str {
        &self.panel.facts().label
    }

    /// What drives the bus: "module", "gpio" or "simulated".
    #[zbus(property(emits_changed_signal = "const"))]
    fn backend(&self) -> &str {
        self.panel.facts().backend
    }

    /// The CCB write address.
    #[zbus(property(emits_changed_signal = "const"))]
    fn address(&self) -> u8 {
        self.panel.facts().config.address()
    }

    /// The duty's denominator; 0 if it is not known.
    #[zbus(property(emits_changed_signal = "const"))]
    fn duty(&self) -> u16 {
        self.panel.facts().config.duty().unwrap_or(0)
    }

    /// How many output ports there are.
    #[zbus(property(emits_changed_signal = "const"))]
    fn port_count(&self) -> u16 {
        self.panel.facts().config.ports()
    }

    /// How many key rows scan; 0 on a chip without keys.
    #[zbus(property(emits_changed_signal = "const"))]
    fn key_rows(&self) -> u16 {
        self.panel.facts().config.key_rows()
    }

    /// The properties of the wiring that were stated, as in "address=66 key-rows=6".
    #[zbus(property(emits_changed_signal = "const"))]
    fn wiring(&self) -> String {
        self.panel.facts().config.stated().to_string()
    }

    /// The wiring that was left to a default which can put DC on the glass: "duty", "key-rows".
    #[zbus(property(emits_changed_signal = "const"))]
    fn risky_defaults(&self) -> Vec<&str> {
        let defaults = self.panel.facts().config.risky_defaults();
        defaults.map(|default| default.name()).collect()
    }

    /// The wire layout, one string per transfer.
    #[zbus(property(emits_changed_signal = "const"))]
    fn layout(&self) -> Vec<String> {
        let transfers = self.panel.facts().config.layout().transfers();
        transfers.map(|transfer| transfer.to_string()).collect()
    }

    /// How well the layout is known: capture, datasheet, code, inferred, assumed or user.
    #[zbus(property(emits_changed_signal = "const"))]
    fn layout_evidence(&self) -> &str {
        self.panel.facts().config.evidence().name()
    }
}

pub async fn announce(emitter: &Emitter, facts: &Facts, news: &News) {
    let mut values = Properties::new();
    match news {
        News::Framebuffer(lit) => {
            let bytes: Vec<u8> = lit.bytes(facts.config.segments()).collect();
            values.insert("Framebuffer", bytes.into());
        }
        News::Status { old, new } => {
            if new.is_absent != old.is_absent {
                values.insert("Present", (!new.is_absent).into());
            }
            if new.bus_error != old.bus_error {
                values.insert("BusError", new.bus_error.as_deref().unwrap_or("").into());
            }
        }
        _ => {}
    }
    emitter.changed(&Audience::Everyone, DISPLAY, values).await;
}
