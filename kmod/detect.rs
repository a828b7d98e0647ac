// SPDX-License-Identifier: GPL-2.0-only

//! The lines that say whether a faceplate is on. Displays may name one line.

use crate::description::BusDescription;
use crate::node::Node;
use crate::protocol::{
    presence::{Event, Presence},
    time::Deadline,
};
use crate::wrappers::{
    device_link::StatelessLink,
    gpio::{Desc, Direction},
    irq::{unless_unavailable, Irq, IrqRequest, Trigger},
    thread::Waker,
    time::now,
};
use kernel::prelude::*;

/// Fields drop in order.
pub(crate) struct Detector {
    irq: Option<Irq>,
    /// The driver core orders only the lines of the bus's own node.
    _link: StatelessLink,
    line: Desc,
    specifier: KVec<u32>,
    /// The indexes of the displays that name the line.
    pub(crate) displays: KVec<usize>,
    pub(crate) presence: Presence,
}

impl Detector {
    #[inline(never)]
    pub(crate) fn take_all(bus: &BusDescription<'_>, waker: &Waker) -> Result<KVec<Self>> {
        let mut all = KVec::<Self>::new();
        for (index, display) in bus.displays.iter().enumerate() {
            if !display.node.has(c"detect-gpios") {
                continue;
            }
            let specifier = display.node.specifier(c"detect-gpios")?;
            let known = all.iter().position(|it| it.specifier == specifier);
            let place = known.unwrap_or(all.len());
            if known.is_none() {
                all.push(Self::take(&display.node, specifier, waker)?, GFP_KERNEL)?;
            }
            let detector = all.get_mut(place).ok_or(ENODEV)?;
            detector.displays.push(index, GFP_KERNEL)?;
        }
        Ok(all)
    }

    fn take(node: &Node<'_>, specifier: KVec<u32>, waker: &Waker) -> Result<Self> {
        let line = node.gpio(c"detect", Direction::Input)?.ok_or(ENODEV)?;
        let irq = IrqRequest::new(node.dev, &line, Trigger::Both)
            .and_then(|request| Irq::new(request, c"ccb-detect", node.dev, waker.clone()));
        let cannot = |error| node.cannot("watch detect-gpios", error);
        let irq = unless_unavailable(irq).map_err(cannot)?;
        if irq.is_none() {
            dev_info!(node.dev, "detect-gpios has no interrupt, and is polled\n");
        }
        Ok(Self {
            presence: Presence::new(line.level().map_err(cannot)?, irq.is_none()),
            irq,
            _link: StatelessLink::new(node.dev, &line.controller()),
            line,
            specifier,
            displays: KVec::new(),
        })
    }

    fn has_moved(&self) -> bool {
        self.irq.as_ref().is_some_and(Irq::has_fired)
    }

    pub(crate) fn deadline(&self) -> Deadline {
        self.presence.deadline(self.has_moved())
    }

    /// The interrupt is armed again before the look, so that no edge falls between the two.
    pub(crate) fn look(&mut self) -> Option<Event> {
        let has_moved = self.has_moved();
        if let Some(irq) = self.irq.as_mut().filter(|_| has_moved) {
            irq.arm();
        }
        self.presence.look(self.line.level().ok(), has_moved, now())
    }
}
