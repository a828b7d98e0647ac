// SPDX-License-Identifier: GPL-2.0-only

//! The GPIO lines to the chips' RES and INH pins.
//!
//! Displays may name one line. It is then asserted while any of them wants that, so that it is
//! released only once each has had a whole frame.

use crate::description::BusDescription;
use crate::node::Node;
use crate::protocol::{list::Mask, panel::Reset};
use crate::wrappers::{
    device_link::StatelessLink,
    gpio::{Desc, Direction},
};
use kernel::prelude::*;

struct ResetLine {
    /// The driver core orders only the lines of the bus's own node.
    _link: StatelessLink,
    desc: Desc,
    specifier: KVec<u32>,
    /// The displays on the line, counted from 1.
    displays: Mask,
    /// Those of them that want it asserted.
    asserting: Mask,
}

pub(super) struct ResetLines(KVec<ResetLine>);

fn number_of(display: usize) -> u16 {
    display as u16 + 1
}

impl ResetLines {
    /// Takes and asserts the line of each display that has one.
    pub(super) fn take(bus: &BusDescription<'_>) -> Result<Self> {
        let mut lines = Self(KVec::new());
        for (index, display) in bus.displays.iter().enumerate() {
            if let Some(line) = lines.find_or_request(&display.node)? {
                line.displays.set(number_of(index), true);
                line.asserting = line.displays;
            }
        }
        Ok(lines)
    }

    fn find_or_request(&mut self, display: &Node<'_>) -> Result<Option<&mut ResetLine>> {
        let specifier = display.specifier(c"reset-gpios")?;
        let is_same = |line: &ResetLine| !specifier.is_empty() && line.specifier == specifier;
        if let Some(index) = self.0.iter().position(is_same) {
            return Ok(self.0.get_mut(index));
        }
        let Some(desc) = display.gpio(c"reset", Direction::Output(true))? else {
            return Ok(None);
        };
        desc.read_back();
        let line = ResetLine {
            _link: StatelessLink::new(display.dev, &desc.controller()),
            desc,
            specifier,
            displays: Mask::NONE,
            asserting: Mask::NONE,
        };
        self.0.push(line, GFP_KERNEL)?;
        Ok(self.0.last_mut())
    }

    fn line_of(&self, display: usize) -> Option<&ResetLine> {
        let mut lines = self.0.iter();
        lines.find(|line| line.displays.contains(number_of(display)))
    }

    pub(super) fn wiring_of(&self, display: usize) -> Reset {
        match self.line_of(display) {
            None => Reset::Unwired,
            Some(line) if line.displays.len() > 1 || line.desc.is_shared() => {
                Reset::Shared(display)
            }
            Some(_) => Reset::Own(display),
        }
    }

    pub(super) fn set(&mut self, display: usize, asserted: bool) -> Result {
        let number = number_of(display);
        let line = self
            .0
            .iter_mut()
            .find(|line| line.displays.contains(number));
        let line = line.ok_or(ENODEV)?;
        let mut asserting = line.asserting;
        asserting.set(number, asserted);
        line.desc.set(!asserting.is_empty())?;
        line.asserting = asserting;
        Ok(())
    }

    pub(super) fn read_back(&self, display: usize) {
        if let Some(line) = self.line_of(display) {
            line.desc.read_back();
        }
    }
}
