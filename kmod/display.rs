// SPDX-License-Identifier: GPL-2.0-only

//! One chip's glass and ports, and how their writers share them.
//!
//! `message` and the framebuffer attributes draw into one framebuffer, and the last writer wins.
//! An LED that is on lights its segments whatever the framebuffer holds.

use crate::controller::{GpioBus, Handle};
use crate::line::LineDisplay;
use crate::protocol::{
    list::Mask,
    panel::{Panel, State, DEFAULT_REFRESH_MS},
    segments::{Change, Segments},
    setting::Setting,
};
use crate::sysfs::setting_name;
use crate::wrappers::{
    class::Member,
    time::{after_ms, earliest, is_due},
};
use kernel::{prelude::*, str::CString};

/// An LED's segments, and whether it is on.
pub(crate) type Led = (Segments, bool);

pub(crate) struct Display {
    pub(crate) panel: Panel,
    pub(crate) label: CString,
    pub(crate) line: LineDisplay,
    /// The ports that a GPIO consumer holds.
    pub(crate) claimed_ports: Mask,
    /// The device in sysfs, while there is one.
    pub(crate) member: Option<Member<Handle>>,
    leds: KVec<Led>,
    refresh_ms: u32,
    refresh_at_ns: Option<u64>,
}

impl Display {
    pub(crate) fn new(panel: Panel, label: CString, line: LineDisplay, leds: KVec<Led>) -> Self {
        Self {
            panel,
            label,
            line,
            claimed_ports: Mask(0),
            member: None,
            leds,
            refresh_ms: DEFAULT_REFRESH_MS,
            refresh_at_ns: after_ms(DEFAULT_REFRESH_MS),
        }
    }

    pub(crate) fn notify(&self, name: &CStr) {
        if let Some(member) = &self.member {
            member.notify(name);
        }
    }

    fn update(&mut self, bus: &mut GpioBus, change: impl FnOnce(&mut State)) -> Result {
        let old = *self.panel.state();
        self.panel.update(bus, change)?;
        let new = self.panel.state();
        if new.framebuffer != old.framebuffer {
            self.notify(c"framebuffer");
        }
        for setting in Setting::ALL
            .into_iter()
            .filter(|&s| new.settings[s] != old.settings[s])
        {
            self.notify(setting_name(setting));
        }
        Ok(())
    }

    pub(crate) fn draw(&mut self, bus: &mut GpioBus, change: &Change) -> Result {
        self.update(bus, |state| change.apply(&mut state.framebuffer))?;
        self.line.yield_to(&change.mask);
        Ok(())
    }

    pub(crate) fn show_message(&mut self, bus: &mut GpioBus, message: KVec<u8>) -> Result {
        self.draw(bus, &self.line.draw(&message))?;
        self.line.start(message);
        Ok(())
    }

    pub(crate) fn setting(&self, setting: Setting) -> u16 {
        self.panel.state().settings[setting]
    }

    pub(crate) fn set(&mut self, bus: &mut GpioBus, setting: Setting, value: u16) -> Result {
        self.update(bus, |state| state.settings[setting] = value)
    }

    pub(crate) fn set_led(&mut self, bus: &mut GpioBus, index: usize, on: bool) -> Result {
        let lit = self
            .leds
            .iter()
            .enumerate()
            .filter(|&(i, led)| if i == index { on } else { led.1 });
        let lit = lit.fold(Segments::EMPTY, |all, (_, led)| all | led.0);
        self.update(bus, |state| state.leds = lit)?;
        self.leds.get_mut(index).ok_or(ENODEV)?.1 = on;
        Ok(())
    }

    pub(crate) fn refresh_ms(&self) -> u32 {
        self.refresh_ms
    }

    pub(crate) fn set_refresh_ms(&mut self, ms: u32) {
        self.refresh_ms = ms;
        self.refresh_at_ns = after_ms(ms);
    }

    /// When [`Self::tick`] has something to do.
    pub(crate) fn deadline_ns(&self) -> Option<u64> {
        earliest([self.refresh_at_ns, self.line.step_at_ns()])
            .filter(|_| !self.panel.state().suspended)
    }

    /// Scrolls or refreshes, if one of them is due. Never both, so that keys wait for one frame.
    pub(crate) fn tick(&mut self, bus: &mut GpioBus) -> Result {
        if !is_due(self.deadline_ns()) {
            return Ok(());
        }
        if is_due(self.refresh_at_ns) {
            let sent = self.panel.refresh(bus);
            self.set_refresh_ms(self.refresh_ms);
            return sent;
        }
        let change = self.line.step();
        let sent = self.update(bus, |state| change.apply(&mut state.framebuffer));
        self.line.set_step_ms(self.line.step_ms());
        sent
    }
}
